import type { Network } from "../compute/network.ts";
import { warnOfLeaks } from "../decomposition/leaks.ts";
import { ConvergenceError, RunError } from "../diagnostics/errors.ts";
import { duration, roughDuration } from "../diagnostics/wording.ts";
import { exchange, transportStep } from "../equations/port-exchange.ts";
import { hasHysteresis } from "../model/cell-curves.ts";
import { controlChanges, countBegun } from "../model/terminals.ts";
import type { PressureStage } from "../solve/pressure.ts";
import { TracerTransport } from "../tracers/transport.ts";
import { openingTotals, type StepRecord, sumOf, totalsAfter } from "./accounts.ts";
import { type Attempt, attemptStep, type StepPasses } from "./attempt.ts";
import { type Control, Controller, evenStep, firstStep, type Limit, lowest } from "./controller.ts";
import { explicitCostRate, firstCosts, rateSums } from "./cost.ts";
import { HostPasses } from "./host-passes.ts";
import { type Method, Methods, methodsOf, type RunSetting } from "./methods.ts";
import { warnOfPressures } from "./pressure-range.ts";
import { pressureStage } from "./pressure-stage.ts";
import type { Residency } from "./residency.ts";
import { type Scope, scopeOf } from "./scope.ts";
import type { State } from "./state.ts";
import { located, warnOfStep } from "./step-warnings.ts";
import { fieldUnderControls, firstInventory, type StorageSetting } from "./storage.ts";
import { driestAfter, trappedVolume } from "./trapping.ts";

/** Empirical: a step that has been tried this often is given up. */
const MOST_TRIES = 30;

/** Takes coarse steps: the saturation by one of the methods, and then the pressure that goes with it. */
export class Stepper {
  readonly pressure: PressureStage;
  private readonly changes: readonly { readonly from: number }[];
  private readonly whole: Scope;
  private readonly tracers: TracerTransport | undefined;
  private readonly controller: Controller;
  /** The first step makes them, with its state's pore volumes. The first release enlarged some in its checkpoints. */
  private solvers: { readonly network: Network; readonly methods: Methods; readonly passes: StepPasses } | undefined;
  /** It is made by the first explicit step, and is null if no GPU can hold this model's state. */
  private residency: Residency | null | undefined;

  constructor(private readonly setting: RunSetting) {
    const { model, network } = setting;
    this.pressure = pressureStage(setting);
    this.changes = controlChanges(model).map((from) => ({ from }));
    this.whole = scopeOf(this.storageSetting);
    this.tracers = model.tracers && new TracerTransport(setting, model.tracers, this.pressure.law);
    this.controller = new Controller(model, methodsOf(model, network));
  }

  get storageSetting(): StorageSetting {
    return { ...this.setting, pressure: this.pressure };
  }

  /** The initial saturation, with the pressure solved from it. */
  async start(): Promise<State> {
    const { model, network, warnings } = this.setting;
    const { pressure } = this;
    const { volumes } = network;
    const saturation = new Float64Array(volumes.count + volumes.ghostCount);
    volumes.cell.forEach((cell, i) => (saturation[i] = model.initialSaturation[cell]));
    warnOfLeaks(model, network, saturation, warnings);
    const driest = hasHysteresis(model) ? saturation.slice(0, volumes.count) : undefined;
    if (driest) pressure.law.cells.curves?.turnAt(driest);

    const stepSize = model.time.step ?? firstStep(model.time.end);
    const { poreVolume } = volumes;
    const resting = { saturation, field: pressure.restingField(), poreVolume };
    this.manage({ ...resting, time: 0, controlsFrom: 0 });
    const field = await fieldUnderControls(
      this.storageSetting,
      { ...resting, inventory: firstInventory(pressure, resting) },
      0,
      stepSize,
    );
    const inventory = firstInventory(pressure, { saturation, field, poreVolume });
    warnOfPressures(this.storageSetting, { field, time: 0 }, warnings);
    const totals = openingTotals(network, { saturation, inventory });
    return {
      time: 0,
      steps: 0,
      outputs: 0,
      stepSize,
      controlsFrom: 0,
      poreVolume,
      saturation,
      driest,
      field,
      inventory,
      standings: pressure.terminals.manager?.standings,
      totals,
    };
  }

