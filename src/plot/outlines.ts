// The borders of regions: the faces or edges that no neighbour shares. They are matched by their coordinates, because
// results hold no faces, and the cells of a corner-point grid need not share nodes.
import type { Geometry } from "../formats/vtk.ts";
import { SHAPE_TABLES } from "../mesh/shapes.ts";
import { PolygonList, type Polygons } from "./polygons.ts";

function mix(value: number): number {
  const once = Math.imul(value ^ (value >>> 16), 0x85ebca6b);
  const twice = Math.imul(once ^ (once >>> 13), 0xc2b2ae35);
  return twice ^ (twice >>> 16);
}

/** 48 bits per point, so that the sum over a face's corners is exact and names the face. */
function pointHashes(points: Float64Array): Float64Array {
  const hashes = new Float64Array(points.length / 3);
  // Single precision, from a point of the mesh, forgives rounding and a far origin.
  const single = new Float32Array(3);
  const bits = new Int32Array(single.buffer);
  for (let i = 0; i < hashes.length; i++) {
    for (let d = 0; d < 3; d++) single[d] = points[3 * i + d] - points[d] + 0;
    const low = mix(bits[0] + mix(bits[1] + mix(bits[2] + 1)));
    const high = mix(bits[2] + mix(bits[0] + mix(bits[1] + 2)));
    hashes[i] = (high >>> 16) * 2 ** 32 + (low >>> 0);
  }
  return hashes;
}

/** Keeps the items whose key has been given an odd number of times. */
class Unpaired {
  private readonly keys: Float64Array;
  /** 0 in a free slot, −1 once paired, and otherwise the item plus 1. */
  private readonly items: Int32Array;

  constructor(most: number) {
    const size = 2 ** Math.ceil(Math.log2(1.2 * most + 2));
    this.keys = new Float64Array(size);
    this.items = new Int32Array(size);
  }

  add(key: number, item: number): void {
    const { keys, items } = this;
    let slot = key & (keys.length - 1);
    while (items[slot] !== 0 && keys[slot] !== key) slot = (slot + 1) & (keys.length - 1);
    keys[slot] = key;
    items[slot] = items[slot] > 0 ? -1 : item + 1;
  }

  left(): Int32Array {
    const found: number[] = [];
    for (let slot = 0; slot < this.items.length; slot++) if (this.items[slot] > 0) found.push(this.items[slot] - 1);
    return Int32Array.from(found).sort();
  }
}

/** The outer faces of the solid cells that `keep` accepts. */
export function skin(geometry: Geometry, keep: (cell: number) => boolean = () => true): Polygons {
  const { points, cellNodeStart, cellNodes, cellShape } = geometry;
  const hashes = pointHashes(points);
  const faces = new Unpaired(6 * cellShape.length);
  for (let cell = 0; cell < cellShape.length; cell++) {
    if (!keep(cell)) continue;
    const loops = SHAPE_TABLES[cellShape[cell]].faces;
    for (let face = 0; face < loops.length; face++) {
      let key = 0;
      for (const node of loops[face]) key += hashes[cellNodes[cellNodeStart[cell] + node]];
      faces.add(key, 8 * cell + face);
    }
  }
  const list = new PolygonList();
  for (const item of faces.left()) {
    const cell = item >> 3;
    for (const node of SHAPE_TABLES[cellShape[cell]].faces[item & 7])
      list.addCorner(points, cellNodes[cellNodeStart[cell] + node]);
    list.close(cell);
  }
  return list.polygons;
}

/** The lines that bound each rock among the polygons. A fault, where corners do not meet, shows as one too. */
export function rockOutlines({ cell, start, corners }: Polygons, rockOf: ArrayLike<number>): Polygons {
  const hashes = pointHashes(corners);
  const edges = new Unpaired(hashes.length);
  const next = (polygon: number, k: number): number => (k + 1 < start[polygon + 1] ? k + 1 : start[polygon]);
  for (let polygon = 0; polygon < cell.length; polygon++) {
    for (let k = start[polygon]; k < start[polygon + 1]; k++) {
      const other = hashes[next(polygon, k)];
      if (other !== hashes[k]) edges.add(hashes[k] + other + rockOf[cell[polygon]], k);
    }
  }
  const list = new PolygonList();
  let polygon = 0;
  for (const k of edges.left()) {
    while (start[polygon + 1] <= k) polygon++;
    list.addCorner(corners, k);
    list.addCorner(corners, next(polygon, k));
    list.close(cell[polygon]);
  }
  return list.polygons;
}
