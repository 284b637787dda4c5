import { compiled, type Host } from "../compute/host.ts";
import { type Network, NONE } from "../compute/network.ts";
import type { CellProperties } from "../compute/properties.ts";
import {
  addReleased,
  type DarcyProblem,
  type DarcySolution,
  type Flow,
  joinsFreeBore,
  netInflow,
  portConductance,
} from "../discretization/darcy.ts";
import { type Pieces, storingPieces, sumsByPiece } from "../discretization/regions.ts";
import { SpanningTree } from "./spanning-tree.ts";
import type { int } from "../physics/integers.ts";

/**
 * Removes what an iterative solve leaves of the divergence, so that transport conserves volume to rounding.
 * Each piece's net imbalance goes out through its ports or into storage. The rest moves along a spanning tree of the most
 * transmissive connections.
 */
export class FluxBalancer {
  readonly tree: SpanningTree;
  private readonly excess: Float64Array;

  constructor(
    private readonly network: Network,
    private readonly pieces: Pieces,
    private readonly host: Host,
  ) {
    this.tree = new SpanningTree(network);
    this.excess = host.reals(network.volumes.count);
  }

  balance(flow: DarcySolution, problem: DarcyProblem, cells: CellProperties): void {
    const { network, excess, host } = this;
    const [branches, leaves] = this.tree.branches(cells);
    const { a, b } = network.connections;
    this.meetWellRates(flow, problem);
    const rise = this.balancePieces(flow, problem);
    netInflow(excess, network, flow, host);
    addReleased(excess, problem, flow.potential, host);
    if (problem.storage)
      host.inParallel(storeRises, excess.length, excess, problem.storage.conductance, rise, this.pieces.pieceOf);
    host.inOrder(passAlongTree, branches.length, flow.flux, excess, branches, leaves, a, b);
  }

  private meetWellRates(flow: Flow, problem: DarcyProblem): void {
    const { network } = this;
    const { bore } = network.ports;
    const excess = problem.boreRate.map((rate) => -rate);
    flow.portFlux.forEach((flux, port) => bore[port] !== NONE && (excess[bore[port]] += flux));
    this.spread(flow, problem, excess, new Float64Array(excess.length), (port) =>
      joinsFreeBore(network, problem, port) ? bore[port] : NONE,
    );
  }

  /** Returns, per piece, the rise in potential by which its ports and its storage have taken its excess. */
  private balancePieces(flow: DarcySolution, problem: DarcyProblem): Float64Array {
    const { network } = this;
    const pieceAt = (port: number): number => this.pieces.pieceOf[network.ports.volume[port]];
    const excess = new Float64Array(this.pieces.first.length);
    const storing = storingPieces(this.pieces, problem);
    const anchored = Uint8Array.from(storing, (conductance) => Number(conductance > 0));
    if (problem.storage) {
      addReleased(this.excess.fill(0), problem, flow.potential, this.host);
      excess.set(sumsByPiece(this.pieces, this.excess));
    }
    const isAnchor = (port: number): boolean =>
      portConductance(network, problem, port) > 0 && !joinsFreeBore(network, problem, port);
    flow.portFlux.forEach((flux, port) => {
      excess[pieceAt(port)] += flux;
      if (isAnchor(port)) anchored[pieceAt(port)] = 1;
    });
    this.spread(flow, problem, excess, storing, (port) =>
      isAnchor(port) || !anchored[pieceAt(port)] ? pieceAt(port) : NONE,
    );
    return excess.map((own, piece) => (storing[piece] > 0 ? own / storing[piece] : 0));
  }

  /** Takes each group's excess off its ports, in proportion to their conductance, which it adds to `total`. */
  private spread(
    flow: Flow,
    problem: DarcyProblem,
    excess: Float64Array,
    total: Float64Array,
    groupOf: (port: number) => number,
  ): void {
    const conductance = flow.portFlux.map((_, port) =>
      groupOf(port) === NONE ? 0 : portConductance(this.network, problem, port),
    );
    conductance.forEach((own, port) => own > 0 && (total[groupOf(port)] += own));
    conductance.forEach((own, port) => {
      if (own > 0) flow.portFlux[port] -= (excess[groupOf(port)] * own) / total[groupOf(port)];
    });
  }
}

function storeRises(
  first: int,
  end: int,
  excess: Float64Array,
  conductance: Float64Array,
  rise: Float64Array,
  pieceOf: Int32Array,
): void {
  for (let i = first; i < end; i++) excess[i] -= conductance[i] * rise[pieceOf[i]];
}

function passAlongTree(
  first: int,
  end: int,
  flux: Float64Array,
  excess: Float64Array,
  branches: Int32Array,
  leaves: Int32Array,
  a: Int32Array,
  b: Int32Array,
): void {
  for (let k = first; k < end; k++) {
    const c = branches[k];
    const leaf = leaves[k];
    flux[c] += (2 * +(leaf === a[c]) - 1) * excess[leaf];
    excess[a[c] + b[c] - leaf] += excess[leaf];
  }
}

compiled({ storeRises, passAlongTree });
