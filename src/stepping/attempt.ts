import { RunError } from "../diagnostics/errors.ts";
import { duration } from "../diagnostics/wording.ts";
import { exchange, transportStep } from "../equations/port-exchange.ts";
import type { PressureField } from "../equations/pressure-field.ts";
import type { Inventory } from "../equations/storage.ts";
import { sumOfMagnitudes } from "../linalg/sparse.ts";
import { type PressureStage, TOLERANCE } from "../solve/pressure.ts";
import { fewestSubsteps, type Measures } from "./controller.ts";
import { affordableUpdates, type Costs, costsAfter, explicitCostRate, newtonCost, pressureCost } from "./cost.ts";
import { eulerError, fluxChange, missedReversal, splittingError } from "./errors.ts";
import { EXTRAPOLATED_WEIGHT, isExtrapolated, trendOf, TRENDING } from "./extrapolation.ts";
import { limitMiss } from "./limit-miss.ts";
import type { Method, MethodOutcome, Methods, RunSetting } from "./methods.ts";
import type { History, State } from "./state.ts";
import { storageError } from "./storage-error.ts";
import { openStep, sharesOf } from "./storage.ts";

/** A coarse step that has been computed but not yet accepted. */
export interface Attempt {
  readonly outcome: MethodOutcome;
  readonly field: PressureField;
  readonly inventory?: Inventory;
  readonly history: History;
  readonly measures: Measures;
  readonly costs: Costs;
}

export interface AttemptSetting extends RunSetting {
  readonly methods: Methods;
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
  const { model, network, methods, pressure, work } = setting;
  const { time, history: last, poreVolume } = state;
  const atStart = { ...work };
  const opening = await openStep(setting, state, method, step);
  const outcome = await methods.advance(method, state, opening, step, {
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

  const pores = sumOfMagnitudes(poreVolume);
  const { fluids } = pressure.law;
  const ending = transportStep(network, field, step, fluids);
  const change = fluxChange(field.flux, state.field.flux, pores, step);
  const trend = last ? trendOf(last.flow.flux, state.field.flux, field.flux) : 0;
  const miss = limitMiss(model, pressure.terminals, [opening.field, field], { time, step, pores }, exchanged);
  const stored =
    state.inventory && inventory && storageError(setting, state, [state.inventory, inventory], field, step);
  // Changes near the tolerance of the pressure solve are its noise.
  const noise = 100 * TOLERANCE;
  const grows = last && trend > TRENDING && last.fluxChange > noise;
  const leastRate = Math.min(last?.leastRate ?? Infinity, Math.max(noise, change) / step);
  // A coupled step holds the wells' modes and limits fixed, and the mixed elements' part of each drop.
  const [solved, used] = network.twoPoint ? [field.portFlux, flow.portFlux] : [field.flux, flow.flux];
  const measures: Measures = {
    fluxChange: (isExtrapolated(network, last) ? EXTRAPOLATED_WEIGHT : 1) * change,
    growth: grows ? Math.log((change * last.step) / (last.fluxChange * step)) : 0,
    amplification: change / step / leastRate,
    swings: trend < 0,
    lag: outcome.field ? fluxChange(solved, used, pores, step) : 0,
    miss,
    euler: eulerError(saturationChange, step, poreVolume, last),
    reversal: missedReversal(state, saturationChange, step),
    storage: stored?.error,
    splitting: outcome.field
      ? undefined
      : splittingError(
          network,
          methods.residual,
          [transportStep(network, flow, step, fluids), ending],
          saturation,
          saturationChange,
          field.portFlux,
        ),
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
    explicitRate: explicitCostRate(network, outcome.rate ?? methods.explicit.rates(ending, saturation)),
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
  return { outcome, field, inventory, history, measures, costs };
}

function changeIn(
  { network }: RunSetting,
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
