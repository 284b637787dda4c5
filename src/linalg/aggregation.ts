// Coarsening by pairwise aggregation, after Notay, "An aggregation-based algebraic multigrid method", ETNA 37 (2010).
import type { Aggregates, SparseMatrix, SparsePattern } from "../compute/algebra.ts";
import { groupBy, type Grouping } from "../compute/substeps.ts";
import { diagonalOf, patternOf, zeroMatrix } from "./sparse.ts";

/** A pair whose `pairQuality` is above this would slow the cycle down. */
const WORST_QUALITY = 10;

/** A row whose sum is this share of its diagonal is left to the smoother. */
const DOMINANT_SHARE = 0.8;

const LEFT_OUT = -1;
const UNMATCHED = -2;

/** μ = d_i·d_j/((d_i + d_j)·w) bounds the error that is left in a pair by treating it as one unknown. */
function pairQuality(diagonalI: number, diagonalJ: number, weight: number): number {
  return (diagonalI * diagonalJ) / ((diagonalI + diagonalJ) * weight);
}

function matchPairs({ size, rowStart, column, weight, rowSum }: SparseMatrix, diagonal: Float64Array): Aggregates {
  const aggregateOf = new Int32Array(size);
  for (let i = 0; i < size; i++) aggregateOf[i] = rowSum[i] >= DOMINANT_SHARE * diagonal[i] ? LEFT_OUT : UNMATCHED;
  return { count: matchRows(aggregateOf, rowStart, column, weight, diagonal), aggregateOf };
}

/** Returns the number of aggregates. */
function matchRows(
  aggregateOf: Int32Array,
  rowStart: Int32Array,
  column: Int32Array,
  weight: Float64Array,
  diagonal: Float64Array,
): number {
  let count = 0;
  for (let i = 0; i < aggregateOf.length; i++) {
    if (aggregateOf[i] !== UNMATCHED) continue;
    let partner = -1;
    let best = WORST_QUALITY;
    let host = -1;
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
        host = j;
        strongest = weight[k];
      }
    }
    if (partner >= 0) aggregateOf[i] = aggregateOf[partner] = count++;
    else aggregateOf[i] = host >= 0 ? aggregateOf[host] : count++;
  }
  return count;
}

/** A coarse level: Pᵀ·A·P for a P that is constant on each aggregate. */
export interface Coarsening extends Aggregates {
  readonly matrix: SparseMatrix;
  /** Per fine entry, the coarse entry that it adds to, or −1. */
  readonly entryOf: Int32Array;
}

/** The members of each aggregate. Those left out form one more group. */
function membersOf({ count, aggregateOf }: Aggregates): Grouping {
  const groupOf = new Int32Array(aggregateOf.length);
  for (let i = 0; i < groupOf.length; i++) groupOf[i] = aggregateOf[i] < 0 ? count : aggregateOf[i];
  return groupBy(groupOf, count + 1, 0, groupOf.length);
}

/**
 * Lists each aggregate's neighbours in the order in which they are met, into `neighbours` and `listStart`, and notes in
 * `entryOf` where each fine entry goes.
 */
function listNeighbours(
  { rowStart, column }: SparsePattern,
  aggregateOf: Int32Array,
  { order, start }: Grouping,
  listStart: Int32Array,
  neighbours: Int32Array,
  entryOf: Int32Array,
): void {
  const placeOf = new Int32Array(listStart.length).fill(-1);
  for (let row = 0, end = 0; row + 1 < listStart.length; row++) {
    const first = end;
    for (let m = start[row]; m < start[row + 1]; m++) {
      for (let k = rowStart[order[m]], stop = rowStart[order[m] + 1]; k < stop; k++) {
        const other = aggregateOf[column[k]];
        if (other < 0 || other === row) continue;
        if (placeOf[other] < first) neighbours[(placeOf[other] = end++)] = other;
        entryOf[k] = placeOf[other];
      }
    }
    listStart[row + 1] = end;
  }
}

/** Rewrites `entryOf` from places in the unsorted `neighbours` to entries of the sorted pattern. */
function followSorting(entryOf: Int32Array, neighbours: Int32Array, pattern: SparsePattern): void {
  const { size, rowStart, column } = pattern;
  const placeOf = new Int32Array(size);
  for (let row = 0; row < size; row++) {
    for (let k = rowStart[row]; k < rowStart[row + 1]; k++) placeOf[column[k]] = k;
    for (let k = rowStart[row]; k < rowStart[row + 1]; k++) neighbours[k] = placeOf[neighbours[k]];
  }
  replaceEntries(entryOf, neighbours);
}

function replaceEntries(indices: Int32Array, values: Int32Array): Int32Array {
  for (let k = 0; k < indices.length; k++) if (indices[k] >= 0) indices[k] = values[indices[k]];
  return indices;
}

/** Only matching reads the level between two passes, so its rows need no `sorting`. */
function coarsenBy(fine: SparseMatrix, aggregates: Aggregates, sorting: boolean, room: Int32Array): Coarsening {
  const { count, aggregateOf } = aggregates;
  const rowStart = new Int32Array(count + 1);
  const entryOf = new Int32Array(fine.column.length).fill(-1);
  listNeighbours(fine, aggregateOf, membersOf(aggregates), rowStart, room, entryOf);
  const column = room.subarray(0, rowStart[count]);
  const pattern = sorting
    ? patternOf(rowStart, column.slice())
    : { size: count, rowStart, upperStart: rowStart, column };
  if (sorting) followSorting(entryOf, column, pattern);
  const coarsening = { count, aggregateOf, matrix: zeroMatrix(pattern), entryOf };
  sumCoarseMatrix(coarsening, fine);
  return coarsening;
}

/** Brings a coarse matrix up to date with the values of the fine one. */
export function sumCoarseMatrix({ aggregateOf, matrix, entryOf }: Coarsening, fine: SparseMatrix): void {
  const { weight, rowSum } = matrix;
  const { rowStart, column, weight: fineWeight } = fine;
  weight.fill(0);
  rowSum.fill(0);
  for (let i = 0; i < fine.size; i++) {
    if (aggregateOf[i] < 0) continue;
    let sum = fine.rowSum[i];
    for (let k = rowStart[i]; k < rowStart[i + 1]; k++) {
      if (entryOf[k] >= 0) weight[entryOf[k]] += fineWeight[k];
      else if (aggregateOf[column[k]] < 0) sum += fineWeight[k];
    }
    rowSum[aggregateOf[i]] += sum;
  }
}

function summedByAggregate(values: Float64Array, { count, aggregateOf }: Aggregates): Float64Array {
  const sums = new Float64Array(count);
  for (let i = 0; i < values.length; i++) if (aggregateOf[i] >= 0) sums[aggregateOf[i]] += values[i];
  return sums;
}

/** Pairs the unknowns and then the pairs, which leaves about a quarter. */
export function coarsen(fine: SparseMatrix): Coarsening {
  const diagonal = diagonalOf(new Float64Array(fine.size), fine);
  const room = new Int32Array(fine.column.length);
  const pairs = coarsenBy(fine, matchPairs(fine, diagonal), false, room);
  // The smoother works on the fine unknowns, so their diagonals judge the second pass too.
  const { count, aggregateOf } = matchPairs(pairs.matrix, summedByAggregate(diagonal, pairs));
  return coarsenBy(fine, { count, aggregateOf: replaceEntries(pairs.aggregateOf, aggregateOf) }, true, room);
}
