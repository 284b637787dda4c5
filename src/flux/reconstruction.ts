// Second-order transport: f and λ = λw + λn on a face, in the middle of a substep. Each volume's values are first carried
// to that time, and then along a limited slope. shaders/reconstruction.wgsl has the same names.
import { truncated } from "./lanes.ts";
import type { int } from "../physics/integers.ts";

/** Per volume: f and λ as they are expected in half a substep, and then as they stand. */
export const TREND_STRIDE: int = 4;
export const OF_FRACTION: int = 0;
export const OF_MOBILITY: int = 1;
export const PRESENT: int = 2;

/**
 * A stencil has the distance ahead over that behind, the share ξ of the way to the next volume at which the face lies,
 * and then `width` pairs of a volume behind and its weight.
 */
export function stencilLength(width: int): int {
  return 2 + 2 * width;
}

function within(value: number, room: number): number {
  return value > room ? room : value < -room ? -room : value;
}

/**
 * 2·Δ⁻·Δ⁺/(Δ⁻ + Δ⁺): van Leer, J. Comput. Phys. 14 (1974) 361. A limiter that steepens much more would raise
 * the shock of a Buckley-Leverett front above Welge's tangent.
 */
export function limitedSlope(behind: number, ahead: number): number {
  return (2 * behind * ahead) / (behind + ahead);
}

/** δ = ξ·slope, and 0 at an extremum. It never passes the value ahead. */
export function limitedRise(behind: number, ahead: number, reach: number, share: number): number {
  if (!(behind * ahead > 0)) return 0;
  return within(share * limitedSlope(reach * behind, ahead), Math.abs(ahead));
}

/** One quantity on the face from volume i to j. */
export function onFace(
  trends: Float64Array,
  stencils: Float64Array,
  at: int,
  width: int,
  i: int,
  j: int,
  quantity: int,
): number {
  const own = trends[TREND_STRIDE * i + quantity];
  let behind: number = 0;
  for (let term = at + 2; term < at + stencilLength(width); term += 2)
    behind += stencils[term + 1] * (own - trends[TREND_STRIDE * truncated(stencils[term]) + quantity]);
  return own + limitedRise(behind, trends[TREND_STRIDE * j + quantity] - own, stencils[at], stencils[at + 1]);
}

/** Sets a volume's trend from f, λ and their changes in a substep. It covers at most half the way to a bound. */
export function setTrend(
  trends: Float64Array,
  at: int,
  f: number,
  mobility: number,
  changeOfF: number,
  changeOfMobility: number,
): void {
  trends[at + OF_FRACTION] = f + within(changeOfF, Math.min(f, 1 - f)) / 2;
  trends[at + OF_MOBILITY] = mobility + within(changeOfMobility, mobility) / 2;
  trends[at + PRESENT + OF_FRACTION] = f;
  trends[at + PRESENT + OF_MOBILITY] = mobility;
}
