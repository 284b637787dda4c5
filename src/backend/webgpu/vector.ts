import type { Scalar, Vector } from "../../compute/algebra.ts";
import type { Gpu, Storage } from "./gpu.ts";

export function gpuVector(gpu: Gpu, size: number): Vector & Storage {
  return { ...gpu.storage(4 * size), size };
}

export function gpuScalar(gpu: Gpu): Scalar & Storage {
  return { ...gpu.storage(4), isScalar: true };
}

/** The arrays behind vectors and scalars that this backend made. */
export function stored(...held: readonly (Vector | Scalar | Storage)[]): Storage[] {
  return held as Storage[];
}
