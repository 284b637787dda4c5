// The loops over connections in one explicit substep. `ends` has the two volumes of each connection, and `gain` the wetting volume that
// each volume has received since its last update. `span` is the time covered, in s.
import {
  balancedAtTotal,
  blendedBetween,
  FACE_NONWETTING,
  FACE_WETTING,
  godunovAtTotal,
  PEAK_FRACTION,
  RECORD_STRIDE,
  UPWINDED_A,
  upwindAtTotal,
} from "../../../flux/at-total.ts";
import { kirchhoffFlux } from "../../../flux/formulas.ts";
import type { int } from "../../../physics/integers.ts";
import { KIRCHHOFF, SIDE_STRIDE } from "../../../flux/sides.ts";
import { compiled } from "../../../compute/host.ts";

/**
 * Connections with neither gravity nor capillarity, listed upstream end first, where F = |u|·f(upstream).
 * That end needs no entry, since F − u·f(s) vanishes there. `properties` has `stride` values per volume.
 */
export function crossPlain(
  first: int,
  end: int,
  span: number,
  ends: Int32Array,
  rates: Float64Array,
  properties: Float64Array,
  gain: Float64Array,
  stride: int,
): void {
  for (let k = first; k < end; k++) gain[ends[2 * k + 1]] += span * rates[k] * properties[stride * ends[2 * k]];
}

function pass(gain: Float64Array, from: int, to: int, volume: number): void {
  gain[from] -= volume;
  gain[to] += volume;
}

/** Level connections under the balanced or Godunov flux, listed upstream end first, with |u| and T for each. */
export function crossLevel(
  first: int,
  end: int,
  span: number,
  ends: Int32Array,
  records: Float64Array,
  properties: Float64Array,
  gain: Float64Array,
): void {
  for (let k = first; k < end; k++) {
    const a = ends[2 * k];
    const b = ends[2 * k + 1];
    const flux =
      records[2 * k] * properties[SIDE_STRIDE * a] +
      kirchhoffFlux(
        records[2 * k + 1],
        properties[SIDE_STRIDE * a + KIRCHHOFF],
        properties[SIDE_STRIDE * b + KIRCHHOFF],
      );
    pass(gain, a, b, span * flux);
  }
}

// One loop per law, since WebAssembly inlines only a call that it can name. Only the records that need their ends have them.
export function crossGodunov(
  first: int,
  end: int,
  span: number,
  ends: Int32Array,
  records: Float64Array,
  properties: Float64Array,
  gain: Float64Array,
  stride: int,
): void {
  for (let k = first; k < end; k++) {
    const a = ends[2 * k];
    const b = ends[2 * k + 1];
    pass(gain, a, b, span * godunovAtTotal(records, UPWINDED_A * k, properties, stride * a, stride * b));
  }
}

export function crossBalanced(
  first: int,
  end: int,
  span: number,
  ends: Int32Array,
  records: Float64Array,
  properties: Float64Array,
  gain: Float64Array,
  stride: int,
): void {
  for (let k = first; k < end; k++) {
    const a = ends[2 * k];
    const b = ends[2 * k + 1];
    pass(gain, a, b, span * balancedAtTotal(records, PEAK_FRACTION * k, properties, stride * a, stride * b, 1, 1));
  }
}

export function crossWeighted(
  first: int,
  end: int,
  span: number,
  ends: Int32Array,
  records: Float64Array,
  properties: Float64Array,
  gain: Float64Array,
  stride: int,
): void {
  for (let k = first; k < end; k++) {
    const a = ends[2 * k];
    const b = ends[2 * k + 1];
    const at = UPWINDED_A * k;
    const wetting = records[at + FACE_WETTING];
    const nonwetting = records[at + FACE_NONWETTING];
    pass(gain, a, b, span * balancedAtTotal(records, at, properties, stride * a, stride * b, wetting, nonwetting));
  }
}

export function crossBlended(
  first: int,
  end: int,
  span: number,
  ends: Int32Array,
  records: Float64Array,
  properties: Float64Array,
  gain: Float64Array,
  stride: int,
): void {
  for (let k = first; k < end; k++) {
    const a = ends[2 * k];
    const b = ends[2 * k + 1];
    pass(gain, a, b, span * blendedBetween(records, RECORD_STRIDE * k, properties, stride * a, stride * b));
  }
}

export function crossUpwind(
  first: int,
  end: int,
  span: number,
  ends: Int32Array,
  records: Float64Array,
  properties: Float64Array,
  gain: Float64Array,
  stride: int,
): void {
  for (let k = first; k < end; k++) {
    const a = ends[2 * k];
    const b = ends[2 * k + 1];
    pass(gain, a, b, span * upwindAtTotal(records, PEAK_FRACTION * k, properties, stride * a, stride * b));
  }
}

compiled({ crossPlain, crossLevel, crossGodunov, crossBalanced, crossWeighted, crossBlended, crossUpwind });
