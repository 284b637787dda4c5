// The host's side of shaders/resident/survey.wgsl.
import type { Network } from "../compute/network.ts";
import { accumulate, groupBy } from "../compute/substeps.ts";
import type { Pieces } from "../discretization/regions.ts";

/** The most volumes that the device adds up, which single precision does well enough, and the most in one thread. */
const [CHUNK, STRAND] = [1024, 16];

/** Time classes go up to 2^(CLASSES − 1) substeps, which single precision still counts exactly. */
export const CLASSES = 24;

/** What each pass adds up, and of what it finds the largest. The last sum of a census has one column per class. */
export const COLUMNS = {
  open: { sums: ["MISFIT_VOLUME"], peaks: [] },
  census: {
    sums: ["UPDATES", "RATES", "PORE_RATES", "SEARCHED_RATES", "STORED_VOLUME", "BY_CLASS"],
    peaks: ["FASTEST", "EMPTIEST"],
  },
  review: { sums: ["WETTING_GAIN", "CONTENT_GAIN"], peaks: ["RAISED", "WETTEST", "DRIEST"] },
  check: {
    sums: [
      ...(["MISMATCH", "FLOW", "FLUX_CHANGE", "FIRST_SLOPE", "SLOPE", "FORCED_SEALS", "FALL"] as const),
      ...(["WEIGHED_PRESSURE", "PRESSURE_WEIGHT", "STORAGE_EXCESS", "RELEASE", "STORAGE_CONDUCTANCE"] as const),
    ],
    peaks: [],
  },
  errors: {
    sums: [
      ...(["FLOW", "FLUX_CHANGE", "TREND_PRODUCT", "EARLIER_SQUARES", "LATER_SQUARES", "BLOCKED_BRANCHES"] as const),
      ...(["EULER_SUM", "SPLITTING_SUM", "SPLITTING_SQUARES", "CHANGE_SQUARES", "AT_WELLS"] as const),
      ...(["STORED_NOW", "STORED_MISSED", "STORED_SO_FAR"] as const),
    ],
    peaks: ["EULER_SQUARE", "SPLITTING_SQUARE", "FORCED"],
  },
} as const;

export type SurveyName = keyof typeof COLUMNS;

type SumName<Name extends SurveyName> = (typeof COLUMNS)[Name]["sums"][number];
type PeakName<Name extends SurveyName> = (typeof COLUMNS)[Name]["peaks"][number];

/** Where each column lies in a chunk's record, with the count of its sums and of its words. */
export function columnsOf(name: SurveyName): Record<string, number> {
  const { sums, peaks } = COLUMNS[name];
  const SUMS = sums.length + (name === "census" ? CLASSES - 1 : 0);
  return {
    ...Object.fromEntries([...sums.map((sum, k) => [sum, k]), ...peaks.map((peak, k) => [peak, SUMS + 2 * k])]),
    SUMS,
    RECORD: SUMS + 2 * peaks.length,
  };
}

/** The volumes in runs that each lie in one piece and one rock. */
export interface Chunks {
  readonly count: number;
  readonly members: Int32Array;
  readonly start: Int32Array;
  /** Per chunk, the first of the strands that share it. A last entry gives the count of all. */
  readonly firstStrand: Int32Array;
  readonly piece: Int32Array;
  readonly rock: Int32Array;
}

export function chunksOf({ volumes: { count, rock }, tables }: Network, { pieceOf, first }: Pieces): Chunks {
  const byRock = groupBy(rock, tables.length, 0, count).order;
  const byPiece = groupBy(
    byRock.map((i) => pieceOf[i]),
    first.length,
    0,
    count,
  ).order;
  const members = byPiece.map((k) => byRock[k]);
  const starts = [0];
  for (let k = 1, opening = 0; k < count; k++) {
    const isAlike = pieceOf[members[k]] === pieceOf[members[opening]] && rock[members[k]] === rock[members[opening]];
    if (!isAlike || k - opening === CHUNK) starts.push((opening = k));
  }
  const firsts = Int32Array.from(starts, (k) => members[k]);
  const start = Int32Array.from([...starts, count]);
  const firstStrand = start.map((end, chunk) => (chunk > 0 ? Math.ceil((end - start[chunk - 1]) / STRAND) : 0));
  accumulate(firstStrand);
  return {
    count: starts.length,
    members,
    start,
    firstStrand,
    piece: firsts.map((i) => pieceOf[i]),
    rock: firsts.map((i) => rock[i]),
  };
}

/** The records that a pass wrote. */
export class Tallies<Name extends SurveyName> {
  private readonly columns: Record<string, number>;

  constructor(
    name: Name,
    private readonly records: Float32Array,
  ) {
    this.columns = columnsOf(name);
  }

  /** Of one chunk, `offset` columns on from the named one. */
  inChunk(chunk: number, column: SumName<Name> | PeakName<Name>, offset = 0): number {
    return this.records[this.columns.RECORD * chunk + this.columns[column] + offset];
  }

  sum(column: SumName<Name>, offset = 0): number {
    let sum = 0;
    for (let at = this.columns[column] + offset; at < this.records.length; at += this.columns.RECORD)
      sum += this.records[at];
    return sum;
  }

  /** For each of `count` groups of chunks. */
  sumsBy(column: SumName<Name>, groupOf: Int32Array, count: number): Float64Array {
    const sums = new Float64Array(count);
    groupOf.forEach((group, chunk) => (sums[group] += this.inChunk(chunk, column)));
    return sums;
  }

  /** It is far below zero if no volume noted one. */
  peak(column: PeakName<Name>): { value: number; volume: number } {
    let best = 0;
    for (let chunk = 1; chunk < this.records.length / this.columns.RECORD; chunk++)
      if (this.inChunk(chunk, column) > this.inChunk(best, column)) best = chunk;
    return { value: this.inChunk(best, column), volume: this.inChunk(best, column, 1) };
  }
}
