import type { Operator, SparseMatrix, Vector } from "../../compute/algebra.ts";
import { compiled } from "../../compute/host.ts";
import { cutsOf, eachOf, equalRanges, type Range } from "../../compute/ranges.ts";
import type { int } from "../../physics/integers.ts";
import type { Engine } from "./engine.ts";
import * as kernels from "./kernels/all.ts";
import { CpuOperator, LARGEST_KEPT } from "./operator.ts";
import { values } from "./vector.ts";

/** A = D − L − Lᵀ − C, as kernels/symmetric.ts reads it. C has the entries between the blocks of two threads. */
interface Triangle {
  readonly diagonal: Float64Array;
  readonly band: Float64Array;
  readonly start: Int32Array;
  readonly column: Int32Array;
  readonly weight: Float64Array;
  /** The row and column of each entry of C. */
  readonly crossPairs: Int32Array;
  readonly crossWeight: Float64Array;
  /** Zero between sweeps. */
  readonly pushed: Float64Array;
}

/** The entries of L in a block, without those in the band, and with one more to make a row's count even. */
function countLower(first: int, end: int, { rowStart, upperStart, column }: SparseMatrix): int {
  let count = 0;
  for (let i = first; i < end; i++) {
    for (let k = rowStart[i]; k < upperStart[i]; k++) if (column[k] >= first && column[k] < i - 1) count++;
    count += count & 1;
  }
  return count;
}

function countCrossing(first: int, end: int, { rowStart, column }: SparseMatrix): int {
  let count = 0;
  for (let k = rowStart[first]; k < rowStart[end]; k++) if (column[k] < first || column[k] >= end) count++;
  return count;
}

function fillTriangle(first: int, end: int, triangle: Triangle, matrix: SparseMatrix, lower: int, cross: int): void {
  const { rowStart, column: from, weight: given, rowSum } = matrix;
  const { diagonal, band, start, column, weight, crossPairs, crossWeight } = triangle;
  for (let i = first; i < end; i++) {
    let sum = rowSum[i];
    let near: number = 0;
    for (let k = rowStart[i], stop = rowStart[i + 1]; k < stop; k++) {
      const j = from[k];
      sum += given[k];
      if (j < first || j >= end) {
        crossPairs[2 * cross] = i;
        crossPairs[2 * cross + 1] = j;
        crossWeight[cross++] = given[k];
      } else if (j < i - 1) {
        column[lower] = j;
        weight[lower++] = given[k];
      } else if (j < i) near = given[k];
    }
    if ((lower & 1) === 1) {
      column[lower] = column[lower - 1];
      weight[lower++] = 0;
    }
    start[i + 1] = lower;
    diagonal[i] = sum;
    band[2 * i] = 1 / sum;
    band[2 * i + 1] = near;
  }
}

function fillBlocks(
  first: int,
  end: int,
  triangle: Triangle,
  matrix: SparseMatrix,
  cuts: Int32Array,
  lower: Int32Array,
  cross: Int32Array,
): void {
  for (let k = first; k < end; k++) fillTriangle(cuts[k], cuts[k + 1], triangle, matrix, lower[k], cross[k]);
}

compiled({ countLower, countCrossing, fillBlocks });

/** `CpuOperator` for a symmetric matrix, in half the memory and half the passes over it. */
export class SymmetricOperator implements Operator {
  readonly isSymmetric = true;
  private readonly blocks: readonly Range[];
  /** Per block and after the last, how many entries of L and of C come before it. */
  private readonly lower = [0];
  private readonly cross = [0];
  private triangle: Triangle | undefined;
  private isCurrent = false;
  /** For the incomplete factorisation, which only a matrix that does not coarsen needs. */
  private general: CpuOperator | undefined;

  constructor(
    private readonly engine: Engine,
    private readonly matrix: SparseMatrix,
  ) {
    this.blocks = equalRanges(0, matrix.size, engine.threads);
    this.blocks.forEach((block, k) => {
      this.lower.push(this.lower[k] + engine.inRounds(countLower, [[block]], matrix));
      this.cross.push(this.cross[k] + (this.blocks.length > 1 ? engine.inRounds(countCrossing, [[block]], matrix) : 0));
    });
  }

  refresh(): void {
    this.isCurrent = false;
    this.general?.refresh();
  }

  multiply(y: Vector, x: Vector): void {
    const { engine, blocks } = this;
    const { diagonal, band, start, column, weight } = this.current();
    engine.runAll(kernels.multiplySymmetric, blocks, values(y), diagonal, band, start, column, weight, values(x));
    this.addCross(values(y), -1, x);
  }

  presmooth(x: Vector, residual: Vector, b: Vector): void {
    const { engine, blocks } = this;
    const { band, start, column, weight } = this.current();
    engine.runAll(kernels.sweepForward, blocks, values(x), values(residual), band, start, column, weight, values(b));
    this.addCross(values(residual), 1, x);
  }

  postsmooth(x: Vector, b: Vector): void {
    const { pushed, band, start, column, weight } = this.current();
    this.addCross(pushed, 1, x);
    this.engine.runAll(kernels.sweepBackward, this.blocks, values(x), pushed, band, start, column, weight, values(b));
  }

  approximateSolve(x: Vector, b: Vector): void {
    (this.general ??= new CpuOperator(this.engine, this.matrix)).approximateSolve(x, b);
  }

  rest(): void {
    if (this.matrix.size > LARGEST_KEPT) this.dispose();
  }

  dispose(): void {
    this.general?.dispose();
    if (this.triangle) this.engine.free(...Object.values(this.triangle));
    this.triangle = undefined;
    this.isCurrent = false;
  }

  private current(): Triangle {
    const { engine, matrix, blocks, lower, cross } = this;
    const triangle = (this.triangle ??= this.allocate());
    if (this.isCurrent) return triangle;
    engine.inRounds(
      fillBlocks,
      eachOf(blocks),
      triangle,
      matrix,
      cutsOf(blocks),
      Int32Array.from(lower),
      Int32Array.from(cross),
    );
    this.isCurrent = true;
    return triangle;
  }

  private allocate(): Triangle {
    const { engine } = this;
    const { size } = this.matrix;
    const [lower, cross] = [this.lower[this.blocks.length], this.cross[this.blocks.length]];
    return {
      diagonal: engine.reals(size),
      band: engine.reals(2 * size),
      start: engine.indices(size + 1),
      column: engine.indices(lower),
      weight: engine.reals(lower),
      crossPairs: engine.indices(2 * cross),
      crossWeight: engine.reals(cross),
      pushed: engine.reals(size),
    };
  }

  private addCross(y: Float64Array, factor: number, x: Vector): void {
    if (this.blocks.length === 1) return;
    const { crossPairs, crossWeight } = this.current();
    this.engine.run(kernels.addEntries, 0, crossWeight.length, y, factor, crossPairs, crossWeight, values(x));
  }
}
