import type { Operator, SparseMatrix, Vector } from "../../compute/algebra.ts";
import { equalRanges, type Range } from "../../compute/ranges.ts";
import type { Engine } from "./engine.ts";
import * as kernels from "./kernels/all.ts";
import { values } from "./vector.ts";
import { compiled } from "../../compute/host.ts";
import type { int } from "../../physics/integers.ts";

/** A larger matrix gives up its memory between solves, so that transport can use it. */
export const LARGEST_KEPT = 50_000;

/**
 * A = D − L − U − C. Each thread has a block of rows, within which it runs Gauss-Seidel on L and U.
 * C holds the few entries between blocks, which see the values from before the sweep.
 */
interface Split {
  readonly diagonal: Float64Array;
  readonly reciprocal: Float64Array;
  /** L and then U lie in `column` and `weight`. Each row of U falls, so that the newest value is needed last. */
  readonly lowerStart: Int32Array;
  readonly upperStart: Int32Array;
  readonly column: Int32Array;
  readonly weight: Float64Array;
  /** The row and column of each entry of C. */
  readonly crossPairs: Int32Array;
  readonly crossWeight: Float64Array;
  /** b + C·x during a sweep. */
  readonly shifted: Float64Array;
}

function crossCount({ rowStart, column }: SparseMatrix, blocks: readonly Range[]): number {
  let count = 0;
  for (const [first, end] of blocks.length > 1 ? blocks : []) {
    for (let k = rowStart[first]; k < rowStart[end]; k++) if (column[k] < first || column[k] >= end) count++;
  }
  return count;
}

function allocateSplit(engine: Engine, { size, column }: SparseMatrix, crossing: number): Split {
  return {
    diagonal: engine.reals(size),
    reciprocal: engine.reals(size),
    lowerStart: engine.indices(size + 1),
    upperStart: engine.indices(size + 1),
    column: engine.indices(column.length - crossing),
    weight: engine.reals(column.length - crossing),
    crossPairs: engine.indices(2 * crossing),
    crossWeight: engine.reals(crossing),
    shifted: engine.reals(crossing > 0 ? size : 0),
  };
}

/** Copies a block's rows, given how many entries of C come before it. Returns how many come before the next. */
function fillBlock(first: int, end: int, split: Split, matrix: SparseMatrix, cross: int): int {
  const { rowStart, column: from, weight: given, rowSum } = matrix;
  const { lowerStart, upperStart, column, weight, crossPairs, crossWeight, diagonal, reciprocal } = split;
  for (let i = first, lower = lowerStart[first], upper = upperStart[first]; i < end; i++) {
    let sum = rowSum[i];
    let low = rowStart[i];
    let high = rowStart[i + 1] - 1;
    while (low <= high && (from[low] < first || from[high] >= end)) {
      const k = from[low] < first ? low++ : high--;
      crossPairs[2 * cross] = i;
      crossPairs[2 * cross + 1] = from[k];
      sum += crossWeight[cross++] = given[k];
    }
    for (; low <= high && from[low] < i; low++) {
      column[lower] = from[low];
      sum += weight[lower++] = given[low];
    }
    for (; high >= low; high--) {
      column[upper] = from[high];
      sum += weight[upper++] = given[high];
    }
    lowerStart[i + 1] = lower;
    upperStart[i + 1] = upper;
    diagonal[i] = sum;
    reciprocal[i] = 1 / sum;
  }
  return cross;
}

/** Sets 1/d for the diagonal incomplete factorisation of each block: d_i = a_ii − Σ_{j<i} a_ij·a_ji/d_j. */
function factorize(
  first: int,
  end: int,
  reciprocal: Float64Array,
  { lowerStart, column, weight, diagonal }: Split,
  mirror: Int32Array,
): void {
  for (let i = first; i < end; i++) {
    let pivot = diagonal[i];
    for (let k = lowerStart[i]; k < lowerStart[i + 1]; k++) {
      pivot -= weight[k] * weight[--mirror[column[k]]] * reciprocal[column[k]];
    }
    reciprocal[i] = 1 / (pivot > 0 ? pivot : diagonal[i]);
  }
}

