import type { SparseMatrix, SparsePattern } from "../compute/algebra.ts";
import { compiled, type Host, serialHost } from "../compute/host.ts";
import { accumulate } from "../compute/substeps.ts";
import type { int } from "../physics/integers.ts";

/** Unknowns coupled in pairs. The same pair may be listed more than once. */
export interface Links {
  readonly count: number;
  readonly a: Int32Array;
  readonly b: Int32Array;
}

export interface LinkedMatrix {
  readonly matrix: SparseMatrix;
  /** Per link k, its entry in row a at 2k and in row b at 2k + 1. */
  readonly entries: Int32Array;
}

/** A matrix of zeros with an entry on either side of the diagonal for each link. */
export function linkedMatrix(size: number, { count, a, b }: Links, host: Host = serialHost): LinkedMatrix {
  const listStart = new Int32Array(size + 1);
  for (let k = 0; k < count; k++) {
    listStart[a[k] + 1]++;
    listStart[b[k] + 1]++;
  }
  accumulate(listStart);
  const next = listStart.slice();
  const neighbours = new Int32Array(2 * count);
  for (let k = 0; k < count; k++) {
    neighbours[next[a[k]]++] = b[k];
    neighbours[next[b[k]]++] = a[k];
  }
  const matrix = zeroMatrix(patternOf(listStart, neighbours), host);
  const entries = host.indices(2 * count);
  for (let k = 0; k < count; k++) {
    entries[2 * k] = entryAt(matrix, a[k], b[k]);
    entries[2 * k + 1] = entryAt(matrix, b[k], a[k]);
  }
  return { matrix, entries };
}

/** Sorts each row's list of neighbours and drops repeats, reusing `neighbours`. */
export function patternOf(listStart: Int32Array, neighbours: Int32Array): SparsePattern {
  const size = listStart.length - 1;
  const rowStart = new Int32Array(size + 1);
  const upperStart = new Int32Array(size);
  const end = sortRows(listStart, neighbours, rowStart, upperStart);
  return { size, rowStart, upperStart, column: end < neighbours.length ? neighbours.slice(0, end) : neighbours };
}

/** Returns how many entries are left. */
function sortRows(listStart: Int32Array, neighbours: Int32Array, rowStart: Int32Array, upperStart: Int32Array): number {
  let end = 0;
  for (let i = 0; i < upperStart.length; i++) {
    sortRange(neighbours, listStart[i], listStart[i + 1]);
    upperStart[i] = end;
    for (let k = listStart[i], last = -1; k < listStart[i + 1]; k++) {
      if (neighbours[k] === last) continue;
      last = neighbours[end++] = neighbours[k];
      if (last < i) upperStart[i] = end;
    }
    rowStart[i + 1] = end;
  }
  return end;
}

function sortRange(values: Int32Array, start: number, end: number): void {
  if (end - start > 32) {
    values.subarray(start, end).sort();
    return;
  }
  for (let k = start + 1; k < end; k++) {
    const value = values[k];
    let at = k;
    for (; at > start && values[at - 1] > value; at--) values[at] = values[at - 1];
    values[at] = value;
  }
}

export function zeroMatrix(
  { size, rowStart, upperStart, column }: SparsePattern,
  host: Host = serialHost,
): SparseMatrix {
  return {
    size,
    rowStart: host.share(rowStart),
    upperStart: host.share(upperStart),
    column: host.share(column),
    weight: host.reals(column.length),
    rowSum: host.reals(size),
  };
}

export function freeMatrix({ rowStart, upperStart, column, weight, rowSum }: SparseMatrix, host: Host): void {
  host.free(rowStart, upperStart, column, weight, rowSum);
}

/** The index of an entry that the pattern has. */
export function entryAt({ rowStart, column }: SparsePattern, row: number, col: number): number {
  let low = rowStart[row];
  for (let high = rowStart[row + 1] - 1; low < high;) {
    const middle = (low + high) >> 1;
    if (column[middle] < col) low = middle + 1;
    else high = middle;
  }
  return low;
}

function diagonalRows(first: int, end: int, diagonal: Float64Array, { rowStart, weight, rowSum }: SparseMatrix): void {
  for (let i = first; i < end; i++) {
    let sum = rowSum[i];
    for (let k = rowStart[i]; k < rowStart[i + 1]; k++) sum += weight[k];
    diagonal[i] = sum;
  }
}

export function diagonalOf(diagonal: Float64Array, matrix: SparseMatrix, host: Host = serialHost): Float64Array {
  host.inParallel(diagonalRows, matrix.size, diagonal, matrix);
  return diagonal;
}

function residualRows(
  first: int,
  end: int,
  residual: Float64Array,
  { rowStart, column, weight, rowSum }: SparseMatrix,
  x: Float64Array,
  b: Float64Array,
): void {
  for (let i = first; i < end; i++) {
    let product = rowSum[i] * x[i];
    for (let k = rowStart[i]; k < rowStart[i + 1]; k++) product += weight[k] * (x[i] - x[column[k]]);
    residual[i] = b[i] - product;
  }
}

/** residual = b − A·x, in f64 on the host. */
export function residualOf(
  residual: Float64Array,
  matrix: SparseMatrix,
  x: Float64Array,
  b: Float64Array,
  host: Host = serialHost,
): void {
  host.inParallel(residualRows, matrix.size, residual, matrix, x, b);
}

/** Σ|x| */
export function sumOfMagnitudes(x: Float64Array): number {
  let sum = 0;
  for (let i = 0; i < x.length; i++) sum += Math.abs(x[i]);
  return sum;
}

/** Σ|x − y| */
export function distance(x: Float64Array, y: Float64Array): number {
  let sum = 0;
  for (let i = 0; i < x.length; i++) sum += Math.abs(x[i] - y[i]);
  return sum;
}

/** The Σ|b − A·x| that rounding x alone can cause. */
export function roundingFloor({ rowStart, weight }: SparseMatrix, x: Float64Array): number {
  let sum = 0;
  for (let i = 0, k = 0; i < x.length; i++) {
    for (const end = rowStart[i + 1]; k < end; k++) sum += Math.abs(weight[k] * x[i]);
  }
  return Number.EPSILON * sum;
}

compiled({ diagonalRows, residualRows });
