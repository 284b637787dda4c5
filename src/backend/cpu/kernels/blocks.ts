// Loops over a sparse matrix of 2 × 2 blocks, each by rows. Vectors hold the two unknowns of each row in turn.
import type { int } from "../../../physics/integers.ts";
import { compiled } from "../../../compute/host.ts";
import type { SparseMatrix, SparsePattern } from "../../../compute/algebra.ts";

/** Sets one of the four entries of every block from a matrix. */
export function setBlockPart(
  first: int,
  end: int,
  diagonal: Float64Array,
  blocks: Float64Array,
  { rowStart, weight, rowSum }: SparseMatrix,
  part: int,
): void {
  for (let i = first; i < end; i++) {
    let sum = rowSum[i];
    for (let k = rowStart[i]; k < rowStart[i + 1]; k++) {
      sum += weight[k];
      blocks[4 * k + part] = -weight[k];
    }
    diagonal[4 * i + part] = sum;
  }
}

function invertBlock(blocks: Float64Array, at: int): void {
  const corner = blocks[at];
  const determinant = corner * blocks[at + 3] - blocks[at + 1] * blocks[at + 2];
  blocks[at] = blocks[at + 3] / determinant;
  blocks[at + 1] /= -determinant;
  blocks[at + 2] /= -determinant;
  blocks[at + 3] = corner / determinant;
}

/** Sets D_i⁻¹ for D_i = A_ii − Σ_{j<i} A_ij·D_j⁻¹·A_ji. `mirror` starts as each row's first entry right of the diagonal. */
export function factorizeBlocks(
  first: int,
  end: int,
  pivots: Float64Array,
  diagonal: Float64Array,
  blocks: Float64Array,
  { rowStart, upperStart, column }: SparsePattern,
  mirror: Int32Array,
): void {
  for (let i = first; i < end; i++) {
    for (let k = 0; k < 4; k++) pivots[4 * i + k] = diagonal[4 * i + k];
    for (let k = rowStart[i]; k < upperStart[i]; k++) {
      const pivot = 4 * column[k];
      const back = 4 * mirror[column[k]]++;
      for (let side = 0; side < 2; side++) {
        const upper = pivots[pivot] * blocks[back + side] + pivots[pivot + 1] * blocks[back + 2 + side];
        const lower = pivots[pivot + 2] * blocks[back + side] + pivots[pivot + 3] * blocks[back + 2 + side];
        pivots[4 * i + side] -= blocks[4 * k] * upper + blocks[4 * k + 1] * lower;
        pivots[4 * i + 2 + side] -= blocks[4 * k + 2] * upper + blocks[4 * k + 3] * lower;
      }
    }
    invertBlock(pivots, 4 * i);
  }
}

/** y = A·x */
export function multiplyBlocks(
  first: int,
  end: int,
  y: Float64Array,
  diagonal: Float64Array,
  rowStart: Int32Array,
  column: Int32Array,
  blocks: Float64Array,
  x: Float64Array,
): void {
  for (let i = first; i < end; i++) {
    let upper = diagonal[4 * i] * x[2 * i] + diagonal[4 * i + 1] * x[2 * i + 1];
    let lower = diagonal[4 * i + 2] * x[2 * i] + diagonal[4 * i + 3] * x[2 * i + 1];
    for (let k = rowStart[i], stop = rowStart[i + 1]; k < stop; k++) {
      const j = 2 * column[k];
      upper += blocks[4 * k] * x[j] + blocks[4 * k + 1] * x[j + 1];
      lower += blocks[4 * k + 2] * x[j] + blocks[4 * k + 3] * x[j + 1];
    }
    y[2 * i] = upper;
    y[2 * i + 1] = lower;
  }
}

/**
 * One triangular sweep in place, with the entries of row i from `from[i]` up to `to[i]`. Forward it is
 * x_i = D_i⁻¹·(x_i − Σ A_ij·x_j), and `backward` it is x_i −= D_i⁻¹·Σ A_ij·x_j.
 */
export function sweepBlocks(
  first: int,
  end: int,
  x: Float64Array,
  pivots: Float64Array,
  from: Int32Array,
  to: Int32Array,
  column: Int32Array,
  blocks: Float64Array,
  backward: int,
): void {
  for (let row = first; row < end; row++) {
    const i = backward > 0 ? end - 1 - row : row;
    let upper: number = backward > 0 ? 0 : x[2 * i];
    let lower: number = backward > 0 ? 0 : x[2 * i + 1];
    for (let k = from[i], stop = to[i]; k < stop; k++) {
      const j = 2 * column[k];
      upper -= blocks[4 * k] * x[j] + blocks[4 * k + 1] * x[j + 1];
      lower -= blocks[4 * k + 2] * x[j] + blocks[4 * k + 3] * x[j + 1];
    }
    x[2 * i] = (backward > 0 ? x[2 * i] : 0) + pivots[4 * i] * upper + pivots[4 * i + 1] * lower;
    x[2 * i + 1] = (backward > 0 ? x[2 * i + 1] : 0) + pivots[4 * i + 2] * upper + pivots[4 * i + 3] * lower;
  }
}

/** y_i = x_2i: the first unknown of each row. */
export function takeFirst(first: int, end: int, y: Float64Array, x: Float64Array): void {
  for (let i = first; i < end; i++) y[i] = x[2 * i];
}

/** y = b − A·x, for an x that has only the first unknown of each row. */
export function lessFirstColumn(
  first: int,
  end: int,
  y: Float64Array,
  b: Float64Array,
  diagonal: Float64Array,
  rowStart: Int32Array,
  column: Int32Array,
  blocks: Float64Array,
  x: Float64Array,
): void {
  for (let i = first; i < end; i++) {
    let upper = b[2 * i] - diagonal[4 * i] * x[i];
    let lower = b[2 * i + 1] - diagonal[4 * i + 2] * x[i];
    for (let k = rowStart[i], stop = rowStart[i + 1]; k < stop; k++) {
      upper -= blocks[4 * k] * x[column[k]];
      lower -= blocks[4 * k + 2] * x[column[k]];
    }
    y[2 * i] = upper;
    y[2 * i + 1] = lower;
  }
}

/** y_2i += x_i */
export function addToFirst(first: int, end: int, y: Float64Array, x: Float64Array): void {
  for (let i = first; i < end; i++) y[2 * i] += x[i];
}

compiled({ setBlockPart, factorizeBlocks, multiplyBlocks, sweepBlocks, takeFirst, lessFirstColumn, addToFirst });
