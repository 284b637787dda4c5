// Whatever is drawn of a mesh is first reduced to polygons, each of which shows one cell.
import type { Geometry } from "../formats/vtk.ts";
import { SHAPE_TABLES } from "../mesh/shapes.ts";

/** Polygon k has the corners from `start[k]` up to `start[k + 1]`. One with two corners is a line. */
export interface Polygons {
  readonly cell: readonly number[];
  readonly start: readonly number[];
  /** x, y and z of each corner. */
  readonly corners: readonly number[];
}

/** The plane on which the coordinate along `axis` is `at`. */
export interface Plane {
  readonly axis: number;
  readonly at: number;
}

/** Each edge of a solid runs both ways, once in each of its faces. A flat shape's faces are its edges. */
const SHAPE_EDGES = Object.fromEntries(
  Object.entries(SHAPE_TABLES).map(([shape, { dimension, faces }]) => {
    const edges = faces.flatMap((loop) => loop.map((node, k) => [node, loop[(k + 1) % loop.length]]));
    return [shape, dimension < 3 ? faces : edges.filter(([from, to]) => from < to)];
  }),
);

/** The two axes that span a plane normal to `axis`: across the picture, and up it. */
export function planeAxes(axis: number): readonly [number, number] {
  return [axis === 0 ? 1 : 0, axis === 2 ? 1 : 2];
}

export class PolygonList implements Polygons {
  readonly cell: number[] = [];
  readonly start = [0];
  readonly corners: number[] = [];

  addCorner(points: ArrayLike<number>, point: number): void {
    this.corners.push(points[3 * point], points[3 * point + 1], points[3 * point + 2]);
  }

  close(cell: number): void {
    this.cell.push(cell);
    this.start.push(this.corners.length / 3);
  }
}

/** Cells that are lines or polygons already: those of a 2D mesh, or fractures. */
export function flatCells({ points, cellNodeStart, cellNodes, cellShape }: Geometry): Polygons {
  const list = new PolygonList();
  for (let cell = 0; cell < cellShape.length; cell++) {
    for (let k = cellNodeStart[cell]; k < cellNodeStart[cell + 1]; k++) list.addCorner(points, cellNodes[k]);
    list.close(cell);
  }
  return list;
}

/** Where a plane cuts the cells, which are taken to be convex. A plane along a face cuts the cell on its higher side. */
export function cut({ points, cellNodeStart, cellNodes, cellShape }: Geometry, { axis, at }: Plane): Polygons {
  const list = new PolygonList();
  const above = new Uint8Array(points.length / 3);
  for (let node = 0; node < above.length; node++) above[node] = points[3 * node + axis] > at ? 1 : 0;
  const found = new Float64Array(36);
  for (let cell = 0; cell < cellShape.length; cell++) {
    const first = cellNodeStart[cell];
    let count = 0;
    for (let k = first; k < cellNodeStart[cell + 1]; k++) count += above[cellNodes[k]];
    if (count === 0 || count === cellNodeStart[cell + 1] - first) continue;
    count = 0;
    for (const edge of SHAPE_EDGES[cellShape[cell]]) {
      const p = cellNodes[first + edge[0]];
      const q = cellNodes[first + edge[1]];
      if (above[p] === above[q]) continue;
      // Always from below to above, so that neighbours find the very same point.
      const low = 3 * (above[p] ? q : p);
      const high = 3 * (above[p] ? p : q);
      const share = (at - points[low + axis]) / (points[high + axis] - points[low + axis]);
      for (let d = 0; d < 3; d++) found[3 * count + d] = points[low + d] + share * (points[high + d] - points[low + d]);
      count++;
    }
    for (const corner of aroundCentre(found, count, axis)) list.addCorner(found, corner);
    list.close(cell);
  }
  return list;
}

function aroundCentre(points: Float64Array, count: number, axis: number): number[] {
  const [u, v] = planeAxes(axis);
  let [x, y] = [0, 0];
  for (let k = 0; k < count; k++) {
    x += points[3 * k + u] / count;
    y += points[3 * k + v] / count;
  }
  const angles: number[] = [];
  for (let k = 0; k < count; k++) angles.push(Math.atan2(points[3 * k + v] - y, points[3 * k + u] - x));
  return angles.map((_, k) => k).sort((p, q) => angles[p] - angles[q]);
}
