import type { DarcyProblem, DarcySolution } from "../discretization/darcy.ts";
import { along } from "../mesh/mesh.ts";
import { controlAt, type Well, type WellControl } from "../model/terminals.ts";
import { type Fluids, fractionalFlow } from "../physics/rock-table.ts";
import type { PortContext } from "./boundaries.ts";
import type { PhaseState } from "./formulation.ts";
import { nextMode, wellDirection, type WellMode } from "./well-modes.ts";

/** ρ = f·ρw + (1 − f)·ρn, in kg/m³ */
function mixtureDensity({ wetting, nonwetting }: Fluids, fraction: number): number {
  return fraction * wetting.density + (1 - fraction) * nonwetting.density;
}

/** One well's ports. Its unknown is y = p − ρw·head at its datum. */
export class Wellbore {
  /** From the top down. */
  private readonly ports: number[];
  private readonly datumHead: number;

  constructor(
    private readonly context: PortContext,
    readonly well: Well,
    private readonly bore: number,
  ) {
    const { start, head } = context.network.ports;
    const terminal = context.model.boundaries.length + bore;
    this.ports = Array.from(well.cells, (_, k) => start[terminal] + k).sort((p, q) => head[p] - head[q]);
    this.datumHead = well.datum ? along(context.model.gravity, Float64Array.from(well.datum), 0) : head[this.ports[0]];
  }

  /** The pressure at the datum, in Pa. */
  pressure({ borePotential }: DarcySolution): number {
    return borePotential[this.bore] + this.context.model.fluids.wetting.density * this.datumHead;
  }

  /** The net rate into the rock, in m³/s. */
  rate({ portFlux }: DarcySolution): number {
    return this.ports.reduce((sum, port) => sum + portFlux[port], 0);
  }

  /** Sets the well's part of the problem. What flowed in `solution` gives the weight of the fluid in the bore. */
  set(problem: DarcyProblem, solution: DarcySolution, phases: PhaseState, mode: WellMode, time: number): void {
    const { network, model, formulation } = this.context;
    const { head, volume } = network.ports;
    const control = controlAt(this.well, time);
    const { density } = model.fluids.wetting;
    const open = mode !== "shut" && this.ports.length > 0;
    problem.boreFree[this.bore] = open && mode !== "pressure" ? 1 : 0;
    problem.boreRate[this.bore] = mode === "rate" ? (control.rate ?? 0) : 0;
    if (mode === "pressure") solution.borePotential[this.bore] = (control.pressure ?? 0) - density * this.datumHead;

    const fractions = this.columnFractions(solution, phases, control);
    let column = 0;
    let above = this.datumHead;
    this.ports.forEach((port, k) => {
      column += (mixtureDensity(model.fluids, fractions[k]) - density) * (head[port] - above);
      above = head[port];
      const i = volume[port];
      problem.portMobility[port] = open ? phases.wetting[i] + phases.nonwetting[i] : 0;
      problem.portPotential[port] = column - formulation.pressureExcess(phases, i, this.well.phase);
    });
    // A shut well stands at the pressure of the rock around its top.
    if (mode === "shut") this.followRock(problem, solution);
  }

  followRock(problem: DarcyProblem, solution: DarcySolution): void {
    const top = this.ports[0];
    const x = solution.potential[this.context.network.ports.volume[top]];
    solution.borePotential[this.bore] = x - problem.portPotential[top];
  }

  /** The mode that the well should take after a solve in `mode`. */
  review(solution: DarcySolution, mode: WellMode, time: number, noise: number): WellMode {
    const rate = this.rate(solution);
    return nextMode(mode, controlAt(this.well, time), Math.abs(rate) > noise ? rate : 0, this.pressure(solution));
  }

  /** Sets the wetting share of what each injecting connection delivers: the mixture of all that enters the bore. */
  setInjectedFractions(portFraction: Float64Array, solution: DarcySolution, phases: PhaseState, time: number): void {
    const fromSurface = Math.max(0, this.rate(solution));
    const { fraction } = controlAt(this.well, time);
    let total = fromSurface;
    let wetting = fromSurface * fraction;
    for (const port of this.ports) {
      const produced = Math.max(0, -solution.portFlux[port]);
      total += produced;
      wetting += produced * this.cellFraction(phases, port);
    }
    for (const port of this.ports) portFraction[port] = total > 0 ? wetting / total : fraction;
  }

  private cellFraction({ wetting, nonwetting }: PhaseState, port: number): number {
    const i = this.context.network.ports.volume[port];
    return fractionalFlow(wetting[i], nonwetting[i]);
  }

  /** The wetting share of the fluid just above each connection: what is injected, or what is produced below. */
  private columnFractions(solution: DarcySolution, phases: PhaseState, control: WellControl): number[] {
    const { transmissibility, volume } = this.context.network.ports;
    if ((wellDirection(control) || this.rate(solution)) > 0) return this.ports.map(() => control.fraction);
    const flowing = this.ports.some((port) => solution.portFlux[port] < 0);
    const fractions: number[] = [];
    for (let k = this.ports.length - 1, total = 0, wetting = 0; k >= 0; k--) {
      const port = this.ports[k];
      const productivity = transmissibility[port] * (phases.wetting[volume[port]] + phases.nonwetting[volume[port]]);
      const produced = flowing ? Math.max(0, -solution.portFlux[port]) : productivity;
      total += produced;
      wetting += produced * this.cellFraction(phases, port);
      fractions[k] = total > 0 ? wetting / total : this.cellFraction(phases, port);
    }
    return fractions;
  }
}
