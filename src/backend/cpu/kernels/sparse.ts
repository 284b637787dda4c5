// Loops over a matrix A = D − L − U. L and U are stored by rows, each as `start`, `column` and `weight`.
// `reciprocal` holds the inverse of a diagonal.
import type { int } from "../../../physics/integers.ts";
import { compiled } from "../../../compute/host.ts";

/** Entry i of L·x or U·x. */
function rowProduct(i: int, start: Int32Array, column: Int32Array, weight: Float64Array, x: Float64Array): number {
  let sum: number = 0;
  for (let k = start[i], stop = start[i + 1]; k < stop; k++) sum += weight[k] * x[column[k]];
  return sum;
}

/**
 * `sum` plus `factor` times entry i of L·x or U·x. In a sweep each row waits for the one before, and scaling the weights
 * rather than the result shortens that wait.
 */
function addScaledRow(
  sum: number,
  factor: number,
  i: int,
  start: Int32Array,
  column: Int32Array,
  weight: Float64Array,
  x: Float64Array,
): number {
  for (let k = start[i], stop = start[i + 1]; k < stop; k++) sum += factor * weight[k] * x[column[k]];
  return sum;
}

/** y = U·x */
export function multiplyPart(
  first: int,
  end: int,
  y: Float64Array,
  start: Int32Array,
  column: Int32Array,
  weight: Float64Array,
  x: Float64Array,
): void {
  for (let i = first; i < end; i++) y[i] = rowProduct(i, start, column, weight, x);
}

/** y = A·x */
export function multiply(
  first: int,
  end: int,
  y: Float64Array,
  diagonal: Float64Array,
  lowerStart: Int32Array,
  upperStart: Int32Array,
  column: Int32Array,
  weight: Float64Array,
  x: Float64Array,
): void {
  for (let i = first; i < end; i++) {
    y[i] =
      diagonal[i] * x[i] - rowProduct(i, lowerStart, column, weight, x) - rowProduct(i, upperStart, column, weight, x);
  }
}

/** x = (D − L)⁻¹·b: a forward Gauss-Seidel sweep from zero. */
export function solveLower(
  first: int,
  end: int,
  x: Float64Array,
  reciprocal: Float64Array,
  lowerStart: Int32Array,
  column: Int32Array,
  weight: Float64Array,
  b: Float64Array,
): void {
  for (let i = first; i < end; i++)
    x[i] = addScaledRow(b[i] * reciprocal[i], reciprocal[i], i, lowerStart, column, weight, x);
}

/** x = (D − U)⁻¹·D·x */
export function solveUpper(
  first: int,
  end: int,
  x: Float64Array,
  reciprocal: Float64Array,
  upperStart: Int32Array,
  column: Int32Array,
  weight: Float64Array,
): void {
  for (let i = end - 1; i >= first; i--) x[i] = addScaledRow(x[i], reciprocal[i], i, upperStart, column, weight, x);
}

/** A backward Gauss-Seidel sweep. */
export function relaxBackward(
  first: int,
  end: int,
  x: Float64Array,
  reciprocal: Float64Array,
  lowerStart: Int32Array,
  upperStart: Int32Array,
  column: Int32Array,
  weight: Float64Array,
  b: Float64Array,
): void {
  for (let i = end - 1; i >= first; i--) {
    const settled = b[i] + rowProduct(i, lowerStart, column, weight, x);
    x[i] = addScaledRow(settled * reciprocal[i], reciprocal[i], i, upperStart, column, weight, x);
  }
}

/** y += factor·C·x, for a C given entry by entry as pairs of row and column. */
export function addEntries(
  first: int,
  end: int,
  y: Float64Array,
  factor: number,
  pairs: Int32Array,
  weight: Float64Array,
  x: Float64Array,
): void {
  for (let k = first; k < end; k++) y[pairs[2 * k]] += factor * weight[k] * x[pairs[2 * k + 1]];
}

/** coarse += Pᵀ·fine */
export function restrict(
  first: int,
  end: int,
  coarse: Float64Array,
  aggregateOf: Int32Array,
  fine: Float64Array,
): void {
  for (let i = first; i < end; i++) if (aggregateOf[i] >= 0) coarse[aggregateOf[i]] += fine[i];
}

/** fine += P·coarse */
export function prolong(first: int, end: int, fine: Float64Array, aggregateOf: Int32Array, coarse: Float64Array): void {
  for (let i = first; i < end; i++) if (aggregateOf[i] >= 0) fine[i] += coarse[aggregateOf[i]];
}

/** y = A·x for a dense A of `size` columns. */
export function multiplyDense(
  first: int,
  end: int,
  y: Float64Array,
  rows: Float64Array,
  size: int,
  x: Float64Array,
): void {
  for (let i = first; i < end; i++) {
    let sum: number = 0;
    for (let j = 0; j < size; j++) sum += rows[i * size + j] * x[j];
    y[i] = sum;
  }
}

compiled({
  multiplyPart,
  multiply,
  solveLower,
  solveUpper,
  relaxBackward,
  addEntries,
  restrict,
  prolong,
  multiplyDense,
});
