import type { Network } from "../compute/network.ts";
import type { DarcyProblem } from "../discretization/darcy.ts";
import { hasCapillarity } from "../physics/rock-table.ts";
import { EntryBarriers } from "./entry-barriers.ts";
import type { Formulation, Misfit, PhaseState } from "./formulation.ts";
import { ImbibitionFronts, isSteep } from "./imbibition-fronts.ts";

/** Where neither phase can cross a face, this share of the smaller total mobility keeps the matrix regular. */
const LEAST_MOBILITY = 1e-6;

/**
 * The total flux phase by phase, for x = pw − ρw·head:
 * u = T·λw·(xa − xb) + T·λn·(xa − xb + D), with each λ from upstream of its own bracket.
 */
export class PhaseFormulation implements Formulation {
  /** The λw and λn last used on each contact. */
  private readonly contactMobility: Float64Array;
  private readonly excess: Float64Array;
  private readonly barriers: EntryBarriers | undefined;
  private readonly fronts: ImbibitionFronts | undefined;

  constructor(
    private readonly network: Network,
    private readonly densityContrast: number,
  ) {
    this.contactMobility = new Float64Array(2 * network.connections.contactCount);
    this.excess = new Float64Array(network.volumes.count);
    if (network.fluxKind !== "godunov") return;
    this.barriers = new EntryBarriers(network, densityContrast);
    if (network.tables.some(hasCapillarity)) this.fronts = new ImbibitionFronts(network);
  }

  setConnections(problem: DarcyProblem, phases: PhaseState, potential: Float64Array): Misfit {
    const { a, b, transmissibility, contactCount } = this.network.connections;
    const { wetting, nonwetting } = phases;
    const { excess } = this;
    setExcessPotentials(excess, phases.capillary, this.densityContrast, this.network.volumes.head);
    const parts = new Float64Array(4);
    let flux = 0;
    let contactLeak = 0;
    for (let c = 0; c < contactCount; c++) {
      const drop = potential[a[c]] - potential[b[c]];
      this.phaseParts(parts, phases, phases, phases, c, drop);
      const total = totalMobility(
        parts[0] + parts[1],
        wetting[a[c]] + nonwetting[a[c]],
        wetting[b[c]] + nonwetting[b[c]],
      );
      flux += transmissibility[c] * replace(problem.mobility, problem.offset, c, drop, total, parts[2] + parts[3]);
      const nonwettingDrop = drop + excess[a[c]] - excess[b[c]];
      contactLeak = Math.max(contactLeak, this.leak(c, 0, parts[0], drop), this.leak(c, 1, parts[1], nonwettingDrop));
    }
    flux += setWithinRocks(problem, this.network.connections, phases, excess, potential, this.fronts);
    return { flux, contactLeak };
  }

  /**
   * Writes λw, λn and the two phases' fluxes over T into `parts`, each side's values coming from a state of its own.
   * `judge` decides what is upstream, so that a difference quotient stays on one side of the switch.
   */
  phaseParts(
    parts: Float64Array,
    judge: PhaseState,
    sideA: PhaseState,
    sideB: PhaseState,
    c: number,
    drop: number,
  ): void {
    const a = this.network.connections.a[c];
    const b = this.network.connections.b[c];
    const judged = drop + (this.excessPotential(judge, a) - this.excessPotential(judge, b));
    parts[0] = upstream(drop, sideA.wetting[a], sideB.wetting[b]);
    parts[1] = upstream(judged, sideA.nonwetting[a], sideB.nonwetting[b]);
    parts[2] = parts[0] * drop;
    parts[3] = parts[1] * (drop + (this.excessPotential(sideA, a) - this.excessPotential(sideB, b)));
    if (c < this.network.connections.contactCount) this.barriers?.throttle(parts, drop > 0 ? sideA : sideB, c, drop);
    this.fronts?.throttle(parts, sideA, sideB, c, drop);
  }

  setHeldPort(problem: DarcyProblem, port: number, phases: PhaseState, potential: Float64Array, faceX: number): void {
    const { connections, ports, volumes } = this.network;
    const { wetting, nonwetting } = phases;
    const [ghost, i] = [volumes.count + ports.ghost[port], ports.volume[port]];
    const drop = faceX - potential[i];
    const c = connections.interiorCount + ports.ghost[port];
    const inward = connections.a[c] === ghost ? 1 : -1;
    const parts = new Float64Array(4);
    this.phaseParts(parts, phases, phases, phases, c, inward * drop);
    const sum = parts[0] + parts[1];
    problem.portMobility[port] = totalMobility(sum, wetting[ghost] + nonwetting[ghost], wetting[i] + nonwetting[i]);
    const fluxAtNoDrop = inward * (parts[2] + parts[3]) - sum * drop;
    problem.portPotential[port] = faceX + fluxAtNoDrop / problem.portMobility[port];
  }

