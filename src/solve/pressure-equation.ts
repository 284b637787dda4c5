// The total balance as a function of the potential alone. Each connection's u rises with its drop, so the solution is
// the minimum of a convex function, and Newton's method with a line search finds it from any start.
import { isOutlet } from "../compute/faces.ts";
import { type Host, serialHost } from "../compute/host.ts";
import { type Network, NONE } from "../compute/network.ts";
import { TRACE } from "../compute/properties.ts";
import { ALL_TERMS } from "../compute/transport.ts";
import type { DarcyProblem } from "../discretization/darcy.ts";
import { ghostConnection, inwardSign, setGhostFluxes } from "../discretization/ghosts.ts";
import type { FaceLaw } from "../equations/face-law.ts";
import type { Formulation } from "../equations/formulation.ts";
import type { Ports } from "../equations/ports.ts";
import type { PressureField } from "../equations/pressure-field.ts";
import type { Interior } from "./interior.ts";
import { dropOnLine, sumMismatches, sumSlopes, writeDrops, writeDropsAtFlux, writeLines } from "./pressure-lines.ts";

/** Empirical: the most points that one line search tries. */
const MOST_TRIALS = 6;

/** Derived: a drop at which both phases leave any outlet, in Pa. */
const OPENING_DROP = 1e9;

export class PressureEquation {
  /** Per connection, the drop about which the problem is linearised. */
  private readonly drop: Float64Array;
  /** Per ghost, the line u = conductance·(δ + offset) of its connection, and its port. */
  private readonly ghostConductance: Float64Array;
  private readonly ghostOffset: Float64Array;
  private readonly ghostPort: Int32Array;
  /** The connections out of faces with an end effect. */
  private readonly outlets: Int32Array;
  private readonly network: Network;
  private readonly host: Host;

  constructor(
    private readonly law: FaceLaw,
    private readonly formulation: Formulation,
    private readonly ports: Ports,
    private readonly problem: DarcyProblem,
  ) {
    const network = (this.network = law.network);
    const { ghost } = network.ports;
    this.host = formulation.kind ? law.cells.host : serialHost;
    this.drop = this.host.reals(network.connections.count);
    this.ghostPort = Int32Array.from(ghost.keys()).filter((port) => ghost[port] !== NONE);
    this.outlets = this.ghostPort
      .map((_, k) => network.connections.interiorCount + k)
      .filter((c) => isOutlet(network, c));
    this.ghostConductance = new Float64Array(this.ghostPort.length);
    this.ghostOffset = new Float64Array(this.ghostPort.length);
  }

  /** Linearises about a field's potential, or about the total flux `flux` if the formulation finds that steadier. */
  start(field: PressureField, flux: Float64Array | undefined, isNew: boolean): void {
    const { drop, outlets, host, network } = this;
    const { interiorCount } = network.connections;
    if (flux && this.formulation.startsFromFlux) host.inParallel(writeDropsAtFlux, drop.length, drop, this.law, flux);
    else {
      host.inParallel(writeDrops, interiorCount, drop, network, field);
      for (let c = interiorCount; c < drop.length; c++)
        drop[c] = this.potentialDrop(field, c) - (field.skewDrop?.[c] ?? 0);
    }
    // An outlet's flux is convex in its drop, so Newton's method overshoots from a closed one, and never from an open one.
    if (isNew || outlets.every((c) => this.formulation.totalAtDrop(c, drop[c]).value === 0))
      for (const c of outlets) drop[c] = -inwardSign(this.network, c) * OPENING_DROP;
    this.linearize();
  }

  /** Writes the ports' part of the problem, for the terminals' present conditions. */
  writePorts(held: Uint8Array): void {
    const { network, ports, problem } = this;
    problem.portRate.set(ports.rate);
    problem.boreFree.set(ports.boreFree);
    problem.boreRate.set(ports.boreRate);
    for (let port = 0; port < network.ports.count; port++) {
      const c = ghostConnection(network, held, port);
      if (c === NONE || ports.opening[port] === 0) {
        problem.portMobility[port] = ports.mobility(port);
        problem.portPotential[port] = ports.potential(port);
        continue;
      }
      const ghost = network.ports.ghost[port];
      const onFace = ports.potentialIn(port, network.volumes.count + ghost);
      problem.portMobility[port] = this.ghostConductance[ghost] / network.ports.transmissibility[port];
      problem.portPotential[port] = onFace + inwardSign(network, c) * this.ghostOffset[ghost];
    }
  }

  /** Σ|u of the law − u of the line| at the drops of a solution of the linear problem, in m³/s. */
  mismatch(field: PressureField): number {
    setGhostFluxes(field, this.network, field.held);
    const { network, formulation, problem } = this;
    const { interiorCount } = network.connections;
    let sum = this.host.inParallel(sumMismatches, interiorCount, formulation, network, problem, field.flux);
    for (let c = interiorCount; c < this.drop.length; c++) {
      if (!this.isDriven(field, c)) continue;
      sum += Math.abs(this.formulation.totalAtDrop(c, this.solvedDrop(field, c)).value - field.flux[c]);
    }
    return sum;
  }

