// Coarsening by pairwise aggregation, after Notay, "An aggregation-based algebraic multigrid method", ETNA 37 (2010).
import type { Aggregates, SparseMatrix, SparsePattern } from "../compute/algebra.ts";
import { compiled, type Host, serialHost } from "../compute/host.ts";
import { cutsOf, eachOf, equalRanges } from "../compute/ranges.ts";
import type { Grouping } from "../compute/substeps.ts";
import type { int } from "../physics/integers.ts";
import { diagonalOf, freeMatrix, zeroMatrix } from "./sparse.ts";

/** A pair whose `pairQuality` is above this would slow the cycle down. */
const WORST_QUALITY = 10;

/** A row whose sum is this share of its diagonal is left to the smoother. */
const DOMINANT_SHARE = 0.8;

const LEFT_OUT: int = -1;
const UNMATCHED: int = -2;

/** μ = d_i·d_j/((d_i + d_j)·w) bounds the error that is left in a pair by treating it as one unknown. */
function pairQuality(diagonalI: number, diagonalJ: number, weight: number): number {
  return (diagonalI * diagonalJ) / ((diagonalI + diagonalJ) * weight);
}

function matchPairs(matrix: SparseMatrix, diagonal: Float64Array, host: Host): Aggregates {
  const aggregateOf = host.indices(matrix.size);
  return { count: host.inOrder(matchRows, matrix.size, aggregateOf, matrix, diagonal), aggregateOf };
}

/** Returns the number of aggregates. */
function matchRows(
  first: int,
  end: int,
  aggregateOf: Int32Array,
  { rowStart, column, weight, rowSum }: SparseMatrix,
  diagonal: Float64Array,
): int {
  for (let i = first; i < end; i++) aggregateOf[i] = rowSum[i] >= DOMINANT_SHARE * diagonal[i] ? LEFT_OUT : UNMATCHED;
  let count = 0;
  for (let i = first; i < end; i++) {
    if (aggregateOf[i] !== UNMATCHED) continue;
    let partner = -1;
    let best: number = WORST_QUALITY;
    let joined = -1;
    let strongest = diagonal[i] / WORST_QUALITY;
    for (let k = rowStart[i]; k < rowStart[i + 1]; k++) {
      const j = column[k];
      if (aggregateOf[j] === UNMATCHED && weight[k] > 0) {
        const quality = pairQuality(diagonal[i], diagonal[j], weight[k]);
        // The margin keeps the pairs regular where the choices are equal but for rounding.
        if (quality < 0.999 * best) {
          partner = j;
          best = quality;
        }
      } else if (aggregateOf[j] >= 0 && weight[k] > strongest) {
        joined = j;
        strongest = weight[k];
      }
    }
    if (partner >= 0) aggregateOf[i] = aggregateOf[partner] = count++;
    else aggregateOf[i] = joined >= 0 ? aggregateOf[joined] : count++;
  }
  return count;
}

/** A coarse level: Pᵀ·A·P for a P that is constant on each aggregate. */
export interface Coarsening extends Aggregates {
  readonly matrix: SparseMatrix;
  /** The fine unknowns of each aggregate, rising. */
  readonly members: Grouping;
}

function listMembers(first: int, end: int, { order, start }: Grouping, { count, aggregateOf }: Aggregates): void {
  for (let i = first; i < end; i++) if (aggregateOf[i] >= 0) start[aggregateOf[i]]++;
  for (let row = 0; row < count; row++) start[row + 1] += start[row];
  for (let i = end - 1; i >= first; i--) if (aggregateOf[i] >= 0) order[--start[aggregateOf[i]]] = i;
}

/** Lists each aggregate's neighbours in the order in which they are met. `metBy` starts as zeros. */
function listNeighbours(
  first: int,
  end: int,
  coarse: SparsePattern,
  { rowStart, column }: SparsePattern,
  aggregateOf: Int32Array,
  { order, start }: Grouping,
  metBy: Int32Array,
): void {
  for (let row = first, next = 0; row < end; row++) {
    metBy[0] = metBy[row + 1] = row + 1;
    for (let m = start[row]; m < start[row + 1]; m++) {
      for (let k = rowStart[order[m]], stop = rowStart[order[m] + 1]; k < stop; k++) {
        // Whether it is new is as good as random, so that must not be a branch.
        const other = (coarse.column[next] = aggregateOf[column[k]]);
        next += +(metBy[other + 1] !== row + 1);
        metBy[other + 1] = row + 1;
      }
    }
    coarse.rowStart[row + 1] = next;
  }
}

/** Sorts every row. The pattern is its own transpose, and transposing meets each row's columns in rising order. */
function transpose(
  first: int,
  end: int,
  sorted: SparsePattern,
  { rowStart, column }: SparsePattern,
  next: Int32Array,
): void {
  for (let row = first; row <= end; row++) next[row] = sorted.rowStart[row] = rowStart[row];
  for (let row = first; row < end; row++) {
    sorted.upperStart[row] = next[row];
    for (let k = rowStart[row]; k < rowStart[row + 1]; k++) sorted.column[next[column[k]]++] = row;
  }
}