  /**
   * Takes one coarse step, which ends no later than `until`. One that fails, or is too inaccurate, is tried again shorter
   * or by another method. A GPU may keep the state that it returns, unless that is at an output or a change of controls.
   */
  async step(from: State, until = Infinity): Promise<{ state: State; record: StepRecord }> {
    const { model, work, warnings } = this.setting;
    const { network, methods, passes } = (this.solvers ??= this.solversFor(from));
    if (from.driest) this.pressure.law.cells.curves?.turnAt(from.driest);
    const begun = countBegun(this.changes, from.time);
    const isScheduled = this.changes[begun - 1]?.from === from.time;
    // A run can be resumed at its start, at an output or at a change of controls, so no solver carries anything past one.
    if (from.time === (model.time.outputs[from.outputs - 1] ?? 0) || isScheduled) this.reset();
    let state = await this.underPresentControls(from, isScheduled);
    const { manager } = this.scopeFor(state).pressure.terminals;
    const target = Math.min(model.time.outputs[state.outputs], this.changes[begun]?.from ?? Infinity, until);
    const remaining = target - state.time;
    // An automatic step ends near the time at which a well will close or be tested.
    const due = model.time.step === undefined ? (manager?.nextDecision(state.time) ?? Infinity) : Infinity;
    let horizon = Math.max(due - state.time, firstStep(model.time.end));
    const startingRates = (): Float64Array => {
      const { law } = this.pressure;
      law.pressTo(state.field.potential, state.saturation);
      const { field, saturation, stepSize } = state;
      return methods.explicit.rates(transportStep(network, field, 1, law.fluids), saturation, stepSize);
    };
    let control = state.control ?? {
      limits: {},
      lengths: {},
      costs: firstCosts(explicitCostRate(network, rateSums(network, startingRates()))),
    };
    const tried = new Set<Method>();
    // A limit that has rejected a try stays down, or two methods could lift each other's for ever.
    const ceilings: Partial<Record<Limit, number>> = {};
    let cause = "";
    let step = remaining;
    for (let tries = 0; tries < MOST_TRIES && state.time + step > state.time; tries++, work.rejectedSteps++) {
      const choice = this.controller.choose(control, remaining);
      const { method } = choice;
      step = evenStep(
        remaining,
        Math.min(choice.step, horizon, Math.max(state.stepSize, control.lengths[method] ?? 0)),
      );
      state = await (method === "explicit" ? this.onDevice(state) : this.fetch(state));
      const scope = this.scopeFor(state);
      scope.pressure.terminals.manager?.adopt(state.standings);
      if (cause && choice.step < Math.min(model.time.step ?? 0, remaining)) {
        warnings.add(`At ${duration(state.time)}, time.step had to be cut: ${cause}.`, "cut");
      }
      try {
        const attempt = await attemptStep(
          {
            ...scope,
            work,
            ...(state.resident && this.residency ? { passes: this.residency.passes } : { network, passes }),
          },
          state,
          control.costs,
          method,
          step,
        );
        const { limits, excessive, swinging } = this.controller.judge(control.limits, method, step, attempt.measures);
        control = { ...control, limits, costs: attempt.costs, method };
        tried.add(method);
        const isLast = model.time.step !== undefined && tried.has(this.controller.choose(control, remaining).method);
        if (excessive && !isLast) {
          cause = located(network, excessive, attempt);
          ceilings[excessive] = Math.min(step / 2, limits[excessive] ?? step);
          control = { ...control, limits: lowest(limits, ceilings) };
          continue;
        }
        const excess = excessive && { limit: excessive, safe: limits[excessive] ?? step };
        warnOfStep(this.setting, state, attempt, { choice, excess, swinging });
        const next = this.accept(
          state,
          attempt,
          { ...control, lengths: { ...control.lengths, [method]: step } },
          target,
        );
        if (next.state.time === target || attempt.isStale) next.state = await this.fetch(next.state);
        const isBackward = method === "implicit" || method === "coupled";
        return (
          this.tracers?.carryTo(next, { from: state, duration: step, outcome: attempt.outcome, isBackward }) ?? next
        );
      } catch (error) {
        if (!(error instanceof ConvergenceError)) throw error;
        cause = error.message;
        // The first step under new controls is a guess, which says nothing of one method against another.
        if (!state.history && model.time.step === undefined) horizon = step / 4;
        else control = { ...control, limits: { ...control.limits, [method]: step / 2 } };
      }
    }
    throw new RunError(`The step at ${duration(state.time)} failed even when cut to ${roughDuration(step)}: ${cause}.`);
  }

  /** The same state, with all its arrays on the host. The face law is left there. */
  async fetch(state: State): Promise<State> {
    if (!state.resident || !this.residency) return state;
    const whole = await this.residency.fetch(state);
    this.pressure.moveTo(whole.field.potential, whole.saturation);
    warnOfPressures(this.whole, whole, this.setting.warnings);
    return whole;
  }

  /** The same state, held by the GPU if there is one that can. */
  async onDevice(state: State): Promise<State> {
    const { setting, solvers, pressure } = this;
    if (state.resident || !solvers || setting.backend.kind !== "gpu") return state;
    if (this.residency === undefined) {
      const { residencyFor } = await import("./residency.ts");
      const { network, methods } = solvers;
      this.residency = residencyFor({ ...setting, network }, pressure, methods.explicit.substepRates) ?? null;
    }
    return this.residency?.load(state) ?? state;
  }

