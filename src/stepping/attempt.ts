import { RunError } from "../diagnostics/errors.ts";
import { duration } from "../diagnostics/wording.ts";
import { exchange, type PhasePair } from "../equations/port-exchange.ts";
import type { PressureField } from "../equations/pressure-field.ts";
import type { Inventory } from "../equations/storage.ts";
import type { SubstepRange } from "../solve/explicit.ts";
import { type PressureStage, TOLERANCE } from "../solve/pressure.ts";
import { fewestSubsteps, type Measures } from "./controller.ts";
import { affordableUpdates, type Costs, costsAfter, newtonCost, pressureCost } from "./cost.ts";
import { fluxChange } from "./errors.ts";
import { EXTRAPOLATED_WEIGHT, isExtrapolated, TRENDING } from "./extrapolation.ts";
import { limitMiss } from "./limit-miss.ts";
import type { Method, MethodOutcome, RunSetting } from "./methods.ts";
import type { History, State } from "./state.ts";
import { storageError, type StorageHistory, type StoredSums } from "./storage-error.ts";
import { type Opening, sharesOf } from "./storage.ts";

/** A step whose saturation and pressure have been computed. */
export interface Solved {
  readonly step: number;
  readonly outcome: MethodOutcome;
  readonly saturationChange: Float64Array;
  readonly field: PressureField;
  readonly inventory?: Inventory;
}

/** What is summed over the whole model after a step. */
export interface Survey extends Pick<Measures, "euler" | "reversal" | "splitting"> {
  /** In m³. */
  readonly pores: number;
  /** As in `History`. */
  readonly fluxChange: number;
  readonly trend: number;
  readonly stored?: { readonly sums: StoredSums; readonly history: StorageHistory };
  readonly explicitRate: number;
  readonly inRock: readonly PhasePair[];
  readonly saturationRange: readonly [number, number];
  /** Whether the device that holds the state needs the host to set it up anew. */
  readonly isStale?: boolean;
}

/** The parts of a step that pass over every volume: on the host, or on a device that holds the state. */
export interface StepPasses {
  open(state: State, method: Method, step: number): Promise<Opening>;
  advance(method: Method, state: State, opening: Opening, step: number, range: SubstepRange): Promise<MethodOutcome>;
  survey(state: State, solved: Solved): Promise<Survey>;
}

/** A coarse step that has been computed but not yet accepted. */
export interface Attempt extends Solved, Pick<Survey, "inRock" | "saturationRange" | "isStale"> {
  readonly history: History;
  readonly measures: Measures;
  readonly costs: Costs;
}

export interface AttemptSetting extends Pick<RunSetting, "model" | "network" | "work"> {
  readonly passes: StepPasses;
  readonly pressure: PressureStage;
}

/** Takes a step by one method, solves the pressure at its end, and measures its errors and its cost. */
export async function attemptStep(
  setting: AttemptSetting,
  state: State,
  known: Costs,
  method: Method,
  step: number,
): Promise<Attempt> {
  const { model, network, passes, pressure, work } = setting;
  const { time, history: last } = state;
  const atStart = { ...work };
  const opening = await passes.open(state, method, step);
  const outcome = await passes.advance(method, state, opening, step, {
    fewest: fewestSubsteps(model, step, method === "explicit" ? last : undefined),
    affordable: opening.storage && affordableUpdates(known, step),
  });
  const { saturation, flow } = outcome;
  const saturationChange = changeIn(setting, state, saturation);
  const exchanged = exchange(network, flow, step, outcome);
  const inventory = outcome.storage && {
    content: outcome.storage.endContent,
    share: sharesOf(pressure, saturation),
    influx: pressure.terminals.aquifers.map(
      ({ index }, k) => (state.inventory?.influx[k] ?? 0) + exchanged.net[index].wetting,
    ),
  };
  const storage = opening.storage && inventory && { ...opening.storage, end: inventory };
  const field = await (outcome.field
    ? pressure.solve(saturation, outcome.field, { time, step, origin: "this saturation", storage })
    : pressure.solve(saturation, opening.field, {
        time,
        step,
        origin: opening.saturation,
        baseline: state.field.flux,
        storage,
        expectedChange: model.time.step === undefined ? last?.fluxChange : 0,
      }));

  const solved = { step, outcome, saturationChange, field, inventory };
  const survey = await passes.survey(state, solved);
  const { pores, fluxChange: change, trend, stored, inRock, saturationRange, isStale } = survey;
  const miss = limitMiss(model, pressure.terminals, [opening.field, field], { time, step, pores }, exchanged);
  // Changes near the tolerance of the pressure solve are its noise.
  const noise = 100 * TOLERANCE;
  const grows = last && trend > TRENDING && last.fluxChange > noise;
  const leastRate = Math.min(last?.leastRate ?? Infinity, Math.max(noise, change) / step);
  // A coupled step holds the wells' modes and limits fixed, and the mixed elements' part of each drop.
  const [ending, used] = network.twoPoint ? [field.portFlux, flow.portFlux] : [field.flux, flow.flux];
  const measures: Measures = {
    fluxChange: (isExtrapolated(network, last) ? EXTRAPOLATED_WEIGHT : 1) * change,
    growth: grows ? Math.log((change * last.step) / (last.fluxChange * step)) : 0,
    amplification: change / step / leastRate,
    swings: trend < 0 && change > noise,
    lag: outcome.field ? fluxChange(ending, used, pores, step) : 0,
    miss,
    euler: survey.euler,
    reversal: survey.reversal,
    storage: stored && storageError(model, state, field, step, stored.sums),
    splitting: survey.splitting,
    recovered: exchanged.produced.nonwetting / pores,
    stepLimit: outcome.stepLimit,
  };
  const costs = {
    ...costsAfter(
      known,
      method,
      newtonCost(atStart, work, method === "coupled") + (outcome.field ? pressureCost(atStart, work) : 0),
    ),
    pressure: outcome.field ? known.pressure : (known.pressure + pressureCost(atStart, work)) / 2,
    explicitRate: survey.explicitRate,
  };
  const { flux, portFlux, wellModes } = state.field;
  const history = {
    step,
    flow: { flux, portFlux },
    wellModes,
    trend,
    fluxChange: change,
    leastRate,
    saturationChange,
    eulerError: measures.euler.mean,
    storage: stored?.history,
  };
  return { ...solved, inRock, saturationRange, isStale, history, measures, costs };
}

function changeIn(
  { network }: AttemptSetting,
  { saturation: before, time }: State,
  saturation: Float64Array,
): Float64Array {
  const { cell } = network.volumes;
  const change = new Float64Array(cell.length);
  for (let i = 0; i < change.length; i++) {
    change[i] = saturation[i] - before[i];
    if (Number.isFinite(change[i])) continue;
    throw new RunError(`The saturation of cell ${cell[i] + 1} is not finite after the step at ${duration(time)}.`);
  }
  return change;
}
