import { type CellHalves, cellHalves } from "../mesh/adjacency.ts";
import { Shape } from "../mesh/mesh.ts";
import { type Medium, permeabilityTensor } from "./transmissibility.ts";

/** A hexahedron's. */
export const MOST_FACES = 6;

/** p·q for entries i and j of two lists of vectors. */
export function dot(p: Float64Array, i: number, q: Float64Array, j: number): number {
  return p[3 * i] * q[3 * j] + p[3 * i + 1] * q[3 * j + 1] + p[3 * i + 2] * q[3 * j + 2];
}

/** One cell and its faces, as seen from its centroid. It is reused from cell to cell. */
export class CellFrame {
  count = 0;
  volume = 0;
  isSimplex = false;
  /** K by rows, in m². */
  readonly tensor = new Float64Array(9);
  readonly face = new Int32Array(MOST_FACES);
  /** N: outward, and scaled by the area. */
  readonly normal = new Float64Array(3 * MOST_FACES);
  /** K·N */
  readonly conormal = new Float64Array(3 * MOST_FACES);
  /** c: from the cell's centroid to the face's. */
  readonly offset = new Float64Array(3 * MOST_FACES);
  /** t = N·K·N/|N·c|, in m³. */
  readonly half = new Float64Array(MOST_FACES);
  private readonly sides: CellHalves;

  constructor(private readonly medium: Medium) {
    this.sides = cellHalves(medium.mesh);
  }

  load(cell: number): this {
    const { normal, conormal, offset, tensor } = this;
    permeabilityTensor(tensor, this.medium.permeability, cell);
    this.loadCell(cell);
    for (let k = 0; k < this.count; k++) {
      for (let d = 0; d < 3; d++) conormal[3 * k + d] = dot(tensor, d, normal, k);
      this.half[k] = dot(normal, k, conormal, k) / Math.abs(dot(normal, k, offset, k));
    }
    return this;
  }

  /** Which of the cell's faces this is, or −1. */
  indexOf(face: number): number {
    let k = this.count - 1;
    while (k >= 0 && this.face[k] !== face) k--;
    return k;
  }

  /** A component of c − K·N/t: how far face k lies from where a two-point flux takes it to be. */
  skew(k: number, axis: number): number {
    return this.half[k] > 0 ? this.offset[3 * k + axis] - this.conormal[3 * k + axis] / this.half[k] : 0;
  }

  /** The largest skew of a face over its distance. It is 0 where two-point fluxes are consistent. */
  get skewness(): number {
    let largest = 0;
    for (let k = 0; k < this.count; k++) {
      const squared = this.skew(k, 0) ** 2 + this.skew(k, 1) ** 2 + this.skew(k, 2) ** 2;
      largest = Math.max(largest, squared / dot(this.offset, k, this.offset, k));
    }
    return Math.sqrt(largest);
  }

  private loadCell(cell: number): void {
    const { cellVolume, cellShape, cellCentroid, faceNormal, faceCentroid } = this.medium.mesh;
    const { start, halves } = this.sides;
    this.count = start[cell + 1] - start[cell];
    this.volume = cellVolume[cell];
    this.isSimplex = cellShape[cell] === Shape.triangle || cellShape[cell] === Shape.tetrahedron;
    for (let k = 0; k < this.count; k++) {
      const half = halves[start[cell] + k];
      const face = (this.face[k] = half >> 1);
      for (let d = 0; d < 3; d++) {
        this.normal[3 * k + d] = half % 2 === 0 ? faceNormal[3 * face + d] : -faceNormal[3 * face + d];
        this.offset[3 * k + d] = faceCentroid[3 * face + d] - cellCentroid[3 * cell + d];
      }
    }
  }
}
