// Where the sides of two cells meet on a fault. Both lie between the same two pillars.
import type { CornerPoints } from "./corner-points.ts";

/** The depths of a cell's side: its top on the first and second pillar, then its bottom on each. */
export type Side = Float64Array;

/** The share u of the way from the first pillar to the second, and the depth. */
type Vertex = readonly [u: number, depth: number];

/** The part of a polygon in which `inside`, a linear function, is not negative. */
function clipped(polygon: readonly Vertex[], inside: (vertex: Vertex) => number): Vertex[] {
  const kept: Vertex[] = [];
  polygon.forEach((from, n) => {
    const to = polygon[(n + 1) % polygon.length];
    const [here, there] = [inside(from), inside(to)];
    if (here >= 0) kept.push(from);
    if (here * there >= 0) return;
    const t = here / (here - there);
    kept.push([from[0] + t * (to[0] - from[0]), from[1] + t * (to[1] - from[1])]);
  });
  return kept;
}

const ends = new Float64Array(6);

/**
 * Sets `patch` to the normal of the part that two sides share, scaled by its area, and then to its centroid. The normal
 * is (along the pillar pair) × (down the pillars). False if they share nothing.
 */
export function sharedPatch(
  patch: Float64Array,
  grid: CornerPoints,
  pillars: readonly [number, number],
  own: Side,
  other: Side,
): boolean {
  const outline: Vertex[] = [
    [0, own[0]],
    [1, own[1]],
    [1, own[3]],
    [0, own[2]],
  ];
  const belowTop = clipped(outline, ([u, depth]) => depth - (other[0] + u * (other[1] - other[0])));
  const polygon = clipped(belowTop, ([u, depth]) => other[2] + u * (other[3] - other[2]) - depth);
  const points = polygon.map(([u, depth]) => {
    grid.placePoint(ends, 0, pillars[0], depth);
    grid.placePoint(ends, 3, pillars[1], depth);
    return [ends[0] + u * (ends[3] - ends[0]), ends[1] + u * (ends[4] - ends[1]), ends[2]];
  });

  patch.fill(0);
  let total = 0;
  for (let n = 2; n < points.length; n++) {
    const [a, b, c] = [points[0], points[n - 1], points[n]];
    const normal = [0, 1, 2].map((d) => {
      const [p, q] = [(d + 1) % 3, (d + 2) % 3];
      return ((b[p] - a[p]) * (c[q] - a[q]) - (b[q] - a[q]) * (c[p] - a[p])) / 2;
    });
    const area = Math.hypot(...normal);
    total += area;
    for (let d = 0; d < 3; d++) {
      patch[d] += normal[d];
      patch[3 + d] += (area * (a[d] + b[d] + c[d])) / 3;
    }
  }
  for (let d = 3; d < 6; d++) patch[d] /= total;
  return total > 0;
}
