// One side of a face is an array and the offset of its properties there. Slopes in s have the same layout.
import { fractionalFlow } from "../physics/mobility.ts";
import { clamped, truncated } from "./lanes.ts";
import type { int } from "../physics/integers.ts";

/** The offsets of f, λw, λn, pc, α and χ. A kernel that needs only the first few keeps only those. */
export const FRACTION: int = 0;
export const WETTING: int = 1;
export const NONWETTING: int = 2;
export const CAPILLARY: int = 3;
export const KIRCHHOFF: int = 4;
export const GLOBAL_EXCESS: int = 5;
export const SIDE_STRIDE: int = 6;

/** A row of a packed table has s, the inverse of its distance to the next row, and then a side's values from λw on. */
export const ROW_LENGTH: int = 7;

/** From the start of a row to its side, and to that of the next. */
const LOW: int = 1;
const HIGH: int = 8;

/** The row at or below a saturation. `values` and `index` are those of a `PropertyTable`. */
export function rowAt(values: Float64Array, index: Int32Array, rock: int, saturation: number): int {
  const position = clamped((saturation - values[3 * rock]) * values[3 * rock + 1], values[3 * rock + 2]);
  let row = index[index[rock] + truncated(position)];
  while (saturation >= values[row + ROW_LENGTH]) row += ROW_LENGTH;
  return row;
}

function between(low: number, high: number, share: number): number {
  return low + share * (high - low);
}

/** One property at a saturation within a row. */
export function columnAt(values: Float64Array, row: int, property: int, saturation: number): number {
  const share = clamped((saturation - values[row]) * values[row + 1], 1);
  return between(values[row + property + LOW], values[row + property + HIGH], share);
}

/** Writes the first `stride` properties at a saturation to `target[to]` on, with factors on pc and on the mobilities. Returns the row. */
export function lookUpAt(
  target: Float64Array,
  to: int,
  values: Float64Array,
  index: Int32Array,
  stride: int,
  rock: int,
  saturation: number,
  capillaryScale: number,
  wettingWeight: number = 1,
  nonwettingWeight: number = 1,
): int {
  const row = rowAt(values, index, rock, saturation);
  const share = clamped((saturation - values[row]) * values[row + 1], 1);
  const wetting = wettingWeight * between(values[row + LOW + WETTING], values[row + HIGH + WETTING], share);
  const nonwetting = nonwettingWeight * between(values[row + LOW + NONWETTING], values[row + HIGH + NONWETTING], share);
  target[to + FRACTION] = fractionalFlow(wetting, nonwetting);
  if (stride <= WETTING) return row;
  target[to + WETTING] = wetting;
  target[to + NONWETTING] = nonwetting;
  target[to + CAPILLARY] =
    capillaryScale * between(values[row + LOW + CAPILLARY], values[row + HIGH + CAPILLARY], share);
  if (stride <= KIRCHHOFF) return row;
  target[to + KIRCHHOFF] =
    capillaryScale * between(values[row + LOW + KIRCHHOFF], values[row + HIGH + KIRCHHOFF], share);
  target[to + GLOBAL_EXCESS] =
    capillaryScale * between(values[row + LOW + GLOBAL_EXCESS], values[row + HIGH + GLOBAL_EXCESS], share);
  return row;
}