compiled({ fillBlock, factorize });

/** It copies its matrix when it is first used after a change. */
export class CpuOperator implements Operator {
  private readonly blocks: readonly Range[];
  private readonly crossing: number;
  private split: Split | undefined;
  private pivots: Float64Array | undefined;
  private isCurrent = false;

  constructor(
    private readonly engine: Engine,
    private readonly matrix: SparseMatrix,
  ) {
    this.blocks = equalRanges(0, matrix.size, engine.threads);
    this.crossing = crossCount(matrix, this.blocks);
  }

  refresh(): void {
    this.isCurrent = false;
    if (this.pivots) this.engine.free(this.pivots);
    this.pivots = undefined;
  }

  multiply(y: Vector, x: Vector): void {
    const { diagonal, lowerStart, upperStart, column, weight } = this.current();
    this.engine.runAll(
      kernels.multiply,
      this.blocks,
      values(y),
      diagonal,
      lowerStart,
      upperStart,
      column,
      weight,
      values(x),
    );
    this.addCross(values(y), -1, x);
  }

  presmooth(x: Vector, residual: Vector, b: Vector): void {
    const { engine, blocks } = this;
    const { reciprocal, lowerStart, upperStart, column, weight } = this.current();
    engine.runAll(kernels.solveLower, blocks, values(x), reciprocal, lowerStart, column, weight, values(b));
    engine.runAll(kernels.multiplyPart, blocks, values(residual), upperStart, column, weight, values(x));
    this.addCross(values(residual), 1, x);
  }

  postsmooth(x: Vector, b: Vector): void {
    const { engine, blocks } = this;
    const { reciprocal, lowerStart, upperStart, column, weight, shifted } = this.current();
    if (this.crossing > 0) shifted.set(values(b));
    this.addCross(shifted, 1, x);
    const side = this.crossing > 0 ? shifted : values(b);
    engine.runAll(kernels.relaxBackward, blocks, values(x), reciprocal, lowerStart, upperStart, column, weight, side);
  }

  approximateSolve(x: Vector, b: Vector): void {
    const { engine, blocks } = this;
    const split = this.current();
    const { lowerStart, upperStart, column, weight } = split;
    const isNew = !this.pivots;
    const pivots = (this.pivots ??= engine.reals(x.size));
    // Rows are met in rising order, so each row of U is needed entry by entry from its end.
    if (isNew) engine.inRounds(factorize, [blocks], pivots, split, upperStart.slice(1));
    engine.runAll(kernels.solveLower, blocks, values(x), pivots, lowerStart, column, weight, values(b));
    engine.runAll(kernels.solveUpper, blocks, values(x), pivots, upperStart, column, weight);
  }

  rest(): void {
    if (this.matrix.size > LARGEST_KEPT) this.dispose();
  }

  dispose(): void {
    this.refresh();
    if (this.split) this.engine.free(...Object.values(this.split));
    this.split = undefined;
  }

  private current(): Split {
    const split = (this.split ??= allocateSplit(this.engine, this.matrix, this.crossing));
    if (this.isCurrent) return split;
    // The pattern is symmetric, so L and U are equally long.
    split.upperStart[0] = split.column.length >> 1;
    this.blocks.reduce((cross, block) => this.engine.inRounds(fillBlock, [[block]], split, this.matrix, cross), 0);
    this.isCurrent = true;
    return split;
  }

  private addCross(y: Float64Array, factor: number, x: Vector): void {
    if (this.crossing === 0) return;
    const { crossPairs, crossWeight } = this.current();
    this.engine.run(kernels.addEntries, 0, this.crossing, y, factor, crossPairs, crossWeight, values(x));
  }
}
