import type { Operator, SparseMatrix, Vector } from "../../compute/algebra.ts";
import type { Gpu, Kernel, Storage } from "./gpu.ts";
import { type MatrixTile, matrixTiles, writeValues } from "./matrix-tiles.ts";
import { floatWord } from "./shader.ts";
import { gpuVector, stored } from "./vector.ts";

/** Two sweeps with these dampings make the Chebyshev polynomial of [0.5, 2], the part of the spectrum left to them. */
const CHEBYSHEV = [1 / (1.25 + 0.75 * Math.SQRT1_2), 1 / (1.25 - 0.75 * Math.SQRT1_2)] as const;

/** An approximate solve takes this many pairs of sweeps, after its first two. */
const SOLVE_PAIRS = 3;
const SOLVE_DAMPING = 0.9;

/** A sparse matrix on the device, smoothed by Chebyshev's method over ℓ1-Jacobi sweeps. */
export class GpuOperator implements Operator {
  private readonly tiles: readonly MatrixTile[];
  private readonly reciprocal: Storage;
  private readonly scratch: Vector;
  private readonly kernels: Record<"multiply" | "residual" | "relax" | "relaxFromZero", Kernel>;

  constructor(
    private readonly gpu: Gpu,
    private readonly matrix: SparseMatrix,
  ) {
    const { size } = matrix;
    this.reciprocal = gpu.storage(4 * size);
    this.scratch = gpuVector(gpu, size);
    this.tiles = matrixTiles(gpu, matrix);
    this.kernels = {
      multiply: gpu.kernel("sparse"),
      residual: gpu.kernel("sparse", { RESIDUAL: true }),
      relax: gpu.kernel("sparse", { RELAX: true }),
      relaxFromZero: gpu.kernel("sparse", { RELAX: true, FROM_ZERO: true }),
    };
    this.refresh();
  }

  refresh(): void {
    for (const tile of this.tiles) writeValues(this.gpu, tile, [this.matrix]);
    this.gpu.write(this.reciprocal, reciprocalsOf(this.matrix));
  }

  multiply(y: Vector, x: Vector): void {
    this.overTiles(this.kernels.multiply, stored(y, x));
  }

  presmooth(x: Vector, residual: Vector, b: Vector): void {
    this.relaxTwiceFromZero(x, b, ...CHEBYSHEV);
    this.overTiles(this.kernels.residual, stored(residual, x, b));
  }

  postsmooth(x: Vector, b: Vector): void {
    this.relaxTwice(x, b, ...CHEBYSHEV);
  }

  approximateSolve(x: Vector, b: Vector): void {
    this.relaxTwiceFromZero(x, b, SOLVE_DAMPING, SOLVE_DAMPING);
    for (let k = 0; k < SOLVE_PAIRS; k++) this.relaxTwice(x, b, SOLVE_DAMPING, SOLVE_DAMPING);
  }

  dispose(): void {
    const arrays = this.tiles.flatMap(({ pattern, values }) => [pattern, values]);
    for (const held of [...arrays, this.reciprocal, this.scratch]) held.dispose();
  }

  private relaxTwiceFromZero(x: Vector, b: Vector, first: number, second: number): void {
    this.overTiles(this.kernels.relaxFromZero, stored(x, b, b, this.reciprocal), second, first);
  }

  private relaxTwice(x: Vector, b: Vector, first: number, second: number): void {
    this.overTiles(this.kernels.relax, stored(this.scratch, x, b, this.reciprocal), first);
    this.overTiles(this.kernels.relax, stored(x, this.scratch, b, this.reciprocal), second);
  }

  private overTiles(kernel: Kernel, vectors: readonly Storage[], ...dampings: number[]): void {
    for (const { firstRow, rows, pattern, values } of this.tiles) {
      this.gpu.dispatch(kernel, [pattern, values, ...vectors], rows, [firstRow, rows, ...dampings.map(floatWord)]);
    }
  }
}

/** 1/d for each row, with d = max(a_ii, Σ_j |a_ij|/2), which keeps the spectrum of A/d under 2. */
function reciprocalsOf({ size, rowStart, weight, rowSum }: SparseMatrix): Float32Array {
  const reciprocal = new Float32Array(size);
  for (let i = 0; i < size; i++) {
    let diagonal = rowSum[i];
    let others = 0;
    for (let k = rowStart[i]; k < rowStart[i + 1]; k++) {
      diagonal += weight[k];
      others += Math.abs(weight[k]);
    }
    const scale = Math.max(diagonal, (diagonal + others) / 2);
    reciprocal[i] = scale > 0 ? 1 / scale : 0;
  }
  return reciprocal;
}
