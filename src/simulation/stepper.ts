import type { Network } from "../compute/network.ts";
import { ConvergenceError, RunError } from "../diagnostics/errors.ts";
import type { Warnings } from "../diagnostics/warnings.ts";
import { duration } from "../diagnostics/wording.ts";
import { sumOfMagnitudes } from "../linalg/sparse.ts";
import type { Model } from "../model/model.ts";
import { controlChanges } from "../model/terminals.ts";
import { hasCapillarity } from "../physics/rock-table.ts";
import { mixInBores } from "../pressure/bore-mixture.ts";
import type { PressureField } from "../pressure/pressure.ts";
import { openingTotals, type StepRecord, sumOf, totalsAfter, volumesByRock } from "./accounts.ts";
import { BreachWatch } from "./breach.ts";
import { CoupledFlow } from "./coupled-flow.ts";
import { nextCoupling, UNCOUPLED } from "./coupling.ts";
import { isTrend, midstepFlow, wellRoom } from "./extrapolation.ts";
import { limitMiss } from "./limit-miss.ts";
import { exchange, type PortFlow, transportStep } from "./port-exchange.ts";
import type { SchemeOutcome } from "./schemes.ts";
import { type Stages, warnOfLeaks } from "./stages.ts";
import type { State } from "./state.ts";
import * as control from "./step-control.ts";
import { raiseTinyPores } from "./tiny-pores.ts";

/** A coarse step that has been computed but not yet accepted. */
interface Attempt {
  readonly step: number;
  readonly flow: PortFlow;
  readonly outcome: SchemeOutcome;
  readonly saturationChange: Float64Array;
  readonly saturationError: number;
  readonly field: PressureField;
  readonly verdict: control.Verdict;
}

const MOST_RETRIES = 30;

/** Takes coarse steps: transport under the present flux, then the pressure that goes with the new saturation. */
export class Stepper {
  private readonly changes: readonly number[];
  private readonly capillary: boolean;
  private readonly mayCouple: boolean;
  private readonly breaches: BreachWatch | undefined;
  private coupled: CoupledFlow | undefined;

  constructor(
    private readonly model: Model,
    private readonly network: Network,
    private readonly stages: Stages,
    private readonly warnings: Warnings,
  ) {
    this.changes = controlChanges(model);
    this.capillary = network.tables.some(hasCapillarity);
    // Splitting leaks at any step, and is warned of at the start.
    if (this.capillary && model.solver.scheme !== "split") this.breaches = new BreachWatch(network);
    this.mayCouple = model.time.step === undefined && ["auto", "implicit"].includes(model.solver.scheme);
  }

  /** The initial saturation, with the pressure solved from it. */
  async start(): Promise<State> {
    const { model, network, warnings } = this;
    const { pressure, schemes } = this.stages;
    const { volumes } = network;
    const saturation = new Float64Array(volumes.count + volumes.ghostCount);
    volumes.cell.forEach((cell, i) => (saturation[i] = model.initialSaturation[cell]));
    warnOfLeaks(model, network, saturation, warnings);

    const stepSize = model.time.step ?? control.firstStep(model.time.end);
    const field = await pressure.solve(saturation, pressure.restingField(), { time: 0, step: stepSize, restart: true });
    if (model.solver.scheme !== "implicit") {
      raiseTinyPores(model, network, schemes.explicit.rates.throughflow(transportStep(network, field, 1)), warnings);
    }
    const totals = openingTotals(network, saturation);
    const { poreVolume } = volumes;
    return { time: 0, steps: 0, outputs: 0, stepSize, controlsFrom: 0, poreVolume, saturation, field, totals };
  }

  /** Takes one coarse step. One that fails, or is too inaccurate, is cut and tried again. */
  async step(from: State): Promise<{ state: State; record: StepRecord }> {
    const state = await this.underPresentControls(from);
    const { time } = this.model;
    const target = Math.min(
      time.outputs[state.outputs],
      this.changes.find((change) => change > state.time) ?? Infinity,
    );
    let wanted = state.stepSize;
    let cause = "its error stayed too large";
    for (let retries = 0; retries <= MOST_RETRIES; retries++) {
      const step = control.evenStep(target - state.time, wanted);
      if (state.time + step === state.time) break;
      try {
        const attempt = await this.attempt(state, step);
        if (time.step !== undefined || !attempt.verdict.redo) return this.accept(state, attempt, wanted, target);
        wanted = control.nextStep(step, step, attempt.verdict);
      } catch (error) {
        if (!(error instanceof ConvergenceError)) throw error;
        cause = error.message;
        wanted = step / 2;
        if (time.step !== undefined) {
          this.warnings.add(`At ${duration(state.time)}, time.step had to be cut: ${cause}.`, "cut");
        }
      }
    }
    throw new RunError(`The step at ${duration(state.time)} failed even when cut to ${duration(wanted)}: ${cause}.`);
  }

  private async underPresentControls(state: State): Promise<State> {
    const { time } = state;
    if (time === state.controlsFrom || !this.changes.includes(time)) return state;
    const saturation = state.saturation.slice();
    const stepSize = this.model.time.step ?? Math.min(state.stepSize, control.firstStep(this.model.time.end));
    this.stages.pressure.forget();
    const field = await this.stages.pressure.solve(saturation, state.field, { time, step: stepSize, restart: true });
    return { ...state, saturation, field, stepSize, controlsFrom: time, history: undefined, coupling: undefined };
  }

