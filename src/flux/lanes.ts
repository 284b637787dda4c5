// The operations that have a SIMD form. When the kernels are compiled to WebAssembly, assembly/lanes.ts takes this
// file's place.
import type { int } from "../physics/integers.ts";

export function truncated(value: number): int {
  return value | 0;
}

/** The nearest value from 0 to `most`. NaN gives 0. */
export function clamped(value: number, most: number): number {
  return value > 0 ? (value < most ? value : most) : 0;
}

/** y += factor·x */
export function addScaled(first: int, end: int, y: Float64Array, factor: number, x: Float64Array): void {
  for (let i = first; i < end; i++) y[i] += factor * x[i];
}

/** Adds `factor` times the `length` entries from `from` on to those from `to` on. */
export function addRow(values: Float64Array, to: int, factor: number, from: int, length: int): void {
  for (let k = 0; k < length; k++) values[to + k] += factor * values[from + k];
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
