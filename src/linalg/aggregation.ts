// Coarsening by pairwise aggregation, after Notay, "An aggregation-based algebraic multigrid method", ETNA 37 (2010).
import type { Aggregates, SparseMatrix } from "../compute/algebra.ts";
import { groupBy } from "../compute/substeps.ts";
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
  let count = 0;
  for (let i = 0; i < size; i++) {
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
  return { count, aggregateOf };
}

/** A coarse level: Pᵀ·A·P for a P that is constant on each aggregate. */
export interface Coarsening extends Aggregates {
  readonly matrix: SparseMatrix;
  /** Per fine entry, the coarse entry that it adds to, or −1. */
  readonly entryOf: Int32Array;
}

function coarsenBy(fine: SparseMatrix, { count, aggregateOf }: Aggregates): Coarsening {
  const { rowStart, column } = fine;
  const members = groupBy(
    aggregateOf.map((aggregate) => (aggregate < 0 ? count : aggregate)),
    count + 1,
    0,
    fine.size,
  );
  const listStart = new Int32Array(count + 1);
  const neighbours = new Int32Array(column.length);
  const mark = new Int32Array(count).fill(-1);
  for (let row = 0, end = 0; row < count; row++) {
    mark[row] = row;
    for (let m = members.start[row]; m < members.start[row + 1]; m++) {
      const i = members.order[m];
      for (let k = rowStart[i]; k < rowStart[i + 1]; k++) {
        const other = aggregateOf[column[k]];
        if (other < 0 || mark[other] === row) continue;
        mark[other] = row;
        neighbours[end++] = other;
      }
    }
    listStart[row + 1] = end;
  }
  const matrix = zeroMatrix(patternOf(listStart, neighbours));
  const entryOf = new Int32Array(column.length).fill(-1);
  for (let row = 0; row < count; row++) {
    mark[row] = -1;
    for (let k = matrix.rowStart[row]; k < matrix.rowStart[row + 1]; k++) mark[matrix.column[k]] = k;
    for (let m = members.start[row]; m < members.start[row + 1]; m++) {
      const i = members.order[m];
      for (let k = rowStart[i]; k < rowStart[i + 1]; k++) {
        const other = aggregateOf[column[k]];
        if (other >= 0) entryOf[k] = mark[other];
      }
    }
  }
  const coarsening = { count, aggregateOf, matrix, entryOf };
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

/** Pairs the unknowns and then the pairs, which leaves about a quarter. */
export function coarsen(fine: SparseMatrix): Coarsening {
  const diagonal = diagonalOf(new Float64Array(fine.size), fine);
  const pairs = coarsenBy(fine, matchPairs(fine, diagonal));
  // The smoother works on the fine unknowns, so their diagonals judge the second pass too.
  const pairDiagonal = new Float64Array(pairs.count);
  for (let i = 0; i < fine.size; i++) if (pairs.aggregateOf[i] >= 0) pairDiagonal[pairs.aggregateOf[i]] += diagonal[i];
  const { count, aggregateOf } = matchPairs(pairs.matrix, pairDiagonal);
  return coarsenBy(fine, {
    count,
    aggregateOf: pairs.aggregateOf.map((pair) => (pair < 0 ? pair : aggregateOf[pair])),
  });
}
