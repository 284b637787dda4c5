// How a model with storage begins a step. Its flux depends on the step's length, so the pressure is solved before the
// transport as well as after it, unless too little is stored for that to matter.
import { compiled } from "../compute/host.ts";
import type { FluidFactors } from "../compute/fluid-factors.ts";
import type { Network } from "../compute/network.ts";
import { netInflow } from "../discretization/darcy.ts";
import { hydrocarbonPressure } from "../equations/mean-pressure.ts";
import type { PortFlow, PressureField } from "../equations/pressure-field.ts";
import type { Inventory, StorageStep } from "../equations/storage.ts";
import { distance, sumOfMagnitudes } from "../linalg/sparse.ts";
import { shareOf } from "../physics/share.ts";
import { withinRange } from "../solve/bounds.ts";
import type { PressureStage } from "../solve/pressure.ts";
import { STORAGE_TOLERANCE } from "../solve/storage-equation.ts";
import { isExtrapolated, predictedFlow } from "./extrapolation.ts";
import type { Method, RunSetting } from "./methods.ts";
import type { History, State } from "./state.ts";
import type { int } from "../physics/integers.ts";

export interface StorageSetting extends Pick<RunSetting, "model" | "network"> {
  readonly pressure: PressureStage;
}

/** What a method starts from. */
export interface Opening {
  /** A solved field, and the saturation that it was solved for. */
  readonly field: PressureField;
  readonly saturation: Float64Array;
  /** The total flux that a sequential step freezes. */
  readonly flow: PortFlow;
  readonly storage?: StorageStep;
}

type Standing = Pick<State, "saturation" | "field" | "poreVolume" | "inventory">;

/** The wetting shares of a saturation, for the fluids as they stand. */
export function sharesOf({ law: { fluids, network, cells } }: PressureStage, saturation: Float64Array): Float64Array {
  const share = saturation.slice(0, network.volumes.count);
  if (fluids) cells.host.inParallel(turnToShares, share.length, share, fluids);
  return share;
}

function turnToShares(first: int, end: int, values: Float64Array, fluids: FluidFactors): void {
  for (let i = first; i < end; i++) values[i] = shareOf(values[i], fluids.ratio(i));
}

/** What fills the pores at a state's pressure, in m³. The fluids must stand at that state. */
function fillings({ storage }: PressureStage, { field, poreVolume }: Standing, share: Float64Array): Float64Array {
  return storage?.contents(field.potential, poreVolume, share) ?? new Float64Array(share.length);
}

/** What a model with storage holds at the start. */
export function firstInventory(pressure: PressureStage, state: Standing): Inventory | undefined {
  if (!pressure.storage) return undefined;
  pressure.moveTo(state.field.potential, state.saturation);
  const share = sharesOf(pressure, state.saturation);
  return { share, content: fillings(pressure, state, share), influx: pressure.terminals.aquifers.map(() => 0) };
}

/**
 * A sequential step leaves a misfit between what a volume holds and its `filling`. The next step removes the share
 * `removed` of it, and takes the pores to be larger by the rest. The filling is overwritten.
 */
function storageStep(
  pressure: PressureStage,
  { poreVolume, field }: Standing,
  start: Inventory,
  filling: Float64Array,
  removed: number,
  duration: number,
): StorageStep {
  pressure.law.cells.host.inParallel(keepMisfits, filling.length, filling, poreVolume, start.content, removed);
  return { duration, start, poreVolume: filling, meanPressure: field.meanPressure };
}

function keepMisfits(
  first: int,
  end: int,
  filling: Float64Array,
  pores: Float64Array,
  content: Float64Array,
  removed: number,
): void {
  for (let i = first; i < end; i++) filling[i] = pores[i] * (removed + ((1 - removed) * content[i]) / filling[i]);
}

/** The field under the controls that hold from `time` on. With storage its pressure stays, and its flux is a step's. */
export async function fieldUnderControls(
  { model, network, pressure }: StorageSetting,
  state: Standing,
  time: number,
  step: number,
): Promise<PressureField> {
  const { saturation, field, inventory } = state;
  const request = { time, step, origin: "other controls" } as const;
  if (!inventory) return pressure.solve(saturation, field, request);
  const { potential } = field;
  pressure.moveTo(potential, saturation);
  const meanPressure = model.deck && hydrocarbonPressure(model, network, pressure.law.cells, saturation, potential);
  const filling = fillings(pressure, state, inventory.share);
  const storage = { ...storageStep(pressure, state, inventory, filling, 0, step), meanPressure, end: inventory };
  return { ...(await pressure.solve(saturation, field, { ...request, storage })), potential, meanPressure };
}

