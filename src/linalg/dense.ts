import type { SparseMatrix } from "../compute/algebra.ts";
import { compiled, type Host } from "../compute/host.ts";
import type { int } from "../physics/integers.ts";
import { addRow } from "../flux/lanes.ts";

/** The inverse of a small matrix, by rows. */
export function denseInverse({ size: n, rowStart, column, weight, rowSum }: SparseMatrix, host: Host): Float64Array {
  const a = new Float64Array(n * n);
  for (let i = 0; i < n; i++) {
    a[i * n + i] = rowSum[i];
    for (let k = rowStart[i]; k < rowStart[i + 1]; k++) {
      a[i * n + i] += weight[k];
      a[i * n + column[k]] = -weight[k];
    }
  }
  host.inOrder(eliminate, n, a);
  return a;
}

/** Gauss-Jordan, in place. It needs no pivoting on an M-matrix or a definite one. */
function eliminate(first: int, n: int, a: Float64Array): void {
  for (let p = first; p < n; p++) {
    // A vanishing pivot marks a free constant, which the result leaves at zero.
    const reciprocal = a[p * n + p] === 0 ? 0 : 1 / a[p * n + p];
    a[p * n + p] = 1;
    for (let j = 0; j < n; j++) a[p * n + j] *= reciprocal;
    for (let i = 0; i < n; i++) {
      const factor = a[i * n + p];
      if (i === p || factor === 0) continue;
      a[i * n + p] = 0;
      addRow(a, i * n, -factor, p * n, n);
    }
  }
}

compiled({ eliminate });
