// The host's side of shaders/sum.wgsl.
import { UNITS } from "./shader.ts";

export const SUM_BYTES = 8;

export function inUnits(saturation: number): number {
  return Math.round(saturation * UNITS);
}

/** A power of two, so that scaling rounds nothing, which brings a sum over `substeps` terms down to the size of one. */
export function tallyScale(substeps: number): number {
  return 2 ** -Math.ceil(Math.log2(substeps));
}

/** Reads sum k, less the `start` that it began with, as a saturation. */
export function sumReader(data: ArrayBuffer, byteOffset = 0): (k: number, start?: number) => number {
  const [whole, rest] = [new Int32Array(data, byteOffset), new Float32Array(data, byteOffset)];
  return (k, start = 0) => (whole[2 * k] - inUnits(start) + rest[2 * k + 1]) / UNITS;
}