  /** Whether a solution's flux would bring oil across an interface over `duration`, where the law lets none across. */
  forcesSeal(field: PressureField, duration: number): boolean {
    const { law } = this;
    const { a, b, interfaceCount } = this.network.connections;
    const { poreVolume } = this.network.volumes;
    const setting = { terms: ALL_TERMS, held: field.held, fluids: law.fluids };
    for (let c = 0; c < interfaceCount; c++) {
      const oil = field.flux[c] - law.wettingAtTotal(setting, c, field.flux[c]).value;
      if (Math.abs(oil) * duration <= TRACE * poreVolume[oil > 0 ? b[c] : a[c]]) continue;
      law.phaseFluxes(c, this.solvedDrop(field, c));
      if (Math.abs(law.total.value - law.wetting.value) <= Number.EPSILON * Math.abs(oil)) return true;
    }
    return false;
  }

  /** Moves toward a solution's drops, all the way or as far as the convex function falls, and linearises there. */
  async advance(field: PressureField, searching: boolean, interior?: Interior): Promise<void> {
    const { drop } = this;
    const change = new Float64Array(drop.length);
    for (let c = 0; c < drop.length; c++) if (this.isDriven(field, c)) change[c] = this.solvedDrop(field, c) - drop[c];
    const share = searching ? await this.lineSearch(field, change, interior) : 1;
    for (let c = 0; c < drop.length; c++) drop[c] += share * change[c];
    this.linearize();
    interior?.advance(share);
  }

  /** Per connection and then per port, what a solution leaves of the drop in x beyond what its own flux needs. */
  skewDrop(field: PressureField): Float64Array {
    const { network, problem, ports } = this;
    const { count } = network.connections;
    const left = new Float64Array(count + network.ports.count);
    for (let c = 0; c < count; c++) {
      if (this.isDriven(field, c)) left[c] = this.potentialDrop(field, c) - this.solvedDrop(field, c);
    }
    field.portFlux.forEach((flux, port) => {
      const conductance = network.ports.transmissibility[port] * problem.portMobility[port];
      if (conductance > 0) left[count + port] = ports.drop(port, field) - (flux - ports.rate[port]) / conductance;
    });
    return left;
  }

  private linearize(): void {
    const { drop, law, formulation, problem, ghostConductance, ghostOffset } = this;
    this.host.inParallel(writeLines, drop.length, formulation, law, drop, problem, ghostConductance, ghostOffset);
  }

  /**
   * The slope of the convex function along the step is Σ (u(δ + t·Δδ) − u solved)·Δδ, since the solved flux is free of
   * divergence. It rises with t, and regula falsi looks for where it has nearly reached 0.
   */
  private async lineSearch(field: PressureField, change: Float64Array, interior?: Interior): Promise<number> {
    const slopeAt = async (t: number): Promise<number> =>
      this.host.inParallel(sumSlopes, change.length, this.formulation, this.drop, change, t, field.flux) +
      ((await interior?.slopeAt(t)) ?? 0);
    let [low, high, atLow, atHigh] = [0, 1, await slopeAt(0), await slopeAt(1)];
    const enough = -atLow / 2;
    for (let trial = 0; trial < MOST_TRIALS && atHigh > enough / 8 && atLow < 0; trial++) {
      const t = Math.max(low + ((high - low) * atLow) / (atLow - atHigh), low + (high - low) / 8);
      const slope = await slopeAt(t);
      if (slope >= -enough && slope <= enough / 8) return t;
      if (slope < 0) [low, atLow] = [t, slope];
      else [high, atHigh] = [t, slope];
    }
    return high;
  }

  /** Whether a drop in x drives a connection's flux. */
  private isDriven({ held }: PressureField, c: number): boolean {
    const ghost = c - this.network.connections.interiorCount;
    return ghost < 0 || (held[ghost] === 1 && this.ports.opening[this.ghostPort[ghost]] > 0);
  }

  private potentialDrop({ potential }: PressureField, c: number): number {
    const { network } = this;
    const { a, b, interiorCount } = network.connections;
    if (c < interiorCount) return potential[a[c]] - potential[b[c]];
    const onFace = this.ports.potentialIn(this.ghostPort[c - interiorCount], Math.max(a[c], b[c]));
    return inwardSign(network, c) * (onFace - potential[Math.min(a[c], b[c])]);
  }

  /** The drop at which a connection's line gives the solved flux. With two-point fluxes it is the drop in x. */
  private solvedDrop({ flux }: PressureField, c: number): number {
    const { interiorCount } = this.network.connections;
    if (c < interiorCount) return dropOnLine(this.network, this.problem, c, flux[c]);
    return flux[c] / this.ghostConductance[c - interiorCount] - this.ghostOffset[c - interiorCount];
  }
}
