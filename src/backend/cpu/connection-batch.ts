import { accumulate, type FaceLevels } from "../../compute/substeps.ts";
import type { Kernel } from "../../compute/host.ts";
import { disjointRounds, type Range } from "../../compute/ranges.ts";
import type { Argument, Bound, Engine } from "./engine.ts";
import type { int } from "../../physics/integers.ts";

/** `Rest` is what it reads besides: for most, the stride of the properties. */
export type CrossKernel<Rest extends Argument[] = [stride: number]> = Kernel<
  [span: number, ends: Int32Array, data: Float64Array, properties: Float64Array, gain: Float64Array, ...Rest]
>;

function countByFaceLevel(start: Int32Array, levelOf: Uint16Array, members: Int32Array): void {
  for (let k = 0; k < members.length; k++) start[levelOf[members[k]] + 1]++;
}

/** Connections that one kernel evaluates, sorted by their levels in one coarse step. */
export class ConnectionBatch<Rest extends Argument[] = [stride: number]> {
  readonly ends: Int32Array;
  readonly data: Float64Array;
  /** Per level, the place for its next connection. Whoever fills `ends` and `data` counts it up. */
  readonly next: Int32Array;
  private readonly start: Int32Array;

  /** `stride` is the count of values in `data` for each connection. */
  constructor(
    private readonly engine: Engine,
    private readonly kernel: CrossKernel<Rest>,
    readonly members: Int32Array,
    { levels, levelOf }: FaceLevels,
    readonly stride: int,
  ) {
    const start = (this.start = new Int32Array(levels.length + 1));
    countByFaceLevel(start, levelOf, members);
    accumulate(start);
    this.next = start.slice();
    this.ends = engine.indices(2 * members.length);
    this.data = engine.reals(stride * members.length);
  }

  /** The calls that evaluate the connections of a level, once the batch is filled. Each takes the time covered. */
  calls(level: number, volumeCount: number, ...state: [Float64Array, Float64Array, ...Rest]): Bound[] {
    const { engine, kernel, ends, data } = this;
    const whole: Range = [this.start[level], this.start[level + 1]];
    const rounds = disjointRounds(whole, engine.threads, (range) => this.volumesReached(range, volumeCount));
    return rounds.map((round) => engine.bind(kernel, round, ends, data, ...state));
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
