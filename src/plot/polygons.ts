// Whatever is drawn of a mesh is first reduced to polygons, each of which shows one cell.
import type { Geometry } from "../formats/vtk.ts";
import { SHAPE_TABLES } from "../mesh/shapes.ts";

/** Polygon k has the corners from `start[k]` up to `start[k + 1]`. One with two corners is a line. */
export interface Polygons {
  readonly cell: readonly number[];
  readonly start: readonly number[];
  /** x, y and z of each corner. */
  readonly corners: Float64Array;
}

/** The plane on which the coordinate along `axis` is `at`. */
export interface Plane {
  readonly axis: number;
  readonly at: number;
}

/** The two axes that span a plane normal to `axis`: across the picture, and up it. */
export function planeAxes(axis: number): readonly [number, number] {
  return [axis === 0 ? 1 : 0, axis === 2 ? 1 : 2];
}

export class PolygonList {
  private readonly cell: number[] = [];
  private readonly start = [0];
  private corners = new Float64Array(3 << 12);
  private length = 0;

  get polygons(): Polygons {
    return { cell: this.cell, start: this.start, corners: this.corners.subarray(0, this.length) };
  }

  addCorner(points: Float64Array, point: number): void {
    if (this.length === this.corners.length) {
      const full = this.corners;
      this.corners = new Float64Array(2 * full.length);
      this.corners.set(full);
    }
    for (let d = 0; d < 3; d++) this.corners[this.length++] = points[3 * point + d];
  }

  close(cell: number): void {
    this.cell.push(cell);
    this.start.push(this.length / 3);
  }
}

/** Cells that are lines or polygons already: those of a 2D mesh, or fractures. */
export function flatCells({ points, cellNodeStart, cellNodes, cellShape }: Geometry): Polygons {
  const list = new PolygonList();
  for (let cell = 0; cell < cellShape.length; cell++) {
    for (let k = cellNodeStart[cell]; k < cellNodeStart[cell + 1]; k++) list.addCorner(points, cellNodes[k]);
    list.close(cell);
  }
  return list.polygons;
}

/**
 * The edges of a shape that a plane crosses, in order round the cut, each from its corner below to its corner above.
 * Bit k of `above` is set if corner k lies above the plane.
 */
function crossedEdges(shape: number, above: number): number[][] {
  const { dimension, faces } = SHAPE_TABLES[shape];
  const isAbove = (corner: number): boolean => (above >> corner) % 2 === 1;
  const crossedIn = (loop: readonly number[]): number[][] =>
    loop.map((corner, k) => [corner, loop[(k + 1) % loop.length]]).filter(([p, q]) => isAbove(p) !== isAbove(q));
  const upward = ([p, q]: readonly number[]): number[] => (isAbove(p) ? [q, p] : [p, q]);
  if (dimension < 3) return crossedIn(faces.map(([corner]) => corner)).map(upward);
  // Going round a face, the cut enters by a rising edge and leaves by the next, which rises in the face beyond.
  const after = new Map<string, number[]>();
  for (const edges of faces.map(crossedIn))
    edges.forEach((edge, k) => isAbove(edge[1]) && after.set(edge.join(), upward(edges[(k + 1) % edges.length])));
  const ordered: number[][] = [];
  for (const first of after.keys()) {
    for (let key = first, edge; (edge = after.get(key)); key = edge.join()) {
      after.delete(key);
      ordered.push(edge);
    }
  }
  return ordered;
}

/** Where a plane cuts the cells. A plane along a face cuts the cell on its higher side. */
export function cut({ points, cellNodeStart, cellNodes, cellShape }: Geometry, { axis, at }: Plane): Polygons {
  const list = new PolygonList();
  const patterns: number[][][] = [];
  const point = new Float64Array(3);
  const cutCell = (cell: number, above: number): void => {
    const first = cellNodeStart[cell];
    const edges = (patterns[16 * above + cellShape[cell]] ??= crossedEdges(cellShape[cell], above));
    for (let k = 0; k < edges.length; k++) {
      // Always from below to above, so that neighbours find the very same point.
      const low = 3 * cellNodes[first + edges[k][0]];
      const high = 3 * cellNodes[first + edges[k][1]];
      const share = (at - points[low + axis]) / (points[high + axis] - points[low + axis]);
      for (let d = 0; d < 3; d++) point[d] = points[low + d] + share * (points[high + d] - points[low + d]);
      list.addCorner(point, 0);
    }
    list.close(cell);
  };
  const cornersAbove = (first: number, count: number): number => {
    let above = 0;
    for (let k = 0; k < count; k++) if (points[3 * cellNodes[first + k] + axis] > at) above |= 1 << k;
    return above;
  };
  for (let cell = 0; cell < cellShape.length; cell++) {
    const count = cellNodeStart[cell + 1] - cellNodeStart[cell];
    const above = cornersAbove(cellNodeStart[cell], count);
    if (above !== 0 && above !== (1 << count) - 1) cutCell(cell, above);
  }
  return list.polygons;
}