  private scopeFor({ resident }: Pick<State, "resident">): Scope {
    return resident && this.residency ? this.residency.rim : this.whole;
  }

  private solversFor({ poreVolume }: State): NonNullable<Stepper["solvers"]> {
    const network = this.setting.backend.algebra.host.keep(withPores(this.setting.network, poreVolume));
    const methods = new Methods({ ...this.setting, network }, this.pressure);
    return { network, methods, passes: new HostPasses({ ...this.storageSetting, network }, methods) };
  }

  private reset(): void {
    this.pressure.reset();
    this.solvers?.methods.reset();
    this.residency?.rim.pressure.reset();
  }

  /** Lets the manager of the wells, if there is one, decide on a state. True if it opened or closed anything. */
  private manage(
    state: Pick<State, "time" | "controlsFrom" | "saturation" | "field" | "standings" | "resident">,
  ): boolean {
    const { pressure } = this.scopeFor(state);
    const { manager } = pressure.terminals;
    if (!manager) return false;
    manager.adopt(state.standings);
    pressure.moveTo(state.field.potential, state.saturation);
    return manager.review(state, this.setting.warnings);
  }

  private async underPresentControls(from: State, isScheduled: boolean): Promise<State> {
    const { time } = from;
    const decider = this.scopeFor(from).pressure.terminals.manager;
    if (time === from.controlsFrom) {
      decider?.adopt(from.standings);
      return from;
    }
    if (this.manage(from)) this.reset();
    else if (!isScheduled) return decider ? { ...from, standings: decider.standings } : from;
    const state = await this.fetch(from);
    const { manager } = this.pressure.terminals;
    if (from.resident) manager?.adopt(decider?.standings);
    const { step, end } = this.setting.model.time;
    const saturation = state.saturation.slice();
    const stepSize = step ?? Math.min(state.stepSize, firstStep(end));
    const field = await fieldUnderControls(this.storageSetting, { ...state, saturation }, time, stepSize);
    const standings = manager?.standings;
    return {
      ...state,
      saturation,
      field,
      standings,
      stepSize,
      controlsFrom: time,
      history: undefined,
      control: undefined,
    };
  }

  private accept(
    state: State,
    attempt: Attempt,
    control: Control,
    target: number,
  ): { state: State; record: StepRecord } {
    const { model, warnings } = this.setting;
    const scope = this.scopeFor(state);
    const { law, terminals } = scope.pressure;
    const { step, outcome, field, inventory, history, inRock } = attempt;
    const { saturation } = outcome;
    const time = step === target - state.time ? target : state.time + step;
    const exchanged = exchange(scope.network, outcome.flow, step, outcome);
    const inPlace = sumOf(...inRock);
    const totals = totalsAfter(state.totals, exchanged, inPlace, attempt.saturationRange);
    // A step at most doubles, but one that only an output has shortened goes back to its length.
    const shortened = 2 * step > target - state.time;
    const stepSize = model.time.step ?? Math.max(2 * step, shortened ? state.stepSize : 0);
    const outputs = state.outputs + (time === model.time.outputs[state.outputs] ? 1 : 0);
    warnOfPressures(scope, { field, time }, warnings);
    for (const boundary of terminals.boundaries) boundary.warnOfInflow(field, state.time, warnings);
    const { meanPressure } = field;
    const { curves } = law.cells;
    const driest = driestAfter(state, saturation, curves);
    return {
      state: {
        ...state,
        time,
        steps: state.steps + 1,
        outputs,
        stepSize,
        saturation,
        driest,
        field,
        inventory,
        standings: terminals.manager?.standings,
        history,
        control,
        totals,
        resident: state.resident && { turn: state.resident.turn + 1, inRock },
      },
      record: {
        time,
        inPlace,
        injected: totals.injected,
        produced: totals.produced,
        rates: exchanged.net.map((net) => ({ wetting: net.wetting / step, nonwetting: net.nonwetting / step })),
        boundaryPressures: terminals.boundaries.map((boundary) => boundary.pressure(field, state.time)),
        wellPressures: terminals.wells.map((well) => well.pressure(field)),
        meanPressure,
        meanShrinkage: meanPressure === undefined ? undefined : law.fluids?.shrinkageAt(0, meanPressure),
        aquiferPressures: inventory?.influx.map((influx, k) => terminals.aquifers[k].pressure(influx)),
        inRock,
        trapped: driest && curves && trappedVolume({ ...state, saturation, inventory }, curves),
        monitors: scope.readMonitors?.(state, attempt),
        closedWells: terminals.manager?.closedWells(state.time),
        readings: scope.gauges?.read(state, attempt),
      },
    };
  }
}

function withPores(network: Network, poreVolume: Float64Array): Network {
  return { ...network, volumes: { ...network.volumes, poreVolume } };
}
