import type { Network } from "../compute/network.ts";
import { capillaryAt, kirchhoffSum, pathOf, positionOfSum } from "../decomposition/traces.ts";
import type { DarcyProblem } from "../discretization/darcy.ts";
import { inSeries } from "../discretization/transmissibility.ts";
import { INTERVALS, type RockTable, saturationAtCapillary, tablePosition, valueAt } from "../physics/rock-table.ts";
import type { Formulation, Misfit, PhaseState } from "./formulation.ts";

/** χ = p − pw = ∫(1 − f) dpc from the wet end, in Pa. Increments of pc stay finite where its slope does not. */
function globalExcess({ fraction, capillary }: RockTable): Float64Array {
  const excess = new Float64Array(INTERVALS + 1);
  for (let node = INTERVALS - 1; node >= 0; node--) {
    const nonwettingShare = 1 - (fraction[node] + fraction[node + 1]) / 2;
    excess[node] = excess[node + 1] + nonwettingShare * (capillary[node] - capillary[node + 1]);
  }
  return excess;
}

/**
 * The paper's global pressure p, for x = p − ρw·head: u = T·(λw + λn)·(xa − xb + (1 − f)·(ρw − ρn)·(head_a − head_b)).
 * Between rocks the phase pressures are continuous, so p jumps by the difference in χ at the interface's pc.
 */
export class GlobalFormulation implements Formulation {
  private readonly excess: readonly Float64Array[];

  constructor(
    private readonly network: Network,
    private readonly densityContrast: number,
  ) {
    this.excess = network.tables.map(globalExcess);
  }

  setConnections({ mobility, offset }: DarcyProblem, phases: PhaseState): Misfit {
    const { connections, contacts, volumes } = this.network;
    const { halfTransmissibility: halves, halfGravity } = contacts;
    for (let c = 0; c < connections.interiorCount; c++) {
      const a = connections.a[c];
      const b = connections.b[c];
      const totalA = totalMobility(phases, a);
      const totalB = totalMobility(phases, b);
      const shareA = phases.nonwetting[a] / totalA;
      const shareB = phases.nonwetting[b] / totalB;
      if (c < connections.contactCount) {
        const [halfA, halfB] = [halves[2 * c], halves[2 * c + 1]];
        const buoyancy = (shareA * halfGravity[2 * c]) / halfA + (shareB * halfGravity[2 * c + 1]) / halfB;
        mobility[c] = inSeries(halfA * totalA, halfB * totalB) / inSeries(halfA, halfB);
        offset[c] = this.jump(phases, c) - buoyancy;
      } else {
        mobility[c] = 2 * inSeries(totalA, totalB);
        offset[c] = ((shareA + shareB) / 2) * this.densityContrast * (volumes.head[a] - volumes.head[b]);
      }
    }
    return { flux: 0, contactLeak: 0 };
  }

  setHeldPort(problem: DarcyProblem, port: number, phases: PhaseState, potential: Float64Array, faceX: number): void {
    const { ports, volumes } = this.network;
    const i = ports.volume[port];
    const ghost = volumes.count + ports.ghost[port];
    this.setPort(problem, port, phases, ghost, faceX);
    if (problem.portPotential[port] <= potential[i]) this.setPort(problem, port, phases, i, faceX);
  }

  setOpenPort(problem: DarcyProblem, port: number, phases: PhaseState, faceX: number): void {
    this.setPort(problem, port, phases, this.network.ports.volume[port], faceX);
  }

  readonly excessOverWetting = (saturation: Float64Array, volume: number): number =>
    this.excessAt(this.network.volumes.rock[volume], saturation[volume]);

  /** Sets a port through which passes the fluid of the volume or ghost `upstream`. */
  private setPort(problem: DarcyProblem, port: number, phases: PhaseState, upstream: number, faceX: number): void {
    const { ports, volumes } = this.network;
    const buoyancy = this.densityContrast * (ports.head[port] - volumes.head[ports.volume[port]]);
    problem.portMobility[port] = totalMobility(phases, upstream);
    problem.portPotential[port] = faceX + (phases.nonwetting[upstream] * buoyancy) / problem.portMobility[port];
  }

  private excessAt(rock: number, saturation: number): number {
    return valueAt(this.excess[rock], tablePosition(this.network.tables[rock], saturation));
  }

  /** χb(q) − χa(q), at the interface pc q that balances the capillary fluxes of the two halves. */
  private jump({ saturation }: PhaseState, c: number): number {
    const { network } = this;
    const { connections, volumes, tables } = network;
    const [a, b] = [connections.a[c], connections.b[c]];
    const kirchhoff = (i: number): number => {
      const table = tables[volumes.rock[i]];
      return valueAt(table.kirchhoff, tablePosition(table, saturation[i]));
    };
    const position = positionOfSum(network, c, kirchhoffSum(network, c, kirchhoff(a), kirchhoff(b)));
    const q = capillaryAt(pathOf(network, c), position);
    // Past the dry end of a rock's curve f is 0, and χ grows as q does.
    const excess = (rock: number): number =>
      this.excessAt(rock, saturationAtCapillary(tables[rock], q)) + Math.max(0, q - tables[rock].capillary[0]);
    return excess(volumes.rock[b]) - excess(volumes.rock[a]);
  }
}

function totalMobility({ wetting, nonwetting }: PhaseState, volume: number): number {
  return wetting[volume] + nonwetting[volume];
}