/** What a flux would store over a step, and the misfit so far, in m³. */
function unsettledVolume(
  { network, pressure }: StorageSetting,
  flow: PortFlow,
  { content }: Inventory,
  filling: Float64Array,
  step: number,
): number {
  const stored = new Float64Array(content.length);
  netInflow(stored, network, flow, pressure.law.cells.host);
  return sumOfMagnitudes(stored) * step + distance(content, filling);
}

/** The share of the misfit that a step removes. It goes no faster than it arose, or a shorter step would err more. */
export function removedShare(step: number, history?: History): number {
  return Math.min(1, step / (history?.step ?? step));
}

/** How much of the last step's change in saturation takes the mobilities to the middle of this one. */
export function midstepShare(network: Network, step: number, history?: History): number {
  return isExtrapolated(network, history) ? Math.min(1, step / history.step / 2) : 0;
}

/**
 * Leaves compressible fluids at the pressure that the step's transport is to take. For a state that has only the rim,
 * `unsettled` stands in for `unsettledVolume`.
 */
export async function openStep(
  setting: StorageSetting,
  state: State,
  method: Method,
  step: number,
  unsettled?: (flow: PortFlow) => Promise<number>,
): Promise<Opening> {
  const { model, network, pressure } = setting;
  const { field, inventory, history, time } = state;
  const flow = method === "coupled" ? field : predictedFlow(model, network, state, step);
  if (!inventory) return { field, saturation: state.saturation, flow };

  pressure.law.pressTo(field.potential, state.saturation);
  const filling = fillings(pressure, state, inventory.share);
  const isSteady = method !== "coupled" && history !== undefined && inventory.influx.length === 0;
  const storesLittle = async (): Promise<boolean> =>
    ((await unsettled?.(flow)) ?? unsettledVolume(setting, flow, inventory, filling, step)) <=
    STORAGE_TOLERANCE * sumOfMagnitudes(flow.portFlux) * step;
  if (isSteady && (await storesLittle())) {
    return {
      field,
      saturation: state.saturation,
      flow,
      storage: storageStep(pressure, state, inventory, filling, 0, step),
    };
  }

  const reach = history ? step / history.step : 1;
  const { fluids, cells } = pressure.law;
  const firstRatio = new Float64Array(filling.length).fill(1);
  if (fluids) cells.host.inParallel(writeRatios, firstRatio.length, firstRatio, fluids);
  const storage = {
    ...storageStep(pressure, state, inventory, filling, removedShare(step, history), step),
    firstRatio,
  };
  // The phases take different room, so their displacement goes on to the step's end, and the mobilities to its middle.
  const change = history?.storage?.displaced;
  const share = inventory.share.slice();
  cells.host.inParallel(displaceShares, share.length, share, change, reach);
  const saturation = state.saturation.slice();
  const ahead = method === "coupled" ? 0 : midstepShare(network, step, history);
  if (history && ahead > 0)
    cells.host.inParallel(carrySaturations, share.length, saturation, history.saturationChange, ahead, network);
  const solved = await pressure.solve(saturation, field, {
    time,
    step,
    origin: state.saturation,
    expectedChange: model.time.step === undefined ? history?.fluxChange : 0,
    baseline: history?.flow.flux,
    storage: { ...storage, end: { content: inventory.content, share } },
  });
  return { field: solved, saturation, flow: solved, storage };
}

function writeRatios(first: int, end: int, ratios: Float64Array, fluids: FluidFactors): void {
  for (let i = first; i < end; i++) ratios[i] = fluids.ratio(i);
}

function displaceShares(
  first: int,
  end: int,
  share: Float64Array,
  change: Float32Array | undefined,
  reach: number,
): void {
  for (let i = first; i < end; i++) share[i] = Math.max(0, Math.min(1, share[i] + (change ? reach * change[i] : 0)));
}

function carrySaturations(
  first: int,
  end: int,
  saturation: Float64Array,
  change: Float64Array,
  reach: number,
  network: Network,
): void {
  for (let i = first; i < end; i++)
    saturation[i] = withinRange(network, i, saturation[i], saturation[i] + reach * change[i]);
}

compiled({ turnToShares, keepMisfits, writeRatios, displaceShares, carrySaturations });
