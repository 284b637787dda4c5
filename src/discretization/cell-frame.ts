import { type CellHalves, cellHalves } from "../mesh/adjacency.ts";
import type { FractureMesh } from "../mesh/fracture-mesh.ts";
import { faceArea, Shape } from "../mesh/mesh.ts";
import { type Medium, permeabilityTensor } from "./transmissibility.ts";

/** A hexahedron's. */
export const MOST_FACES = 6;

/** In place of a face: an edge at which fractures branch. Fluxes across it are two-point. */
export const JUNCTION = -2;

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
  /** c − K·N/t: how far the face lies from where a two-point flux takes it to be. */
  readonly skew = new Float64Array(3 * MOST_FACES);
  private readonly sides: CellHalves;

  constructor(private readonly medium: Medium) {
    this.sides = cellHalves(medium.mesh);
  }

  load(cell: number): this {
    const { normal, conormal, offset, tensor } = this;
    const { mesh, fractures, permeability } = this.medium;
    permeabilityTensor(tensor, permeability, cell);
    if (fractures && cell >= mesh.cellCount) this.loadFracture(fractures, cell - mesh.cellCount);
    else this.loadCell(cell);
    for (let k = 0; k < this.count; k++) {
      for (let d = 0; d < 3; d++) conormal[3 * k + d] = dot(tensor, d, normal, k);
      const half = (this.half[k] = dot(normal, k, conormal, k) / Math.abs(dot(normal, k, offset, k)));
      for (let at = 3 * k; at < 3 * k + 3; at++) this.skew[at] = half > 0 ? offset[at] - conormal[at] / half : 0;
    }
    return this;
  }

  /** Loads the fracture cell that has a rim, and returns which of its faces that is. */
  loadRim({ rimCell, rimStart }: FractureMesh, rim: number): number {
    this.load(this.medium.mesh.cellCount + rimCell[rim]);
    return rim - rimStart[rimCell[rim]];
  }

  /** Which of the cell's faces this is, or −1. */
  indexOf(face: number): number {
    let k = this.count - 1;
    while (k >= 0 && this.face[k] !== face) k--;
    return k;
  }

  /** The largest skew of a face over its distance. It is 0 where two-point fluxes are consistent. */
  get skewness(): number {
    let largest = 0;
    for (let k = 0; k < this.count; k++) {
      largest = Math.max(largest, dot(this.skew, k, this.skew, k) / dot(this.offset, k, this.offset, k));
    }
    return Math.sqrt(largest);
  }

  private loadFracture(fractures: FractureMesh, cell: number): void {
    const { rimStart, rimEdge, rimNormal, edgeCentroid, edgeDegree, cellCentroid } = fractures;
    this.count = rimStart[cell + 1] - rimStart[cell];
    this.volume = fractures.cellVolume[cell];
    this.isSimplex = false;
    for (let k = 0, rim = rimStart[cell]; k < this.count; k++, rim++) {
      this.face[k] = edgeDegree[rimEdge[rim]] > 2 ? JUNCTION : this.medium.mesh.faceCount + rimEdge[rim];
      for (let d = 0; d < 3; d++) {
        this.normal[3 * k + d] = rimNormal[3 * rim + d];
        this.offset[3 * k + d] = edgeCentroid[3 * rimEdge[rim] + d] - cellCentroid[3 * cell + d];
      }
    }
    this.confineTo(fractures.face[cell]);
  }

  /** K becomes P·K·P, with P = I − n·nᵀ the projection onto a face. */
  private confineTo(face: number): void {
    const { tensor } = this;
    const { mesh } = this.medium;
    const area = faceArea(mesh, face);
    const n = mesh.faceNormal.slice(3 * face, 3 * face + 3).map((part) => part / area);
    const image = n.map((_, d) => dot(tensor, d, n, 0));
    const across = dot(image, 0, n, 0);
    for (let i = 0; i < 3; i++) {
      for (let j = 0; j < 3; j++) tensor[3 * i + j] += across * n[i] * n[j] - n[i] * image[j] - image[i] * n[j];
    }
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
