import type { Network } from "../compute/network.ts";
import type { CellProperties } from "../compute/properties.ts";
import type { Inventory } from "../equations/storage.ts";
import type { PressureField } from "../equations/pressure-field.ts";
import { FRACTION } from "../flux/sides.ts";
import { sumOfMagnitudes } from "../linalg/sparse.ts";
import type { Model } from "../model/model.ts";
import type { History, State } from "./state.ts";
import type { StorageSetting } from "./storage.ts";

/** What is kept of a step's storage. Single precision does for an estimate. */
export interface StorageHistory {
  /** Per volume, the share of its content in which the wetting phase displaced the other. */
  readonly displaced: Float32Array;
  /** Per volume, what its change in pressure stored, and then what each aquifer gave, in m³. */
  readonly stored: Float32Array;
}

/** Empirical: a transient counts until it has fallen to this share of all that the pressure has stored. */
const SETTLED_SHARE = 0.01;

/** Derived: what the pressure solves leave of a content, over that share. */
const ROUNDING = 1e-6;

/** Empirical: soon after a change of controls, errors count as at this share of the time between outputs. */
const EARLIEST_SHARE = 1 / 3;

/** Sums over what a step has stored, in m³. */
export interface StoredSums {
  /** Σ|ΔS| and Σ|ΔS − ΔS_old·Δt/Δt_old| */
  readonly own: number;
  readonly missed: number;
  /** What the pressure has stored since the start, and all that the model holds. */
  readonly sinceStart: number;
  readonly content: number;
}

/**
 * What backward Euler misses of the curvature in what is stored, Σ|ΔS − ΔS_old·Δt/Δt_old|·Δt/(Δt + Δt_old), over what
 * has been stored and exchanged since the controls changed.
 */
export function storageError(
  { time }: Model,
  state: State,
  field: PressureField,
  step: number,
  { own, missed, sinceStart, content }: StoredSums,
): number {
  // A first step counts all that it stores as an error. That is a fair guide to its length, but no cause for a warning.
  if (!state.history && time.step !== undefined) return 0;
  const ratio = step / (state.history?.step ?? step);
  const moved = (sumOfMagnitudes(field.portFlux) * step) / 2 + own;
  const interval = time.outputs[state.outputs] - (time.outputs[state.outputs - 1] ?? 0);
  const horizon = Math.max(state.time + step - state.controlsFrom, EARLIEST_SHARE * interval);
  return (
    (missed * ratio) / (1 + ratio) / ((moved * horizon) / step + SETTLED_SHARE * (sinceStart + ROUNDING * content))
  );
}

/** The first two of the sums, for a step that follows the `last`. */
export function storedChanges(stored: Float32Array, step: number, last?: History): Pick<StoredSums, "own" | "missed"> {
  const own = distanceFrom(stored, stored, 0);
  return { own, missed: last?.storage ? distanceFrom(stored, last.storage.stored, step / last.step) : own };
}

/** What each aquifer gave in a step, in m³. */
export function aquiferVolumes([before, after]: readonly [Inventory, Inventory]): number[] {
  return after.influx.map((influx, k) => influx - before.influx[k]);
}

/** What a step stored. The pressure stage must have just solved `field`. */
export function storedInStep(
  { model, network, pressure }: StorageSetting,
  state: State,
  [before, after]: readonly [Inventory, Inventory],
  field: PressureField,
  step: number,
): { sums: StoredSums; history: StorageHistory } {
  const conductance = pressure.storage?.conductance ?? new Float64Array(network.volumes.count);
  const stored = new Float32Array(conductance.length + after.influx.length);
  writeStored(stored, conductance, step, state.field.potential, field.potential);
  stored.set(aquiferVolumes([before, after]), conductance.length);
  const sums = {
    ...storedChanges(stored, step, state.history),
    sinceStart: step * storedSinceStart(model, network, conductance, field.potential),
    content: sumOfMagnitudes(after.content),
  };
  return { sums, history: { displaced: displacedShares(before, after, pressure.law.cells), stored } };
}

function writeStored(
  stored: Float32Array,
  conductance: Float64Array,
  step: number,
  from: Float64Array,
  to: Float64Array,
): void {
  for (let i = 0; i < conductance.length; i++) stored[i] = conductance[i] * step * (to[i] - from[i]);
}

/** Σ conductance·|x − x at the start|, in m³/s. */
function storedSinceStart(
  { initialPressure, fluids }: Model,
  { volumes: { cell, gravityPotential } }: Network,
  conductance: Float64Array,
  potential: Float64Array,
): number {
  const { density } = fluids.wetting;
  let sum = 0;
  for (let i = 0; i < conductance.length; i++) {
    const first = (initialPressure ? initialPressure[cell[i]] : 0) - density * gravityPotential[i];
    sum += conductance[i] * Math.abs(potential[i] - first);
  }
  return sum;
}

/** Σ|x − scale·y| */
function distanceFrom(x: Float32Array, y: Float32Array, scale: number): number {
  let sum = 0;
  for (let i = 0; i < x.length; i++) sum += Math.abs(x[i] - scale * y[i]);
  return sum;
}

function displacedShares(
  { content: before, share: shareBefore }: Inventory,
  { content, share }: Inventory,
  cells: CellProperties,
): Float32Array {
  const displaced = new Float32Array(content.length);
  for (let i = 0; i < displaced.length; i++) {
    const grown = content[i] / before[i];
    displaced[i] = grown * share[i] - shareBefore[i] - (grown - 1) * cells.of(i, FRACTION);
  }
  return displaced;
}
