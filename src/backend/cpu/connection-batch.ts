import { accumulate, type FaceLevels } from "../../compute/substeps.ts";
import { compiled, type Kernel } from "../../compute/host.ts";
import { disjointRounds, type Range, type Rounds } from "../../compute/ranges.ts";
import type { Argument, Bound, Engine } from "./engine.ts";
import type { int } from "../../physics/integers.ts";

/** `Rest` is what it reads besides: for most, the stride of the properties. */
export type CrossKernel<Rest extends Argument[] = [stride: number]> = Kernel<
  [span: number, ends: Int32Array, data: Float64Array, properties: Float64Array, gain: Float64Array, ...Rest]
>;

function countByFaceLevel(first: int, end: int, start: Int32Array, levelOf: Uint16Array, members: Int32Array): void {
  for (let k = first; k < end; k++) start[levelOf[members[k]] + 1]++;
}

/** The lowest and highest volume. A ghost has one connection only, and so does not count. */
function findReach(first: int, end: int, reach: Int32Array, ends: Int32Array, volumeCount: int): void {
  let lowest = volumeCount;
  let highest = 0;
  for (let k = 2 * first; k < 2 * end; k++) {
    const volume = ends[k];
    if (volume < lowest) lowest = volume;
    if (volume > highest && volume < volumeCount) highest = volume;
  }
  reach[0] = lowest;
  reach[1] = highest;
}

function renumberEnds(first: int, end: int, ends: Int32Array, placeOf: Int32Array): void {
  for (let k = first; k < end; k++) ends[k] = placeOf[ends[k]];
}

compiled({ countByFaceLevel, findReach, renumberEnds });

/** Connections that one kernel evaluates, sorted by their levels in one coarse step. */
export class ConnectionBatch<Rest extends Argument[] = [stride: number]> {
  readonly ends: Int32Array;
  readonly data: Float64Array;
  /** Per level, the place for its next connection. Whoever fills `ends` and `data` counts it up. */
  readonly next: Int32Array;
  private readonly start: Int32Array;
  /** Per level. */
  private rounds: Rounds[] | undefined;

  /** `stride` is the count of values in `data` for each connection. */
  constructor(
    private readonly engine: Engine,
    private readonly kernel: CrossKernel<Rest>,
    readonly members: Int32Array,
    { levels, levelOf }: FaceLevels,
    readonly stride: int,
  ) {
    const start = (this.start = new Int32Array(levels.length + 1));
    engine.inOrder(countByFaceLevel, members.length, start, levelOf, members);
    accumulate(start);
    this.next = start.slice();
    this.ends = engine.indices(2 * members.length);
    this.data = engine.reals(stride * members.length);
  }

  /** The calls that evaluate the connections of a level, once the batch is filled. Each takes the time covered. */
  calls(level: number, volumeCount: number, ...state: [Float64Array, Float64Array, ...Rest]): Bound[] {
    const { engine, kernel, ends, data } = this;
    return this.roundsByLevel(volumeCount)[level].map((round) => engine.bind(kernel, round, ends, data, ...state));
  }

  /** Has the filled batch find each volume's properties and gain at another place. */
  renumber(placeOf: Int32Array, volumeCount: number): void {
    // Only the network's own numbers show which ranges lie apart.
    this.roundsByLevel(volumeCount);
    this.engine.inParallel(renumberEnds, this.ends.length, this.ends, placeOf);
  }

  dispose(): void {
    this.engine.free(this.ends, this.data);
  }

  private roundsByLevel(volumeCount: number): Rounds[] {
    const { engine, start, ends } = this;
    const reachOf = (range: Range): Range => {
      const reach = new Int32Array(2);
      engine.inRounds(findReach, [[range]], reach, ends, volumeCount);
      return [reach[0], reach[1]];
    };
    return (this.rounds ??= Array.from(start.subarray(1), (end, level) =>
      disjointRounds([start[level], end], engine.threads, reachOf),
    ));
  }
}
