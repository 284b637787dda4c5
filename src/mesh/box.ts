import { type Mesh, OUTSIDE, Shape } from "./mesh.ts";

const SHAPES = [Shape.line, Shape.quadrilateral, Shape.hexahedron];

/** The corners of a box as steps along x, y and z: round the base, then round the top. */
const CORNERS = [
  [0, 0, 0],
  [1, 0, 0],
  [1, 1, 0],
  [0, 1, 0],
  [0, 0, 1],
  [1, 0, 1],
  [1, 1, 1],
  [0, 1, 1],
];

/** The edges of `cells` equal intervals from 0 to `length`. */
export function equalEdges(length: number, cells: number): Float64Array {
  return Float64Array.from({ length: cells + 1 }, (_, i) => (length * i) / cells);
}

interface Axis {
  readonly count: number;
  readonly edges: Float64Array;
  readonly centres: Float64Array;
  readonly widths: Float64Array;
}

function boxAxis(edges: Float64Array | undefined): Axis {
  if (!edges) return { count: 1, edges: Float64Array.of(0), centres: Float64Array.of(0), widths: Float64Array.of(1) };
  return {
    count: edges.length - 1,
    edges,
    centres: edges.subarray(1).map((high, i) => (edges[i] + high) / 2),
    widths: edges.subarray(1).map((high, i) => high - edges[i]),
  };
}

/** An array that only set-up needs. It may be collected, and is then made again on demand. */
function heldWeakly<Values extends object>(first: Values, make: () => Values): () => Values {
  let held = new WeakRef(first);
  return () => held.deref() ?? ((held = new WeakRef(make())).deref() as Values);
}

/** The boxes between increasing edge coordinates, numbered x fastest, then y, then z. */
export function boxMesh(edges: readonly Float64Array[]): Mesh {
  const dimension = edges.length as Mesh["dimension"];
  const axes = [boxAxis(edges[0]), boxAxis(edges[1]), boxAxis(edges[2])];
  const cells = boxCells(axes);
  const { faceCount, faceCells, faceNormal, faceCentroid } = boxFaces(axes, dimension, cells);
  const { points, cellNodes, cellNodeStart } = boxNodes(axes, dimension);
  const heldNormals = heldWeakly(faceNormal, () => boxFaces(axes, dimension, cells).faceNormal);
  const heldPoints = heldWeakly(points, () => boxNodes(axes, dimension).points);
  const heldNodes = heldWeakly(cellNodes, () => boxNodes(axes, dimension).cellNodes);
  return {
    dimension,
    ...cells,
    cellShape: new Uint8Array(cells.cellCount).fill(SHAPES[dimension - 1]),
    cellNodeStart,
    get points() {
      return heldPoints();
    },
    get cellNodes() {
      return heldNodes();
    },
    faceCount,
    faceCells,
    faceCentroid,
    get faceNormal() {
      return heldNormals();
    },
    groups: new Map(),
    boxEdges: edges,
  };
}

type Cells = Pick<Mesh, "cellCount" | "cellVolume" | "cellCentroid">;

function boxCells([x, y, z]: readonly Axis[]): Cells {
  const cellCount = x.count * y.count * z.count;
  const cellVolume = new Float64Array(cellCount);
  const cellCentroid = new Float64Array(3 * cellCount);
  for (let k = 0, cell = 0; k < z.count; k++) {
    for (let j = 0; j < y.count; j++) {
      for (let i = 0; i < x.count; i++, cell++) {
        cellVolume[cell] = x.widths[i] * y.widths[j] * z.widths[k];
        cellCentroid[3 * cell] = x.centres[i];
        cellCentroid[3 * cell + 1] = y.centres[j];
        cellCentroid[3 * cell + 2] = z.centres[k];
      }
    }
  }
  return { cellCount, cellVolume, cellCentroid };
}

function boxNodes([x, y, z]: readonly Axis[], dimension: number): Pick<Mesh, "points" | "cellNodeStart" | "cellNodes"> {
  const points = new Float64Array(3 * x.edges.length * y.edges.length * z.edges.length);
  let at = 0;
  for (const height of z.edges) {
    for (const width of y.edges) {
      for (const length of x.edges) {
        points[at++] = length;
        points[at++] = width;
        points[at++] = height;
      }
    }
  }
  const node = (i: number, j: number, k: number): number => i + x.edges.length * (j + y.edges.length * k);
  const corners = CORNERS.slice(0, 2 ** dimension).map(([i, j, k]) => node(i, j, k));
  const cellCount = x.count * y.count * z.count;
  const cellNodes = new Int32Array(corners.length * cellCount);
  at = 0;
  for (let k = 0; k < z.count; k++) {
    for (let j = 0; j < y.count; j++) {
      for (let i = 0; i < x.count; i++) for (const corner of corners) cellNodes[at++] = node(i, j, k) + corner;
    }
  }
  return { points, cellNodes, cellNodeStart: new Int32Array(cellCount + 1).map((_, cell) => cell * corners.length) };
}

function boxFaces(
  axes: readonly Axis[],
  dimension: number,
  { cellCount, cellVolume, cellCentroid }: Cells,
): Pick<Mesh, "faceCount" | "faceCells" | "faceNormal" | "faceCentroid"> {
  const faceCount = axes.slice(0, dimension).reduce((sum, { count }) => sum + cellCount + cellCount / count, 0);
  const faceCells = new Int32Array(2 * faceCount);
  const faceNormal = new Float64Array(3 * faceCount);
  const faceCentroid = new Float64Array(3 * faceCount);
  let face = 0;
  const add = (cell: number, neighbour: number, axis: number, signedArea: number, coordinate: number): void => {
    faceCells[2 * face] = cell;
    faceCells[2 * face + 1] = neighbour;
    faceNormal[3 * face + axis] = signedArea;
    for (let d = 0; d < 3; d++) faceCentroid[3 * face + d] = d === axis ? coordinate : cellCentroid[3 * cell + d];
    face++;
  };
  for (let cell = 0; cell < cellCount; cell++) {
    for (let axis = 0, stride = 1; axis < dimension; stride *= axes[axis++].count) {
      const { count, edges, widths } = axes[axis];
      const i = Math.floor(cell / stride) % count;
      const area = cellVolume[cell] / widths[i];
      if (i === 0) add(cell, OUTSIDE, axis, -area, edges[0]);
      add(cell, i + 1 < count ? cell + stride : OUTSIDE, axis, area, edges[i + 1]);
    }
  }
  return { faceCount, faceCells, faceNormal, faceCentroid };
}
