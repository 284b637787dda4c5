// Loops over a sparse matrix of 2 × 2 blocks, each by rows. Vectors hold the two unknowns of each row in turn.
import type { int } from "../../../physics/integers.ts";
import { compiled } from "../../../compute/host.ts";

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

compiled({ multiplyBlocks, sweepBlocks, takeFirst, lessFirstColumn, addToFirst });