  private async attempt(state: State, step: number): Promise<Attempt> {
    const { pressure, schemes } = this.stages;
    const { history, poreVolume } = state;
    const coupled = this.coupledFlow(state, step);
    const predicted = coupled ?? this.frozenFlow(state, step);
    const flow = { ...predicted, portFraction: predicted.portFraction.slice() };
    mixInBores(flow, { model: this.model, network: this.network }, state.saturation, state.time);
    const outcome = await schemes.advance(
      transportStep(this.network, flow, step),
      state.saturation,
      control.isSmooth(step, history),
    );
    const saturationChange = this.changeIn(state.saturation, outcome.saturation, state.time);
    const saturationError = control.saturationError(saturationChange, step, poreVolume, history);
    const request = { time: state.time, step, restart: false, before: state.saturation };
    const field = await pressure.solve(outcome.saturation, state.field, request);
    // A coupled step lags only in what it holds fixed: the wells' modes and their flux in each connection.
    const [solved, used] = coupled ? [field.portFlux, flow.portFlux] : [field.flux, state.field.flux];
    const weight = coupled || predicted === state.field ? 1 : control.EXTRAPOLATED_WEIGHT;
    const miss = limitMiss(this.model, [state.field, field], { time: state.time, step }, () =>
      exchange(this.network, flow, step, outcome),
    );
    const verdict = control.judgeStep(
      step,
      Math.max(miss, weight * control.fluxChange(solved, used, sumOfMagnitudes(poreVolume), step)),
      outcome.implicit || coupled ? saturationError : 0,
      this.breaches?.isBreached(state.saturation, outcome.saturation, () => transportStep(this.network, field, step)) ??
        false,
    );
    return { step, flow, outcome, saturationChange, saturationError, field, verdict };
  }

  private coupledFlow(state: State, step: number): PortFlow | undefined {
    if (state.coupling?.plainStep === undefined) return undefined;
    const responder = this.stages.pressure.responder(state.saturation, state.field, state.time);
    return responder && (this.coupled ??= new CoupledFlow(this.network)).predict(state, responder, step);
  }

  private frozenFlow(state: State, step: number): PortFlow {
    const { field, history } = state;
    if (!history || (this.capillary && !history.trending)) return field;
    return { ...field, ...midstepFlow(field, history, step, wellRoom(this.model, this.network, state)) };
  }

  private changeIn(before: Float64Array, saturation: Float64Array, time: number): Float64Array {
    const { cell } = this.network.volumes;
    const change = new Float64Array(cell.length);
    for (let i = 0; i < change.length; i++) {
      change[i] = saturation[i] - before[i];
      if (Number.isFinite(change[i])) continue;
      throw new RunError(`The saturation of cell ${cell[i] + 1} is not finite after the step at ${duration(time)}.`);
    }
    return change;
  }

  private accept(state: State, attempt: Attempt, wanted: number, target: number): { state: State; record: StepRecord } {
    const { network } = this;
    const { step, flow, outcome, saturationChange, saturationError, field } = attempt;
    const { saturation } = outcome;
    const time = step === target - state.time ? target : state.time + step;
    const exchanged = exchange(network, flow, step, outcome);
    const inRock = volumesByRock(network, saturation);
    const inPlace = sumOf(...inRock);
    const totals = totalsAfter(state.totals, exchanged, inPlace, network, saturation);
    const { flux, portFlux, wellModes } = state.field;
    const trending = state.history !== undefined && isTrend(state.history.flow.flux, flux, field.flux);
    return {
      state: {
        ...state,
        time,
        steps: state.steps + 1,
        outputs: state.outputs + (time === this.model.time.outputs[state.outputs] ? 1 : 0),
        stepSize: this.proposal(state, attempt, wanted),
        saturation,
        field,
        history: { step, flow: { flux, portFlux }, wellModes, trending, saturationChange, saturationError },
        coupling: this.mayCouple
          ? nextCoupling(
              state.coupling ?? UNCOUPLED,
              wanted,
              this.model.time.end - time,
              attempt.verdict.fluxLimited && !trending,
            )
          : undefined,
        totals,
      },
      record: {
        time,
        inPlace,
        injected: totals.injected,
        produced: totals.produced,
        rates: exchanged.net.map((net) => ({ wetting: net.wetting / step, nonwetting: net.nonwetting / step })),
        wellPressures: this.stages.pressure.wellPressures(field),
        meanPressure: field.meanPressure,
        inRock,
      },
    };
  }

  private proposal(state: State, { step, verdict, outcome }: Attempt, wanted: number): number {
    const { end, step: given } = this.model.time;
    if (given === undefined) {
      const longest = Math.min(control.longestStep(end, outcome.implicit), outcome.stepLimit);
      return Math.min(control.nextStep(step, wanted, verdict), longest);
    }
    if (verdict.unsafe) {
      this.warnings.add(
        `time.step (${duration(given)}) is far above the safe step at ${duration(state.time)}, which is about ` +
          `${duration(verdict.safeStep)}. The result may be inaccurate; leave time.step out to have it chosen.`,
        "unsafe step",
      );
    }
    return Math.min(given, 2 * wanted);
  }
}
