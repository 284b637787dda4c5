// Loops over sparse matrices and vectors, with A = D − L − U. `reciprocal` holds the inverse of a diagonal.
import type { SparseMatrix } from "../../compute/algebra.ts";

/** y = A·x */
export function multiply(y: Float64Array, matrix: SparseMatrix, diagonal: Float64Array, x: Float64Array): void {
  const { size, rowStart, column, weight } = matrix;
  for (let i = 0, k = 0; i < size; i++) {
    let sum = diagonal[i] * x[i];
    for (const end = rowStart[i + 1]; k < end; k++) sum -= weight[k] * x[column[k]];
    y[i] = sum;
  }
}

/** x = (D − L)⁻¹·b: a forward Gauss-Seidel sweep from zero. */
export function solveLower(x: Float64Array, matrix: SparseMatrix, reciprocal: Float64Array, b: Float64Array): void {
  const { size, rowStart, upperStart, column, weight } = matrix;
  for (let i = 0; i < size; i++) {
    let sum = b[i];
    for (let k = rowStart[i], end = upperStart[i]; k < end; k++) sum += weight[k] * x[column[k]];
    x[i] = sum * reciprocal[i];
  }
}

/** residual = U·x, which is b − A·x after `solveLower`. */
export function upperResidual(residual: Float64Array, matrix: SparseMatrix, x: Float64Array): void {
  const { size, rowStart, upperStart, column, weight } = matrix;
  for (let i = 0; i < size; i++) {
    let sum = 0;
    for (let k = upperStart[i], end = rowStart[i + 1]; k < end; k++) sum += weight[k] * x[column[k]];
    residual[i] = sum;
  }
}

/** A backward Gauss-Seidel sweep. */
export function relaxBackward(x: Float64Array, matrix: SparseMatrix, reciprocal: Float64Array, b: Float64Array): void {
  const { size, rowStart, column, weight } = matrix;
  for (let i = size - 1; i >= 0; i--) {
    let sum = b[i];
    for (let k = rowStart[i], end = rowStart[i + 1]; k < end; k++) sum += weight[k] * x[column[k]];
    x[i] = sum * reciprocal[i];
  }
}

/** x = (D − U)⁻¹·D·x */
export function solveUpper(x: Float64Array, matrix: SparseMatrix, reciprocal: Float64Array): void {
  const { size, rowStart, upperStart, column, weight } = matrix;
  for (let i = size - 1; i >= 0; i--) {
    let sum = 0;
    for (let k = upperStart[i], end = rowStart[i + 1]; k < end; k++) sum += weight[k] * x[column[k]];
    x[i] += sum * reciprocal[i];
  }
}

/** 1/d for the diagonal incomplete factorisation, d_i = a_ii − Σ_{j<i} a_ij·a_ji/d_j. */
export function incompletePivots(matrix: SparseMatrix, diagonal: Float64Array): Float64Array {
  const { size, rowStart, upperStart, column, weight } = matrix;
  const reciprocal = new Float64Array(size);
  // Rows are met in rising order, so each row's entries right of the diagonal are needed in turn.
  const mirror = upperStart.slice();
  for (let i = 0; i < size; i++) {
    let pivot = diagonal[i];
    for (let k = rowStart[i]; k < upperStart[i]; k++) {
      pivot -= weight[k] * weight[mirror[column[k]]++] * reciprocal[column[k]];
    }
    reciprocal[i] = 1 / (pivot > 0 ? pivot : diagonal[i]);
  }
  return reciprocal;
}

export function restrict(coarse: Float64Array, aggregateOf: Int32Array, fine: Float64Array): void {
  coarse.fill(0);
  for (let i = 0; i < fine.length; i++) if (aggregateOf[i] >= 0) coarse[aggregateOf[i]] += fine[i];
}

export function prolong(fine: Float64Array, aggregateOf: Int32Array, coarse: Float64Array): void {
  for (let i = 0; i < fine.length; i++) if (aggregateOf[i] >= 0) fine[i] += coarse[aggregateOf[i]];
}

export function multiplyDense(y: Float64Array, entries: Float64Array, x: Float64Array): void {
  for (let i = 0, k = 0; i < y.length; i++) {
    let sum = 0;
    for (let j = 0; j < x.length; j++) sum += entries[k++] * x[j];
    y[i] = sum;
  }
}

export function addScaled(y: Float64Array, factor: number, x: Float64Array): void {
  for (let i = 0; i < y.length; i++) y[i] += factor * x[i];
}

export function dot(x: Float64Array, y: Float64Array): number {
  let sum = 0;
  for (let i = 0; i < x.length; i++) sum += x[i] * y[i];
  return sum;
}
