// The loops that second-order transport adds or replaces. Each connection's record ends with its stencils.
import { blendedAtTotal, godunovBetween, RECORD_STRIDE } from "../../../flux/at-total.ts";
import type { int } from "../../../physics/integers.ts";
import {
  OF_FRACTION,
  OF_MOBILITY,
  onFace,
  PRESENT,
  setTrend,
  stencilLength,
  TREND_STRIDE,
} from "../../../flux/reconstruction.ts";
import { NONWETTING, SIDE_STRIDE, WETTING } from "../../../flux/sides.ts";
import { compiled } from "../../../compute/host.ts";

/** Adds |u|·δf on connections without gravity, listed upstream end first, with |u| and that end's stencil. */
export function crossRise(
  first: int,
  end: int,
  span: number,
  ends: Int32Array,
  records: Float64Array,
  _properties: Float64Array,
  gain: Float64Array,
  trends: Float64Array,
  width: int,
): void {
  for (let k = first; k < end; k++) {
    const a = ends[2 * k];
    const b = ends[2 * k + 1];
    const at = (1 + stencilLength(width)) * k;
    const volume =
      span *
      records[at] *
      (onFace(trends, records, at + 1, width, a, b, OF_FRACTION) - trends[TREND_STRIDE * a + PRESENT]);
    gain[a] -= volume;
    gain[b] += volume;
  }
}

/** The whole law, between the reconstructed mobilities of both sides. `isGodunov` is 0 or 1. */
export function crossReconstructed(
  first: int,
  end: int,
  span: number,
  ends: Int32Array,
  records: Float64Array,
  properties: Float64Array,
  gain: Float64Array,
  trends: Float64Array,
  width: int,
  isGodunov: int,
): void {
  for (let k = first; k < end; k++) {
    const i = ends[2 * k];
    const j = ends[2 * k + 1];
    const a = SIDE_STRIDE * i;
    const b = SIDE_STRIDE * j;
    const at = (RECORD_STRIDE + 2 * stencilLength(width)) * k;
    const ofA = at + RECORD_STRIDE;
    const ofB = ofA + stencilLength(width);
    const fractionA = onFace(trends, records, ofA, width, i, j, OF_FRACTION);
    const mobilityA = onFace(trends, records, ofA, width, i, j, OF_MOBILITY);
    const fractionB = onFace(trends, records, ofB, width, j, i, OF_FRACTION);
    const mobilityB = onFace(trends, records, ofB, width, j, i, OF_MOBILITY);
    const nonwettingA = (1 - fractionA) * mobilityA;
    const nonwettingB = (1 - fractionB) * mobilityB;
    const flux =
      isGodunov > 0
        ? godunovBetween(records, at, properties, a, b, fractionA, nonwettingA, fractionB, nonwettingB)
        : blendedAtTotal(
            records,
            at,
            properties,
            a,
            b,
            fractionA * mobilityA,
            nonwettingA,
            fractionB * mobilityB,
            nonwettingB,
          );
    gain[i] -= span * flux;
    gain[j] += span * flux;
  }
}

/** Expects the last substep's change to go on, as Adams and Bashforth do. Properties with f alone have no λ. */
export function followTrends(
  first: int,
  end: int,
  _span: number,
  labels: Int32Array,
  properties: Float64Array,
  trends: Float64Array,
  stride: int,
): void {
  for (let k = first; k < end; k++) {
    const i = labels[2 * k];
    const f = properties[stride * i];
    const mobility: number =
      stride > WETTING ? properties[stride * i + WETTING] + properties[stride * i + NONWETTING] : 0;
    const last = TREND_STRIDE * i + PRESENT;
    setTrend(
      trends,
      TREND_STRIDE * i,
      f,
      mobility,
      f - trends[last + OF_FRACTION],
      mobility - trends[last + OF_MOBILITY],
    );
  }
}

compiled({ crossRise, crossReconstructed, followTrends });