/** Only matching reads the level between two passes, so its rows need no `sorting`. */
function coarsenBy(fine: SparseMatrix, aggregates: Aggregates, sorting: boolean, host: Host): Coarsening {
  const { count: size, aggregateOf } = aggregates;
  const members = { order: host.indices(fine.size), start: host.indices(size + 1) };
  host.inOrder(listMembers, fine.size, members, aggregates);
  const [rowStart, room, marks] = [size + 1, fine.column.length + 1, size + 1].map((length) => host.indices(length));
  const listed = { size, rowStart, upperStart: rowStart, column: room };
  host.inOrder(listNeighbours, size, listed, fine, aggregateOf, members, marks);
  let pattern: SparsePattern = { ...listed, column: room.subarray(0, rowStart[size]) };
  if (sorting) {
    const column = host.indices(rowStart[size]);
    pattern = { size, rowStart: host.indices(size + 1), upperStart: host.indices(size), column };
    host.inOrder(transpose, size, pattern, listed, marks);
    host.free(rowStart, room);
  }
  host.free(marks);
  const coarsening = { count: size, aggregateOf, members, matrix: zeroMatrix(pattern, host) };
  sumCoarseMatrix(coarsening, fine, host);
  return coarsening;
}

/** Each thread that sums a coarse matrix needs a vector of its own, so no more than this many do. */
const MOST_SUMMING = 4;

/** From `at` on, `sums` has a place for the unknowns that are left out, and then one per aggregate. It is zero between rows. */
function sumRows(
  first: int,
  end: int,
  coarse: SparseMatrix,
  { rowStart, column, weight, rowSum }: SparseMatrix,
  aggregateOf: Int32Array,
  { order, start }: Grouping,
  sums: Float64Array,
  at: int,
): void {
  const { rowStart: coarseStart, column: coarseColumn, weight: coarseWeight } = coarse;
  for (let row = first; row < end; row++) {
    let sum: number = 0;
    for (let m = start[row], last = start[row + 1]; m < last; m++) {
      const i = order[m];
      sum += rowSum[i];
      for (let k = rowStart[i], stop = rowStart[i + 1]; k < stop; k++)
        sums[at + aggregateOf[column[k]] + 1] += weight[k];
    }
    coarse.rowSum[row] = sum + sums[at];
    sums[at] = sums[at + row + 1] = 0;
    for (let k = coarseStart[row], stop = coarseStart[row + 1]; k < stop; k++) {
      coarseWeight[k] = sums[at + coarseColumn[k] + 1];
      sums[at + coarseColumn[k] + 1] = 0;
    }
  }
}

/** `sumRows` for some of the blocks into which `cuts` divides the rows. */
function sumBlocks(
  first: int,
  end: int,
  { matrix, aggregateOf, members }: Coarsening,
  fine: SparseMatrix,
  cuts: Int32Array,
  sums: Float64Array,
  size: int,
): void {
  for (let k = first; k < end; k++)
    sumRows(cuts[k], cuts[k + 1], matrix, fine, aggregateOf, members, sums, k * (size + 1));
}

/** Brings a coarse matrix up to date with the values of the fine one. */
export function sumCoarseMatrix(coarsening: Coarsening, fine: SparseMatrix, host: Host = serialHost): void {
  const { count } = coarsening;
  const blocks = equalRanges(0, count, Math.min(host.threads, MOST_SUMMING));
  const sums = host.reals(blocks.length * (count + 1));
  host.inRounds(sumBlocks, eachOf(blocks), coarsening, fine, cutsOf(blocks), sums, count);
  host.free(sums);
}

function sumByAggregate(first: int, end: int, sums: Float64Array, aggregateOf: Int32Array, values: Float64Array): void {
  for (let i = first; i < end; i++) if (aggregateOf[i] >= 0) sums[aggregateOf[i]] += values[i];
}

function followPairs(first: int, end: int, aggregateOf: Int32Array, pairOf: Int32Array, ofPair: Int32Array): void {
  for (let i = first; i < end; i++) aggregateOf[i] = pairOf[i] >= 0 ? ofPair[pairOf[i]] : LEFT_OUT;
}

compiled({ matchRows, listMembers, listNeighbours, transpose, sumBlocks, sumByAggregate, followPairs });

/** Pairs the unknowns and then the pairs, which leaves about a quarter. The arrays are shared with `host`. */
export function coarsen(fine: SparseMatrix, host: Host = serialHost): Coarsening {
  const aggregateOf = host.indices(fine.size);
  const diagonal = diagonalOf(host.reals(fine.size), fine, host);
  const pairs = coarsenBy(fine, matchPairs(fine, diagonal, host), false, host);
  // The smoother works on the fine unknowns, so their diagonals judge the second pass too.
  const summed = host.reals(pairs.count);
  host.inOrder(sumByAggregate, fine.size, summed, pairs.aggregateOf, diagonal);
  const { count, aggregateOf: ofPair } = matchPairs(pairs.matrix, summed, host);
  host.inParallel(followPairs, fine.size, aggregateOf, pairs.aggregateOf, ofPair);
  host.free(diagonal, summed, ofPair);
  freeCoarsening(pairs, host);
  return coarsenBy(fine, { count, aggregateOf }, true, host);
}

export function freeCoarsening({ aggregateOf, members, matrix }: Coarsening, host: Host): void {
  host.free(aggregateOf, members.order, members.start);
  freeMatrix(matrix, host);
}
