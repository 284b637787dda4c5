import type { BlockOperator, SparseMatrix, SparsePattern, Vector } from "../../compute/algebra.ts";
import type { Engine } from "./engine.ts";
import * as kernels from "./kernels/all.ts";
import { values } from "./vector.ts";

/** A sparse matrix of 2 × 2 blocks, with a diagonal incomplete factorisation. */
export class CpuBlockOperator implements BlockOperator {
  private readonly diagonal: Float64Array;
  private readonly offDiagonal: Float64Array;
  /** The inverses of the diagonal blocks of the factorisation. */
  private readonly pivots: Float64Array;
  /** The pattern's arrays, where the engine reads them. */
  private readonly indices: Readonly<Record<"rowStart" | "rowEnd" | "upperStart" | "column", Int32Array>>;

  constructor(
    private readonly engine: Engine,
    private readonly pattern: SparsePattern,
  ) {
    const { size, rowStart, upperStart, column } = pattern;
    this.diagonal = engine.reals(4 * size);
    this.pivots = engine.reals(4 * size);
    this.offDiagonal = engine.reals(4 * column.length);
    const copy = (given: Int32Array): Int32Array => {
      const own = engine.indices(given.length);
      own.set(given);
      return own;
    };
    this.indices = {
      rowStart: copy(rowStart),
      rowEnd: copy(rowStart.subarray(1)),
      upperStart: copy(upperStart),
      column: copy(column),
    };
  }

  set(parts: readonly SparseMatrix[]): void {
    const { engine, diagonal, offDiagonal, pivots, pattern } = this;
    parts.forEach((matrix, part) =>
      engine.inParallel(kernels.setBlockPart, pattern.size, diagonal, offDiagonal, matrix, part),
    );
    engine.inOrder(
      kernels.factorizeBlocks,
      pattern.size,
      pivots,
      diagonal,
      offDiagonal,
      pattern,
      pattern.upperStart.slice(),
    );
  }

  multiply(y: Vector, x: Vector): void {
    const { rowStart, column } = this.indices;
    this.engine.run(
      kernels.multiplyBlocks,
      0,
      this.pattern.size,
      values(y),
      this.diagonal,
      rowStart,
      column,
      this.offDiagonal,
      values(x),
    );
  }

  firstEquations(y: Vector, b: Vector): void {
    this.engine.run(kernels.takeFirst, 0, y.size, values(y), values(b));
  }

  /** x = guess + (D + U)⁻¹·D·(D + L)⁻¹·(b − A·guess) */
  improve(x: Vector, guess: Vector, b: Vector): void {
    const { engine, diagonal, offDiagonal, pivots } = this;
    const { rowStart, rowEnd, upperStart, column } = this.indices;
    const { size } = this.pattern;
    engine.run(
      kernels.lessFirstColumn,
      0,
      size,
      values(x),
      values(b),
      diagonal,
      rowStart,
      column,
      offDiagonal,
      values(guess),
    );
    engine.run(kernels.sweepBlocks, 0, size, values(x), pivots, rowStart, upperStart, column, offDiagonal, 0);
    engine.run(kernels.sweepBlocks, 0, size, values(x), pivots, upperStart, rowEnd, column, offDiagonal, 1);
    engine.run(kernels.addToFirst, 0, size, values(x), values(guess));
  }

  dispose(): void {
    this.engine.free(this.diagonal, this.offDiagonal, this.pivots, ...Object.values(this.indices));
  }
}
