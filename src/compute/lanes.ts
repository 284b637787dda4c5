// The operations that have a SIMD form. When the kernels are compiled to WebAssembly, assembly/lanes.ts takes this
// file's place. A source that is compiled both ways types every index as `int` and every real as `number`.

/** A whole number, which WebAssembly holds in 32 bits. */
export type int = number;

export function truncated(value: number): int {
  return value | 0;
}

/** The nearest value from 0 to `most`. NaN gives 0. */
export function clamped(value: number, most: number): number {
  return value > 0 ? (value < most ? value : most) : 0;
}

/** Writes the four values that lie `share` of the way from those at `from` to the four after them. */
export function interpolateFour(target: Float64Array, to: int, values: Float64Array, from: int, share: number): void {
  target[to] = values[from] + share * (values[from + 4] - values[from]);
  target[to + 1] = values[from + 1] + share * (values[from + 5] - values[from + 1]);
  target[to + 2] = values[from + 2] + share * (values[from + 6] - values[from + 2]);
  target[to + 3] = values[from + 3] + share * (values[from + 7] - values[from + 3]);
}

/** y += factor·x */
export function addScaled(first: int, end: int, y: Float64Array, factor: number, x: Float64Array): void {
  for (let i = first; i < end; i++) y[i] += factor * x[i];
}

export function dot(first: int, end: int, x: Float64Array, y: Float64Array): number {
  let sum = 0;
  for (let i = first; i < end; i++) sum += x[i] * y[i];
  return sum;
}

/** Σ|x| */
export function norm(first: int, end: int, x: Float64Array): number {
  let sum = 0;
  for (let i = first; i < end; i++) sum += Math.abs(x[i]);
  return sum;
}
