import type { Grouping } from "../../compute/substeps.ts";
import { type Engine, equalRanges, type Kernel, type Range } from "./engine.ts";

export type CrossKernel = Kernel<[span: number, ends: Int32Array, Float64Array, Float64Array, gain: Float64Array]>;

/** Connections that one kernel evaluates, sorted by their clocks in one coarse step. */
export class ConnectionBatch {
  readonly ends: Int32Array;
  readonly data: Float64Array;
  /** Per clock, rounds of ranges. The ranges of a round share no volume, so threads can take them at once. */
  private rounds: Range[][][] = [];

  /** `stride` is the count of values in `data` for each connection. */
  constructor(
    private readonly engine: Engine,
    private readonly kernel: CrossKernel,
    readonly members: Grouping,
    stride: number,
  ) {
    this.ends = engine.indices(2 * members.order.length);
    this.data = engine.reals(stride * members.order.length);
  }

  /** Plans the work once `ends` is filled. */
  plan(volumeCount: number): this {
    const { start } = this.members;
    const { threads } = this.engine;
    this.rounds = Array.from(start.subarray(1), (end, clock) => {
      if (end === start[clock]) return [];
      const ranges = equalRanges(start[clock], end, threads > 1 ? 2 * threads : 1);
      if (ranges.length < 4) return [[[start[clock], end]]];
      // Connections follow the order of the volumes, so a range seldom reaches beyond the next one.
      const reach = ranges.map((range) => this.volumesReached(range, volumeCount));
      const apart = reach.every(([, highest], k) => reach.slice(k + 2).every(([lowest]) => lowest > highest));
      return apart ? [0, 1].map((parity) => ranges.filter((_, k) => k % 2 === parity)) : [[[start[clock], end]]];
    });
    return this;
  }

  cross(clock: number, span: number, properties: Float64Array, gain: Float64Array): void {
    for (const round of this.rounds[clock])
      this.engine.runAll(this.kernel, round, span, this.ends, this.data, properties, gain);
  }

  dispose(): void {
    this.engine.free(this.ends, this.data);
  }

  /** The lowest and highest volume. A ghost has one connection only, and so does not count. */
  private volumesReached([first, end]: Range, volumeCount: number): Range {
    let lowest = volumeCount;
    let highest = 0;
    for (let k = 2 * first; k < 2 * end; k++) {
      const volume = this.ends[k];
      if (volume < lowest) lowest = volume;
      if (volume > highest && volume < volumeCount) highest = volume;
    }
    return [lowest, highest];
  }
}
