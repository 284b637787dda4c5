import type { Network } from "../compute/network.ts";
import type { DarcyProblem } from "../discretization/darcy.ts";
import type { Phase } from "../model/terminals.ts";
import type { Formulation, Misfit, PhaseState } from "./formulation.ts";

/** Where neither phase can cross a face, this share of the smaller total mobility keeps the matrix regular. */
const LEAST_MOBILITY = 1e-6;

/**
 * The total flux phase by phase, for x = pw − ρw·head:
 * u = T·λw·(xa − xb) + T·λn·(xa − xb + D), with each λ from upstream of its own bracket.
 */
export class PhaseFormulation implements Formulation {
  /** The λw and λn last used on each contact. */
  private readonly contactMobility: Float64Array;
  /** The λw, λn, total mobility and offset that `upwind` found last. */
  private readonly found = new Float64Array(4);

  constructor(
    private readonly network: Network,
    private readonly densityContrast: number,
  ) {
    this.contactMobility = new Float64Array(2 * network.connections.contactCount);
  }

  setConnections({ mobility, offset }: DarcyProblem, phases: PhaseState, potential: Float64Array): Misfit {
    const { a, b, transmissibility, interiorCount, contactCount } = this.network.connections;
    const { found } = this;
    let flux = 0;
    let contactLeak = 0;
    for (let c = 0; c < interiorCount; c++) {
      const drop = potential[a[c]] - potential[b[c]];
      this.upwind(phases, a[c], b[c], drop);
      if (c < contactCount)
        contactLeak = Math.max(contactLeak, this.leak(c, drop, this.excessDrop(phases, a[c], b[c])));
      flux += transmissibility[c] * Math.abs(found[2] * (drop + found[3]) - mobility[c] * (drop + offset[c]));
      mobility[c] = found[2];
      offset[c] = found[3];
    }
    return { flux, contactLeak };
  }

  setHeldPort(problem: DarcyProblem, port: number, phases: PhaseState, potential: Float64Array, faceX: number): void {
    const { ports, volumes } = this.network;
    this.upwind(phases, volumes.count + ports.ghost[port], ports.volume[port], faceX - potential[ports.volume[port]]);
    problem.portMobility[port] = this.found[2];
    problem.portPotential[port] = faceX + this.found[3];
  }

  setOpenPort(problem: DarcyProblem, port: number, { wetting, nonwetting }: PhaseState, faceX: number): void {
    const { ports, volumes } = this.network;
    const i = ports.volume[port];
    const buoyancy = this.densityContrast * (ports.head[port] - volumes.head[i]);
    problem.portMobility[port] = wetting[i] + nonwetting[i];
    problem.portPotential[port] = faceX + (nonwetting[i] * buoyancy) / problem.portMobility[port];
  }

  pressureExcess({ capillary }: PhaseState, volume: number, phase: Phase): number {
    return phase === "wetting" ? 0 : capillary[volume];
  }

  /** D = pc_a − pc_b + (ρw − ρn)·(head_a − head_b): how much more the nonwetting potential drops than x does. */
  private excessDrop({ capillary }: PhaseState, a: number, b: number): number {
    const { head } = this.network.volumes;
    return capillary[a] - capillary[b] + this.densityContrast * (head[a] - head[b]);
  }

  private upwind(phases: PhaseState, a: number, b: number, drop: number): void {
    const { wetting, nonwetting } = phases;
    const { found } = this;
    const excess = this.excessDrop(phases, a, b);
    found[0] = upstream(drop, wetting[a], wetting[b]);
    found[1] = upstream(drop + excess, nonwetting[a], nonwetting[b]);
    const least = LEAST_MOBILITY * Math.min(wetting[a] + nonwetting[a], wetting[b] + nonwetting[b]);
    found[2] = Math.max(found[0] + found[1], least);
    found[3] = (found[1] * excess) / found[2];
  }

  /** Compares the mobilities last used on a contact with those just found, and keeps the new ones. */
  private leak(c: number, drop: number, excess: number): number {
    const { connections, volumes } = this.network;
    let worst = 0;
    for (let phase = 0; phase < 2; phase++) {
      const used = this.contactMobility[2 * c + phase];
      if (used > 2 * this.found[phase]) worst = Math.max(worst, used * Math.abs(drop + phase * excess));
      this.contactMobility[2 * c + phase] = this.found[phase];
    }
    const poreVolume = Math.min(volumes.poreVolume[connections.a[c]], volumes.poreVolume[connections.b[c]]);
    return (connections.transmissibility[c] * worst) / poreVolume;
  }
}

/** With no drop neither side is upstream, and the mean keeps the result free of the face's orientation. */
function upstream(drop: number, mobilityA: number, mobilityB: number): number {
  return drop > 0 ? mobilityA : drop < 0 ? mobilityB : 0.5 * (mobilityA + mobilityB);
}
