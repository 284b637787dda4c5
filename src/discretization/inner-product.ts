// A cell's resistance M, in 1/m³: at unit mobility, its outward fluxes u obey M·u = p_cell − p_faces.
// The rows of N are the outward area vectors, and those of C run from the cell's centroid to the faces'.
import { invertDefinite } from "../linalg/small-matrix.ts";
import { type CellFrame, dot, MOST_FACES } from "./cell-frame.ts";

/** This share of its trace is added to K along each axis, since M needs it to be invertible. */
const LEAST_PERMEABILITY = 1e-9;

const inverse = new Float64Array(9);
const resisted = new Float64Array(3 * MOST_FACES);
const projector = new Float64Array(MOST_FACES * MOST_FACES);

/** Writes M by rows. It is exact for a linear pressure on any cell with flat faces. */
export function cellResistance(resistance: Float64Array, frame: CellFrame): void {
  const { tensor } = frame;
  const least = LEAST_PERMEABILITY * (tensor[0] + tensor[4] + tensor[8]);
  if (least === 0) resistance.fill(0);
  else if (frame.isSimplex) raviartThomas(resistance, frame, least);
  else mimetic(resistance, frame, least);
}

/** The RT0 mass matrix in d dimensions: M = G + trace(G)/((d + 1)·(d + 2)), with G = C·K⁻¹·Cᵀ/volume. */
function raviartThomas(resistance: Float64Array, { count, tensor, offset, volume }: CellFrame, least: number): void {
  for (let k = 0; k < 9; k++) inverse[k] = tensor[k] + (k % 4 === 0 ? least : 0);
  invertDefinite(inverse, 0, 3);
  let trace = 0;
  for (let i = 0; i < count; i++) {
    for (let d = 0; d < 3; d++) resisted[3 * i + d] = dot(inverse, d, offset, i) / volume;
    trace += dot(resisted, i, offset, i);
  }
  for (let i = 0; i < count; i++) {
    for (let j = 0; j < count; j++) {
      resistance[count * i + j] = dot(resisted, i, offset, j) + trace / (count * (count + 1));
    }
  }
}

/** M⁻¹ = N·K·Nᵀ/volume + Qᵀ·diag(t)·Q, with Q = I − C·Nᵀ/volume. On a box that is diag(t), the two-point flux. */
function mimetic(resistance: Float64Array, frame: CellFrame, least: number): void {
  const { count, normal, conormal, offset, half, volume } = frame;
  for (let i = 0; i < count; i++) {
    for (let j = 0; j < count; j++) {
      projector[count * i + j] = (i === j ? 1 : 0) - dot(offset, i, normal, j) / volume;
      resistance[count * i + j] = (dot(conormal, i, normal, j) + least * dot(normal, i, normal, j)) / volume;
    }
  }
  for (let k = 0; k < count; k++) {
    const t = half[k] + (least * dot(normal, k, normal, k)) / Math.abs(dot(normal, k, offset, k));
    for (let i = 0; i < count; i++) {
      for (let j = 0; j < count; j++)
        resistance[count * i + j] += projector[count * k + i] * t * projector[count * k + j];
    }
  }
  invertDefinite(resistance, 0, count);
}
