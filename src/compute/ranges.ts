// How a loop is cut up among threads. The cuts depend only on the count of threads, so a run repeats exactly.
import type { Network } from "./network.ts";

export type Range = readonly [first: number, end: number];

/** Rounds follow each other, and threads take the ranges of one at once. */
export type Rounds = readonly (readonly Range[])[];

/** Empirical: below this many rows or connections, handing a range to another thread costs more than it saves. */
const LEAST_RANGE = 2000;

/** Cuts a range into equal ones: at most `most`, and none too short to be worth a thread. */
export function equalRanges(first: number, end: number, most: number): Range[] {
  const count = Math.max(1, Math.min(most, Math.floor((end - first) / LEAST_RANGE)));
  const cut = (k: number): number => first + Math.floor(((end - first) * k) / count);
  return Array.from({ length: count }, (_, k) => [cut(k), cut(k + 1)]);
}

/** Where each of some adjoining ranges starts, and where the last ends. */
export function cutsOf(blocks: readonly Range[]): Int32Array {
  return Int32Array.of(blocks[0][0], ...blocks.map(([, end]) => end));
}

/** One round that gives each thread the index of a block, for a kernel that must know which it has. */
export function eachOf(blocks: readonly Range[]): Rounds {
  return [blocks.map((_, k) => [k, k + 1])];
}

/** Cuts up connections so that the ranges of a round share no volume. `reachOf` gives a range's lowest and highest. */
export function disjointRounds(whole: Range, threads: number, reachOf: (range: Range) => Range): Rounds {
  if (whole[0] === whole[1]) return [];
  const ranges = equalRanges(...whole, threads > 1 ? 2 * threads : 1);
  if (ranges.length < 4) return [[whole]];
  // Connections follow the order of the volumes, so a range seldom reaches beyond the next one.
  const reach = ranges.map(reachOf);
  const apart = reach.every(([, highest], k) => reach.slice(k + 2).every(([lowest]) => lowest > highest));
  return apart ? [0, 1].map((parity) => ranges.filter((_, k) => k % 2 === parity)) : [[whole]];
}

/** The interior connections, for a kernel that adds to both of their volumes. */
export function interiorRounds({ connections }: Pick<Network, "connections">, threads: number): Rounds {
  const { a, b, interfaceCount, interiorCount } = connections;
  const reachOf = ([first, end]: Range): Range => {
    let [lowest, highest] = [Infinity, 0];
    for (let c = first; c < end; c++) {
      lowest = Math.min(lowest, a[c], b[c]);
      highest = Math.max(highest, a[c], b[c]);
    }
    return [lowest, highest];
  };
  const parts: Range[] = [
    [0, interfaceCount],
    [interfaceCount, interiorCount],
  ];
  return parts.flatMap((part) => disjointRounds(part, threads, reachOf));
}
