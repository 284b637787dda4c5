import { type Network, NONE } from "../compute/network.ts";
import { type DarcyProblem, joinsFreeBore, portConductance } from "./darcy.ts";

/** Sets that can be merged. Each is named by its lowest member. */
export class DisjointSets {
  private readonly parent: Int32Array;

  constructor(size: number) {
    this.parent = new Int32Array(size).map((_, i) => i);
  }

  find(member: number): number {
    const { parent } = this;
    while (parent[member] !== member) member = parent[member] = parent[parent[member]];
    return member;
  }

  /** False if they were in one set already. */
  join(first: number, second: number): boolean {
    const p = this.find(first);
    const q = this.find(second);
    this.parent[Math.max(p, q)] = Math.min(p, q);
    return p !== q;
  }
}

/** The connected pieces of a network. */
export interface Pieces {
  readonly pieceOf: Int32Array;
  /** Per piece, its first volume. */
  readonly first: readonly number[];
}

/** The pieces joined by the interior connections from `firstConnection` on. Skipping the interfaces gives subdomains. */
export function connectedPieces({ volumes, connections }: Network, firstConnection = 0): Pieces {
  const sets = new DisjointSets(volumes.count);
  for (let c = firstConnection; c < connections.interiorCount; c++) sets.join(connections.a[c], connections.b[c]);
  const pieceOf = new Int32Array(volumes.count);
  const first: number[] = [];
  for (let i = 0; i < volumes.count; i++) pieceOf[i] = sets.find(i) === i ? first.push(i) - 1 : pieceOf[sets.find(i)];
  return { pieceOf, first };
}

/** Pieces, and the free wells that join them, whose pressure nothing fixes. */
export interface FloatingRegion {
  readonly pieces: number[];
  readonly bores: number[];
  /** The sum of the rates into it, and of their sizes, in m³/s. */
  netRate: number;
  grossRate: number;
}

/** Per piece, the conductance of its volumes' storage, in m³/(Pa·s). */
export function storingPieces(pieces: Pieces, { storage }: DarcyProblem): Float64Array {
  return storage ? sumsByPiece(pieces, storage.conductance) : new Float64Array(pieces.first.length);
}

export function sumsByPiece({ pieceOf, first }: Pieces, values: Float64Array): Float64Array {
  const sums = new Float64Array(first.length);
  for (let i = 0; i < pieceOf.length; i++) sums[pieceOf[i]] += values[i];
  return sums;
}

export function floatingRegions(network: Network, { pieceOf, first }: Pieces, problem: DarcyProblem): FloatingRegion[] {
  const { ports, boreCount } = network;
  // Member 0 stands for the outside. The pieces follow, and then the wells.
  const sets = new DisjointSets(1 + first.length + boreCount);
  const pieceAt = (port: number): number => 1 + pieceOf[ports.volume[port]];
  const boreMember = (bore: number): number => 1 + first.length + bore;
  for (let port = 0; port < ports.count; port++) {
    if (portConductance(network, problem, port) === 0) continue;
    sets.join(pieceAt(port), joinsFreeBore(network, problem, port) ? boreMember(ports.bore[port]) : 0);
  }

  const storing = storingPieces({ pieceOf, first }, problem);
  storing.forEach((conductance, piece) => conductance > 0 && sets.join(1 + piece, 0));

  const regions = new Map<number, FloatingRegion>();
  first.forEach((_, piece) => {
    const name = sets.find(1 + piece);
    if (name === 1 + piece) regions.set(name, { pieces: [], bores: [], netRate: 0, grossRate: 0 });
    regions.get(name)?.pieces.push(piece);
  });
  const addRate = (member: number, rate: number): void => {
    const region = regions.get(sets.find(member));
    if (!region) return;
    region.netRate += rate;
    region.grossRate += Math.abs(rate);
  };
  for (let port = 0; port < ports.count; port++) {
    if (ports.bore[port] === NONE) addRate(pieceAt(port), problem.portRate[port]);
  }
  for (let bore = 0; bore < boreCount; bore++) {
    regions.get(sets.find(boreMember(bore)))?.bores.push(bore);
    addRate(boreMember(bore), problem.boreRate[bore]);
  }
  return [...regions.values()];
}
