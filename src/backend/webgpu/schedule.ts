// Which volumes each tick of a coarse step visits, and which dispatches take those ticks.
import type { Network } from "../../compute/network.ts";
import { type Grouping, groupBy } from "../../compute/substeps.ts";
import { STIFF_PRICE, type TimeClasses } from "../../compute/transport.ts";

/** The words of a `Phase` in shaders/transport.wgsl. */
const PHASE_WORDS = 5;

/** Ticks are uploaded, and their dispatches queued, in batches of this size. */
const BATCH_BYTES = 2 ** 17;

/** The most threads that WebGPU promises a workgroup. */
export const FUSED_WORKGROUP = 256;

/** One workgroup is taken to need this many times as long for a volume as the whole device. */
export const FUSED_SLOWDOWN = 64;

/** The most volumes in a fused tick. It assumes 3 µs a round and 6 µs a dispatch, which no hardware has confirmed. */
export const MOST_FUSED_VOLUMES = 4 * FUSED_WORKGROUP;

/** A fused dispatch ends after this many rounds of its workgroup, which keeps it to milliseconds. */
export const MOST_FUSED_ROUNDS = 256;

/** The rounds that `count` stiff volumes are expected to add to a tick. */
export function stiffRounds(count: number): number {
  return STIFF_PRICE * Math.ceil(count / FUSED_WORKGROUP);
}

/** Volumes sorted by the finest class among themselves and their neighbours, the stiff ones first. A tick then visits a prefix. */
export function visitingOrder({ volumes, connections }: Network, { substeps, classOf, stiff }: TimeClasses): Grouping {
  const { a, b, interiorCount } = connections;
  const finest = classOf.slice();
  for (let c = 0; c < interiorCount; c++) {
    if (classOf[b[c]] < finest[a[c]]) finest[a[c]] = classOf[b[c]];
    if (classOf[a[c]] < finest[b[c]]) finest[b[c]] = classOf[a[c]];
  }
  const group = finest.map((own) => own + 1);
  for (const i of stiff?.volumes ?? []) group[i] = 0;
  const { order, start } = groupBy(group, substeps.length + 1, 0, volumes.count);
  return { order, start: start.subarray(1).fill(0, 0, 1) };
}

/** One wide tick, or several narrow ones for one workgroup. */
export interface Stretch {
  readonly firstTick: number;
  endTick: number;
  readonly fused: boolean;
  /** Summed over its ticks. */
  visited: number;
  /** The passes of one workgroup over its rows, if it is fused. */
  rounds: number;
}

export interface TickBatch {
  /** Per tick, a `Phase` for each class. It is reused by the next batch. */
  readonly phases: Uint32Array;
  readonly ticks: number;
  readonly stretches: readonly Stretch[];
}

export interface Pacing {
  /** Per class, the rows to visit when it and all finer ones start a substep. */
  readonly visited: ArrayLike<number>;
  readonly fusedRows: number;
  /** The number of stiff volumes. */
  readonly stiff?: number;
}

/** Walks the merged time grid of all classes. Equal ratios round to the same number, so times compare exactly. */
export function* tickBatches(substeps: readonly number[], duration: number, pacing: Pacing): Generator<TickBatch> {
  const tickWords = PHASE_WORDS * substeps.length;
  const most = Math.min(
    Math.max(1, Math.floor(BATCH_BYTES / (4 * tickWords))),
    substeps.reduce((sum, count) => sum + count),
  );
  const words = new Uint32Array(tickWords * most);
  const numbers = new Float32Array(words.buffer);
  const taken = new Float64Array(substeps.length);
  for (let now = 0; now < 1;) {
    const stretches: Stretch[] = [];
    let tick = 0;
    for (; tick < most && now < 1; tick++) {
      const visited = pacing.visited[substeps.findLastIndex((count, c) => taken[c] / count === now)];
      let end = 1;
      for (let c = 0, at = tickWords * tick; c < substeps.length; c++, at += PHASE_WORDS) {
        const classEnd = (taken[c] + 1) / substeps[c];
        numbers[at] = (classEnd - now) * duration;
        words[at + 1] = taken[c] / substeps[c] === now ? 1 : 0;
        words[at + 2] = taken[c] % 2;
        words[at + 3] = visited;
        numbers[at + 4] = classEnd;
        end = Math.min(end, classEnd);
      }
      for (let c = 0; c < substeps.length; c++) if ((taken[c] + 1) / substeps[c] === end) taken[c]++;
      now = end;

      const fused = visited <= pacing.fusedRows;
      const rounds = fused ? Math.ceil(visited / FUSED_WORKGROUP) : 0;
      const last = stretches.at(-1);
      const solving = stiffRounds(pacing.stiff ?? 0) * (tick - (last?.firstTick ?? 0));
      if (fused && last?.fused && last.rounds + solving < MOST_FUSED_ROUNDS) {
        last.endTick++;
        last.visited += visited;
        last.rounds += rounds;
      } else {
        stretches.push({ firstTick: tick, endTick: tick + 1, fused, visited, rounds });
      }
    }
    yield { phases: words.subarray(0, tickWords * tick), ticks: tick, stretches };
  }
}
