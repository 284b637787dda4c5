import type { Operator, SparseMatrix, Vector } from "../../compute/algebra.ts";
import { type Engine, equalRanges, type Range } from "./engine.ts";
import * as kernels from "./kernels/all.ts";
import { values } from "./vector.ts";

/**
 * A = D − L − U − C. Each thread has a block of rows, within which it runs Gauss-Seidel on L and U.
 * C holds the few entries between blocks, which see the values from before the sweep.
 */
export class CpuOperator implements Operator {
  private readonly blocks: readonly Range[];
  private readonly diagonal: Float64Array;
  private readonly reciprocal: Float64Array;
  /** L and then U lie in `column` and `weight`. Each row of U falls, so that the newest value is needed last. */
  private readonly lowerStart: Int32Array;
  private readonly upperStart: Int32Array;
  private readonly column: Int32Array;
  private readonly weight: Float64Array;
  private readonly crossPairs: Int32Array;
  private readonly crossWeight: Float64Array;
  /** b + C·x during a sweep. */
  private readonly shifted: Float64Array;
  private pivots: Float64Array | undefined;
  private pivotsAreCurrent = false;

  constructor(
    private readonly engine: Engine,
    private readonly matrix: SparseMatrix,
  ) {
    const { size, rowStart, column } = matrix;
    this.blocks = equalRanges(0, size, engine.threads);
    const pairs: number[] = [];
    for (const [first, end] of this.blocks.length > 1 ? this.blocks : []) {
      for (let i = first; i < end; i++) {
        for (let k = rowStart[i]; k < rowStart[i + 1]; k++)
          if (column[k] < first || column[k] >= end) pairs.push(i, column[k]);
      }
    }
    this.crossPairs = engine.indices(pairs.length);
    this.crossPairs.set(pairs);
    this.crossWeight = engine.reals(pairs.length / 2);
    this.shifted = engine.reals(pairs.length > 0 ? size : 0);
    this.diagonal = engine.reals(size);
    this.reciprocal = engine.reals(size);
    this.lowerStart = engine.indices(size + 1);
    this.upperStart = engine.indices(size + 1);
    this.column = engine.indices(column.length - pairs.length / 2);
    this.weight = engine.reals(this.column.length);
    this.refresh();
  }

  refresh(): void {
    const { rowStart, upperStart: middle, column: from, weight: given, rowSum } = this.matrix;
    const { lowerStart, upperStart, column, weight, crossWeight, diagonal, reciprocal } = this;
    // The pattern is symmetric, so L and U are equally long.
    let lower = 0;
    let upper = (upperStart[0] = column.length >> 1);
    let cross = 0;
    for (const [first, end] of this.blocks) {
      for (let i = first; i < end; i++) {
        let sum = rowSum[i];
        let low = rowStart[i];
        let high = rowStart[i + 1];
        for (let k = low; k < high; k++) {
          sum += given[k];
          if (from[k] < first || from[k] >= end) crossWeight[cross++] = given[k];
        }
        for (; low < middle[i]; low++) {
          if (from[low] < first) continue;
          column[lower] = from[low];
          weight[lower++] = given[low];
        }
        while (--high >= low) {
          if (from[high] >= end) continue;
          column[upper] = from[high];
          weight[upper++] = given[high];
        }
        lowerStart[i + 1] = lower;
        upperStart[i + 1] = upper;
        diagonal[i] = sum;
        reciprocal[i] = 1 / sum;
      }
    }
    this.pivotsAreCurrent = false;
  }

  multiply(y: Vector, x: Vector): void {
    const { engine, blocks, diagonal, lowerStart, upperStart, column, weight } = this;
    engine.runAll(kernels.multiply, blocks, values(y), diagonal, lowerStart, upperStart, column, weight, values(x));
    this.addCross(values(y), -1, x);
  }

  presmooth(x: Vector, residual: Vector, b: Vector): void {
    const { engine, blocks, column, weight } = this;
    engine.runAll(kernels.solveLower, blocks, values(x), this.reciprocal, this.lowerStart, column, weight, values(b));
    engine.runAll(kernels.multiplyPart, blocks, values(residual), this.upperStart, column, weight, values(x));
    this.addCross(values(residual), 1, x);
  }

  postsmooth(x: Vector, b: Vector): void {
    const { engine, blocks, reciprocal, lowerStart, upperStart, column, weight } = this;
    let side = values(b);
    if (this.crossWeight.length > 0) {
      this.shifted.set(side);
      this.addCross((side = this.shifted), 1, x);
    }
    engine.runAll(kernels.relaxBackward, blocks, values(x), reciprocal, lowerStart, upperStart, column, weight, side);
  }

  /** The diagonal incomplete factorisation of each block. */
  approximateSolve(x: Vector, b: Vector): void {
    const { engine, blocks, column, weight } = this;
    const pivots = (this.pivots ??= engine.reals(x.size));
    if (!this.pivotsAreCurrent) this.factorize(pivots);
    engine.runAll(kernels.solveLower, blocks, values(x), pivots, this.lowerStart, column, weight, values(b));
    engine.runAll(kernels.solveUpper, blocks, values(x), pivots, this.upperStart, column, weight);
  }

  dispose(): void {
    const { engine } = this;
    engine.free(this.diagonal, this.reciprocal, this.lowerStart, this.upperStart, this.column, this.weight);
    engine.free(this.crossPairs, this.crossWeight, this.shifted, ...(this.pivots ? [this.pivots] : []));
  }

  private addCross(y: Float64Array, factor: number, x: Vector): void {
    const { crossPairs, crossWeight } = this;
    if (crossWeight.length === 0) return;
    this.engine.run(kernels.addEntries, 0, crossWeight.length, y, factor, crossPairs, crossWeight, values(x));
  }

  /** Sets 1/d, for d_i = a_ii − Σ_{j<i} a_ij·a_ji/d_j. */
  private factorize(reciprocal: Float64Array): void {
    const { lowerStart, column, weight, diagonal } = this;
    // Rows are met in rising order, so each row of U is needed entry by entry from its end.
    const mirror = this.upperStart.slice(1);
    for (let i = 0; i < diagonal.length; i++) {
      let pivot = diagonal[i];
      for (let k = lowerStart[i]; k < lowerStart[i + 1]; k++) {
        pivot -= weight[k] * weight[--mirror[column[k]]] * reciprocal[column[k]];
      }
      reciprocal[i] = 1 / (pivot > 0 ? pivot : diagonal[i]);
    }
    this.pivotsAreCurrent = true;
  }
}
