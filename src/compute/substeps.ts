// The order of work within one coarse step, shared by every backend.
import type { int } from "../physics/integers.ts";
import { compiled, type Host, serialHost } from "./host.ts";
import type { Network } from "./network.ts";
import type { TimeClasses } from "./transport.ts";

/** Indices sorted by group: group g has `order[start[g]]` up to, but without, `order[start[g + 1]]`. */
export interface Grouping {
  readonly order: Int32Array;
  readonly start: Int32Array;
}

/** Sorts the indices from `first` up to `end` by their group, keeping their order within it. */
export function groupBy(groupOf: ArrayLike<number>, groups: number, first: number, end: number): Grouping {
  const start = new Int32Array(groups + 1);
  const order = new Int32Array(end - first);
  countMembers(start, groupOf, first, end);
  accumulate(start);
  placeMembers(order, start.slice(), groupOf, first, end);
  return { order, start };
}

function countMembers(start: Int32Array, groupOf: ArrayLike<number>, first: number, end: number): void {
  for (let i = first; i < end; i++) start[groupOf[i] + 1]++;
}

/** Turns counts into their running sums. */
export function accumulate(counts: Int32Array): void {
  for (let k = 1; k < counts.length; k++) counts[k] += counts[k - 1];
}

function placeMembers(
  order: Int32Array,
  next: Int32Array,
  groupOf: ArrayLike<number>,
  first: number,
  end: number,
): void {
  for (let i = first; i < end; i++) order[next[groupOf[i]]++] = i;
}

/** A connection is evaluated whenever either of these two classes starts a substep. */
export type FaceLevel = readonly [number, number];

export interface FaceLevels {
  /** FaceLevel c is that of class c alone. FaceLevels for pairs of classes whose counts do not divide follow. */
  readonly levels: readonly FaceLevel[];
  readonly levelOf: Uint16Array;
}

export function faceLevels(network: Network, { substeps, classOf }: TimeClasses, host: Host = serialHost): FaceLevels {
  const classCount = substeps.length;
  const levelOfPair = new Int32Array(classCount ** 2).map((_, pair) => {
    const [classA, classB] = [Math.floor(pair / classCount), pair % classCount];
    const [fine, coarse] = [Math.min(classA, classB), Math.max(classA, classB)];
    return substeps[fine] % substeps[coarse] === 0 ? fine : -1;
  });
  const levelOf = new Uint16Array(network.connections.count);
  const count = host.inOrder(assignFaceLevels, levelOf.length, levelOf, network, classOf, classCount, levelOfPair);
  const levels = Array.from({ length: count }, (_, c): FaceLevel => [c, c]);
  levelOfPair.forEach((level, pair) => {
    const [fine, coarse] = [Math.floor(pair / classCount), pair % classCount];
    if (level >= classCount && fine < coarse) levels[level] = [fine, coarse];
  });
  return { levels, levelOf };
}

/** A pair of classes without a level gets the next when it is first met. Returns the number of levels. */
function assignFaceLevels(
  first: int,
  end: int,
  levelOf: Uint16Array,
  { volumes, connections: { a, b } }: Network,
  classOf: Uint16Array,
  classCount: int,
  levelOfPair: Int32Array,
): int {
  const volumeCount = volumes.count;
  let count = classCount;
  for (let c = first; c < end; c++) {
    const classA = classOf[a[c] < volumeCount ? a[c] : b[c]];
    const classB = classOf[b[c] < volumeCount ? b[c] : a[c]];
    const pair = classA * classCount + classB;
    if (levelOfPair[pair] < 0) levelOfPair[pair] = levelOfPair[classB * classCount + classA] = count++;
    levelOf[c] = levelOfPair[pair];
  }
  return count;
}

compiled({ assignFaceLevels });

/**
 * Walks the merged time grid of all classes. In each tick, connections are evaluated first and volumes updated after.
 * Times are shares of the coarse step. Equal ratios round to the same number, so they can be compared exactly.
 */
export class Ticks {
  /** Per level, the time that its connections cover from the start of this tick, or 0 if they are not due. */
  readonly levelSpan: Float64Array;
  /** Per class, whether its substep ends with this tick. */
  readonly classEnds: Uint8Array;
  private readonly taken: Float64Array;
  private readonly classEnd: Float64Array;
  private now = 0;

  constructor(
    private readonly substeps: readonly number[],
    private readonly levels: readonly FaceLevel[],
  ) {
    this.levelSpan = new Float64Array(levels.length);
    this.classEnds = new Uint8Array(substeps.length).fill(1);
    this.taken = new Float64Array(substeps.length);
    this.classEnd = new Float64Array(substeps.length);
  }

  /** Moves to the next tick. False once the coarse step is over. */
  next(): boolean {
    if (this.now === 1) return false;
    const { substeps, levels, classEnds, classEnd, taken, now } = this;
    let end = 1;
    for (let c = 0; c < substeps.length; c++) {
      if (classEnds[c]) classEnd[c] = ++taken[c] / substeps[c];
      if (classEnd[c] < end) end = classEnd[c];
    }
    for (let k = 0; k < levels.length; k++) {
      const first = levels[k][0];
      const second = levels[k][1];
      const due = classEnds[first] | classEnds[second];
      this.levelSpan[k] = due ? Math.min(classEnd[first], classEnd[second]) - now : 0;
    }
    for (let c = 0; c < substeps.length; c++) classEnds[c] = classEnd[c] === end ? 1 : 0;
    this.now = end;
    return true;
  }
}
