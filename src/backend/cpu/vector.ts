import type { Vector } from "../../compute/algebra.ts";
import { equalRanges, type Range } from "../../compute/ranges.ts";
import type { Engine } from "./engine.ts";

/** A vector operation is so cheap per entry that only a long one is worth sharing. */
const LEAST_SHARED = 40_000;

export class CpuVector implements Vector {
  readonly values: Float64Array;
  readonly ranges: readonly Range[];

  constructor(
    private readonly engine: Engine,
    readonly size: number,
  ) {
    this.values = engine.reals(size);
    this.ranges = equalRanges(0, size, size < LEAST_SHARED ? 1 : engine.threads);
  }

  dispose(): void {
    this.engine.free(this.values);
  }
}

export const values = (vector: Vector): Float64Array => (vector as CpuVector).values;
export const rangesOf = (vector: Vector): readonly Range[] => (vector as CpuVector).ranges;
