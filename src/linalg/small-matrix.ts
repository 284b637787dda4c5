/**
 * Inverts the positive definite n × n matrix that starts at `a[at]`, by rows and in place.
 * An infinite diagonal entry leaves its row and column zero, and the rest as if they had not been there.
 */
export function invertDefinite(a: Float64Array, at: number, n: number): void {
  for (let p = 0; p < n; p++) {
    const pivotRow = at + p * n;
    const reciprocal = 1 / a[pivotRow + p];
    a[pivotRow + p] = 1;
    for (let j = 0; j < n; j++) a[pivotRow + j] *= reciprocal;
    for (let row = at; row < at + n * n; row += n) {
      if (row === pivotRow) continue;
      const factor = a[row + p];
      a[row + p] = 0;
      for (let j = 0; j < n; j++) a[row + j] -= factor * a[pivotRow + j];
    }
  }
}
