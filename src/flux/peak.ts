import type { RockTable } from "../physics/rock-table.ts";
import type { int } from "../physics/integers.ts";

/**
 * The upper convex hull of a rock's points (f, m). For γ ≥ 0, H = u·f + γ·m is largest at the corner where the hull's
 * slope passes −u/γ.
 */
export interface PeakHull {
  readonly fraction: Float64Array;
  readonly counterMobility: Float64Array;
  /** dm/df from each corner to the next. It falls. */
  readonly slope: Float64Array;
  readonly lastCorner: int;
  /** The deepest dip of m under the hull, over the largest m. It is 0 if H always has one extremum. */
  readonly dip: number;
}

export function peakHull({ fraction: f, counterMobility: m }: RockTable): PeakHull {
  const slope = (from: number, to: number): number => (m[to] - m[from]) / (f[to] - f[from]);
  const corners = [0];
  for (let node = 1; node < f.length; node++) {
    if (f[node] <= f[corners[corners.length - 1]]) continue;
    for (let top = corners.length - 1; top > 0; top--) {
      if (slope(corners[top - 1], corners[top]) > slope(corners[top], node)) break;
      corners.pop();
    }
    corners.push(node);
  }
  const slopes = Float64Array.from(corners.slice(1), (corner, k) => slope(corners[k], corner));
  let deepest = 0;
  slopes.forEach((rise, k) => {
    const from = corners[k];
    for (let node = from; node < corners[k + 1]; node++) {
      deepest = Math.max(deepest, m[from] + rise * (f[node] - f[from]) - m[node]);
    }
  });
  return {
    fraction: Float64Array.from(corners, (node) => f[node]),
    counterMobility: Float64Array.from(corners, (node) => m[node]),
    slope: slopes,
    lastCorner: slopes.length,
    dip: deepest / Math.max(...m),
  };
}

/** The corner at which H = u·f + γ·m is largest. */
export function peakCorner({ slope, lastCorner }: PeakHull, u: number, gravity: number): int {
  let low = 0;
  let high = lastCorner;
  if (u + gravity * slope[high - 1] >= 0) return high;
  if (u + gravity * slope[0] <= 0) return 0;
  while (low < high) {
    const middle = (low + high) >> 1;
    if (u + gravity * slope[middle] > 0) low = middle + 1;
    else high = middle;
  }
  return low;
}
