// Loops over a symmetric A = D − L − Lᵀ, of which only L is stored: one visit to a row gathers for L and scatters for Lᵀ.
// `band` has, per row, 1/d and the weight toward the row before. In a sweep each row waits for that one, whose value
// thus stays in a register. The other entries are in `start`, `column` and `weight`, an even number per row.
import { compiled } from "../../../compute/host.ts";
import type { int } from "../../../physics/integers.ts";

function gathered(from: int, to: int, column: Int32Array, weight: Float64Array, x: Float64Array): number {
  let sum: number = 0;
  for (let k = from; k < to; k += 2) sum += weight[k] * x[column[k]] + weight[k + 1] * x[column[k + 1]];
  return sum;
}

function scatter(y: Float64Array, from: int, to: int, column: Int32Array, weight: Float64Array, value: number): void {
  for (let k = from; k < to; k += 2) {
    y[column[k]] += weight[k] * value;
    y[column[k + 1]] += weight[k + 1] * value;
  }
}

/** y = A·x */
export function multiplySymmetric(
  first: int,
  end: int,
  y: Float64Array,
  diagonal: Float64Array,
  band: Float64Array,
  start: Int32Array,
  column: Int32Array,
  weight: Float64Array,
  x: Float64Array,
): void {
  let before = x[first];
  let pending = diagonal[first] * before;
  for (let i = first + 1, k = start[first]; i < end; i++) {
    const own = x[i];
    const near = band[2 * i + 1];
    y[i - 1] = pending - near * own;
    pending = diagonal[i] * own - near * before;
    for (const stop = start[i + 1]; k < stop; k += 2) {
      const p = column[k];
      const q = column[k + 1];
      const toP = weight[k];
      const toQ = weight[k + 1];
      pending -= toP * x[p] + toQ * x[q];
      y[p] -= toP * own;
      y[q] -= toQ * own;
    }
    before = own;
  }
  y[end - 1] = pending;
}

/** x = (D − L)⁻¹·b, which leaves the residual Lᵀ·x. */
export function sweepForward(
  first: int,
  end: int,
  x: Float64Array,
  residual: Float64Array,
  band: Float64Array,
  start: Int32Array,
  column: Int32Array,
  weight: Float64Array,
  b: Float64Array,
): void {
  let latest = (x[first] = b[first] * band[2 * first]);
  for (let i = first + 1, from = start[first]; i < end; i++) {
    const to = start[i + 1];
    const reciprocal = band[2 * i];
    const near = band[2 * i + 1];
    latest = reciprocal * (b[i] + gathered(from, to, column, weight, x)) + reciprocal * near * latest;
    x[i] = latest;
    residual[i - 1] = near * latest;
    scatter(residual, from, to, column, weight, latest);
    from = to;
  }
  residual[end - 1] = 0;
}

/** A backward Gauss-Seidel sweep for the right side b + `pushed`. It collects Lᵀ·x there, and leaves it zero. */
export function sweepBackward(
  first: int,
  end: int,
  x: Float64Array,
  pushed: Float64Array,
  band: Float64Array,
  start: Int32Array,
  column: Int32Array,
  weight: Float64Array,
  b: Float64Array,
): void {
  let latest: number = 0;
  let toLatest: number = 0;
  for (let i = end - 1, to = start[end]; i > first; i--) {
    const from = start[i];
    const reciprocal = band[2 * i];
    const near = band[2 * i + 1];
    const settled = b[i] + near * x[i - 1] + gathered(from, to, column, weight, x) + pushed[i];
    latest = reciprocal * settled + reciprocal * toLatest * latest;
    x[i] = latest;
    pushed[i] = 0;
    scatter(pushed, from, to, column, weight, latest);
    toLatest = near;
    to = from;
  }
  x[first] = band[2 * first] * (b[first] + pushed[first] + toLatest * latest);
  pushed[first] = 0;
}

compiled({ multiplySymmetric, sweepForward, sweepBackward });