  setOpenPort(problem: DarcyProblem, port: number, { wetting, nonwetting }: PhaseState, faceX: number): void {
    const { ports, volumes } = this.network;
    const i = ports.volume[port];
    const buoyancy = this.densityContrast * (ports.head[port] - volumes.head[i]);
    problem.portMobility[port] = wetting[i] + nonwetting[i];
    problem.portPotential[port] = faceX + (nonwetting[i] * buoyancy) / problem.portMobility[port];
  }

  private excessPotential({ capillary }: PhaseState, volume: number): number {
    return excessPotential(capillary[volume], this.densityContrast, this.network.volumes.head[volume]);
  }

  /** The pore volumes per second that a phase moved across a contact with far too high a mobility. Keeps the new one. */
  private leak(c: number, phase: 0 | 1, mobility: number, drop: number): number {
    const { connections, volumes } = this.network;
    const used = this.contactMobility[2 * c + phase];
    this.contactMobility[2 * c + phase] = mobility;
    if (used <= 2 * mobility) return 0;
    const poreVolume = Math.min(volumes.poreVolume[connections.a[c]], volumes.poreVolume[connections.b[c]]);
    return (connections.transmissibility[c] * used * Math.abs(drop)) / poreVolume;
  }
}

/** pc + (ρw − ρn)·head: the nonwetting potential less x, in Pa. D is its drop across a face. */
function excessPotential(capillary: number, densityContrast: number, head: number): number {
  return capillary + densityContrast * head;
}

function setExcessPotentials(
  excess: Float64Array,
  capillary: Float64Array,
  contrast: number,
  head: Float64Array,
): void {
  for (let i = 0; i < excess.length; i++) excess[i] = excessPotential(capillary[i], contrast, head[i]);
}

/** Sets the connections within rocks, which follow the contacts, and returns how far that moves their fluxes. */
function setWithinRocks(
  { mobility, offset }: DarcyProblem,
  { a, b, transmissibility, contactCount }: Network["connections"],
  phases: PhaseState,
  excess: Float64Array,
  potential: Float64Array,
  fronts: ImbibitionFronts | undefined,
): number {
  const { wetting, nonwetting } = phases;
  const parts = new Float64Array(4);
  let moved = 0;
  for (let c = contactCount; c < mobility.length; c++) {
    const from = a[c];
    const to = b[c];
    const drop = potential[from] - potential[to];
    const nonwettingDrop = drop + (excess[from] - excess[to]);
    let lambdaW = upstream(drop, wetting[from], wetting[to]);
    let water = lambdaW * drop;
    if (fronts && isSteep(lambdaW, upstream(-drop, wetting[from], wetting[to]))) {
      parts[0] = lambdaW;
      parts[2] = water;
      fronts.throttle(parts, phases, phases, c, drop);
      lambdaW = parts[0];
      water = parts[2];
    }
    const lambdaN = upstream(nonwettingDrop, nonwetting[from], nonwetting[to]);
    const total = totalMobility(lambdaW + lambdaN, wetting[from] + nonwetting[from], wetting[to] + nonwetting[to]);
    moved += transmissibility[c] * replace(mobility, offset, c, drop, total, water + lambdaN * nonwettingDrop);
  }
  return moved;
}

/**
 * Sets a connection to the line of slope `total` through the present drop and its u/T, and returns how far that moves
 * u/T. A face that neither phase can cross thus carries nothing, whatever the floor on its slope.
 */
function replace(
  mobility: Float64Array,
  offset: Float64Array,
  c: number,
  drop: number,
  total: number,
  flux: number,
): number {
  const change = Math.abs(flux - mobility[c] * (drop + offset[c]));
  mobility[c] = total;
  offset[c] = flux / total - drop;
  return change;
}

/** λw + λn on a face, kept above a small share of the totals on either side. */
function totalMobility(sum: number, totalA: number, totalB: number): number {
  const least = LEAST_MOBILITY * (totalA < totalB ? totalA : totalB);
  return sum > least ? sum : least;
}

/** With no drop neither side is upstream, and the mean keeps the result free of the face's orientation. */
function upstream(drop: number, mobilityA: number, mobilityB: number): number {
  return drop > 0 ? mobilityA : drop < 0 ? mobilityB : 0.5 * (mobilityA + mobilityB);
}
