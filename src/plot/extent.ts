import type { Geometry } from "../formats/vtk.ts";
import type { Range } from "./axis.ts";

export const AXIS_NAMES = ["x", "y", "z"] as const;

/** Where a mesh lies, and how finely it is divided. */
export interface Extent {
  readonly ranges: readonly Range[];
  /** Per axis, how many cells of the mean size would span the mesh. It is 0 along an axis that the mesh lacks. */
  readonly divisions: readonly number[];
  /** The axes along which there is more than one cell. A grid of one layer has two, and is best shown as a map. */
  readonly spread: readonly number[];
  readonly solid: boolean;
}

const SAMPLED_CELLS = 200;

function rangeAlong(points: Float64Array, axis: number): Range {
  let low = Infinity;
  let high = -Infinity;
  for (let i = axis; i < points.length; i += 3) {
    if (points[i] < low) low = points[i];
    if (points[i] > high) high = points[i];
  }
  return [low, high];
}

export function cellRange({ points, cellNodeStart, cellNodes }: Geometry, cell: number, axis: number): Range {
  let least = Infinity;
  let most = -Infinity;
  for (let node = cellNodeStart[cell]; node < cellNodeStart[cell + 1]; node++) {
    least = Math.min(least, points[3 * cellNodes[node] + axis]);
    most = Math.max(most, points[3 * cellNodes[node] + axis]);
  }
  return [least, most];
}

export function extentOf(geometry: Geometry): Extent {
  const { points, cellShape } = geometry;
  const ranges = [0, 1, 2].map((axis) => rangeAlong(points, axis));
  const samples = Math.min(SAMPLED_CELLS, cellShape.length);
  const divisions = ranges.map(([low, high], axis) => {
    let sum = 0;
    for (let k = 0; k < samples; k++) {
      const [least, most] = cellRange(geometry, Math.floor((k * cellShape.length) / samples), axis);
      sum += most - least;
    }
    return sum > 0 ? ((high - low) * samples) / sum : 0;
  });
  const spread = [0, 1, 2].filter((axis) => divisions[axis] > 1.001);
  return { ranges, divisions, spread: spread.length > 0 ? spread : [0], solid: divisions[2] > 0 };
}

/** The mean of a cell's nodes along an axis. */
export function cellCentre({ points, cellNodeStart, cellNodes }: Geometry, cell: number, axis: number): number {
  let sum = 0;
  for (let k = cellNodeStart[cell]; k < cellNodeStart[cell + 1]; k++) sum += points[3 * cellNodes[k] + axis];
  return sum / (cellNodeStart[cell + 1] - cellNodeStart[cell]);
}

/** The median of the cells' centres along an axis. A plane there cuts many cells, whatever the mesh's shape. */
export function middleOf(geometry: Geometry, axis: number): number {
  const count = geometry.cellShape.length;
  const samples = Math.min(SAMPLED_CELLS, count);
  // Steps of the golden ratio never fall in time with the rows of a grid.
  const cellAt = (k: number): number => (samples === count ? k : Math.floor(((k * 0.6180339887) % 1) * count));
  return Float64Array.from({ length: samples }, (_, k) => cellCentre(geometry, cellAt(k), axis)).sort()[samples >> 1];
}

/** The name of the axis of a mesh that is one cell thick along the other two. */
export function lineAxis({ spread }: Extent): string | undefined {
  return spread.length === 1 ? AXIS_NAMES[spread[0]] : undefined;
}
