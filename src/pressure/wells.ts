import { type DarcyProblem, type DarcySolution, portConductance } from "../discretization/darcy.ts";
import { along } from "../mesh/mesh.ts";
import { densityContrast } from "../model/model.ts";
import { controlAt, type Well, type WellControl } from "../model/terminals.ts";
import { type Fluids, fractionalFlow } from "../physics/rock-table.ts";
import type { PortContext } from "./boundaries.ts";
import { type PhaseState, pressureExcess } from "./formulation.ts";
import { allowedRate, nextMode, wellDirection, type WellMode } from "./well-modes.ts";

/** ρ = f·ρw + (1 − f)·ρn, in kg/m³ */
function mixtureDensity({ wetting, nonwetting }: Fluids, fraction: number): number {
  return fraction * wetting.density + (1 - fraction) * nonwetting.density;
}

/** A rate that would take this drop in pressure, in Pa, is beyond any pressure limit, so no larger one is tried. */
const GREATEST_DRAWDOWN = 2e9;

/** Before a well has flowed, this drawdown, in Pa, gives its water cut. */
const LEAST_DRAWDOWN = 1e-6;

/** A limit on a phase's rate is met to this share. */
const LIMIT_TOLERANCE = 1e-3;

/** One well's ports. Its unknown is y = p − ρw·head at its datum. */
export class Wellbore {
  /** From the top down. */
  private readonly ports: number[];
  private readonly firstPort: number;
  private readonly datumHead: number;
  /** Those of the last `set`. */
  private phases: PhaseState | undefined;

  constructor(
    private readonly context: PortContext,
    readonly well: Well,
    private readonly bore: number,
  ) {
    const { start, head } = context.network.ports;
    this.firstPort = start[context.model.boundaries.length + bore];
    this.ports = Array.from(well.cells, (_, k) => this.firstPort + k).sort((p, q) => head[p] - head[q]);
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
    this.phases = phases;
    const open = mode !== "shut" && this.ports.length > 0;
    problem.boreFree[this.bore] = open && mode !== "pressure" ? 1 : 0;
    if (mode === "pressure") solution.borePotential[this.bore] = (control.pressure ?? 0) - density * this.datumHead;

    // Near rest, the bore's weight would otherwise turn the flow that sets it, and flip from solve to solve.
    const height = head[this.ports[this.ports.length - 1]] - head[this.ports[0]];
    const fractions = this.mixtures(solution, phases, control, Math.abs(densityContrast(model.fluids)) * height);
    let column = 0;
    let above = this.datumHead;
    this.ports.forEach((port, k) => {
      column += (mixtureDensity(model.fluids, fractions[k]) - density) * (head[port] - above);
      above = head[port];
      const i = volume[port];
      problem.portMobility[port] = open ? this.mobility(phases, port, control) : 0;
      problem.portPotential[port] = column - pressureExcess(formulation, phases, i, this.well.phase);
    });
    const conductance = this.ports.reduce((sum, port) => sum + portConductance(network, problem, port), 0);
    const size = Math.min(this.allowed(solution, control), control.limits ? GREATEST_DRAWDOWN * conductance : Infinity);
    problem.boreRate[this.bore] = mode === "rate" ? wellDirection(control) * size : 0;
    if (control.oneWay) this.closeBackflow(problem, solution, wellDirection(control), mode);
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
    const control = controlAt(this.well, time);
    const rate = this.rate(solution);
    return nextMode(mode, control, {
      rate: Math.abs(rate) > noise ? rate : 0,
      allowed: this.allowed(solution, control),
      pressure: this.pressure(solution),
    });
  }

  /** How far all pressures can rise (`way` 1) or fall (−1) before this well is held at its own, in Pa. */
  headroom(solution: DarcySolution, mode: WellMode, time: number, way: number): number {
    const control = controlAt(this.well, time);
    const approaches = wellDirection(control) * way * (mode === "stopped" ? -1 : 1) > 0;
    return approaches && control.pressure !== undefined ? way * (control.pressure - this.pressure(solution)) : Infinity;
  }

  /** Whether a solve kept to the limits and the direction that `set` could only judge by the solve before. */
  keptControl(solution: DarcySolution, mode: WellMode, time: number, noise: number): boolean {
    const control = controlAt(this.well, time);
    const direction = wellDirection(control);
    if (control.oneWay && this.ports.some((port) => direction * solution.portFlux[port] < -noise)) return false;
    if (!control.limits || mode !== "rate") return true;
    const rate = direction * this.rate(solution);
    return Math.abs(rate - this.allowed(solution, control)) <= LIMIT_TOLERANCE * rate + noise;
  }

  private allowed(solution: DarcySolution, control: WellControl): number {
    const { phases } = this;
    if (!control.limits || !phases) return allowedRate(control, control.fraction);
    const [mean, marginal] = [LEAST_DRAWDOWN, GREATEST_DRAWDOWN].map(
      (more) => this.mixtures(solution, phases, control, more)[0],
    );
    return allowedRate(control, mean, Math.max(0, wellDirection(control) * this.rate(solution)), marginal);
  }

  private mobility({ wetting, nonwetting }: PhaseState, port: number, { connectionScale }: WellControl): number {
    const i = this.context.network.ports.volume[port];
    return (connectionScale?.[port - this.firstPort] ?? 1) * (wetting[i] + nonwetting[i]);
  }

  /** The connection that is most inclined to flow the right way stays open, so that the well keeps a pressure. */
  private closeBackflow(problem: DarcyProblem, solution: DarcySolution, direction: number, mode: WellMode): void {
    const { volume } = this.context.network.ports;
    const open = this.ports.filter((port) => problem.portMobility[port] > 0);
    const drives = open.map(
      (port) =>
        direction *
        (problem.portPotential[port] + solution.borePotential[this.bore] - solution.potential[volume[port]]),
    );
    const best = drives.indexOf(Math.max(...drives));
    open.forEach((port, k) => {
      const flowed = direction * solution.portFlux[port];
      if (k !== best && ((flowed || drives[k]) < 0 || mode === "stopped")) problem.portMobility[port] = 0;
    });
  }

  private cellFraction({ wetting, nonwetting }: PhaseState, port: number): number {
    const i = this.context.network.ports.volume[port];
    return fractionalFlow(wetting[i], nonwetting[i]);
  }

  /**
   * The wetting share of the fluid just above each connection: what is injected, or what is produced below. Each
   * connection counts by its inflow, plus what it would give under the further `drawdown`, in Pa.
   */
  private mixtures(solution: DarcySolution, phases: PhaseState, control: WellControl, drawdown: number): number[] {
    const { transmissibility } = this.context.network.ports;
    if (!control.idle && (wellDirection(control) || this.rate(solution)) > 0)
      return this.ports.map(() => control.fraction);
    const fractions: number[] = [];
    for (let k = this.ports.length - 1, total = 0, wetting = 0; k >= 0; k--) {
      const port = this.ports[k];
      const productivity = transmissibility[port] * this.mobility(phases, port, control);
      const produced = Math.max(0, -solution.portFlux[port]) + productivity * drawdown;
      total += produced;
      wetting += produced * this.cellFraction(phases, port);
      fractions[k] = total > 0 ? wetting / total : this.cellFraction(phases, port);
    }
    return fractions;
  }
}
