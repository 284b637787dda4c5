import type { Operator, SparseMatrix, Vector } from "../../compute/algebra.ts";
import { type Gpu, type Kernel, largestArray, type Storage } from "./gpu.ts";
import { floatWord, SLICE } from "./shader.ts";
import { firstWord, type Tile, tilesOf, wordsOf } from "./tiles.ts";
import { gpuVector, stored } from "./vector.ts";

/** Two sweeps with these dampings make the Chebyshev polynomial of [0.5, 2], the part of the spectrum left to them. */
const CHEBYSHEV = [1 / (1.25 + 0.75 * Math.SQRT1_2), 1 / (1.25 - 0.75 * Math.SQRT1_2)] as const;

/** An approximate solve takes this many pairs of sweeps, after its first two. */
const SOLVE_PAIRS = 3;
const SOLVE_DAMPING = 0.9;

interface MatrixTile extends Tile {
  readonly pattern: Storage;
  readonly values: Storage;
}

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
    const { size, rowStart } = matrix;
    this.reciprocal = gpu.storage(4 * size);
    this.scratch = gpuVector(gpu, size);
    this.tiles = tilesOf(size, (i) => rowStart[i + 1] - rowStart[i], largestArray(gpu.limits)).map((tile) => ({
      ...tile,
      pattern: gpu.upload(patternOf(matrix, tile)),
      values: gpu.storage(4 * (tile.rows + wordsOf(tile))),
    }));
    this.kernels = {
      multiply: gpu.kernel("sparse"),
      residual: gpu.kernel("sparse", { RESIDUAL: true }),
      relax: gpu.kernel("sparse", { RELAX: true }),
      relaxFromZero: gpu.kernel("sparse", { RELAX: true, FROM_ZERO: true }),
    };
    this.refresh();
  }

  refresh(): void {
    const reciprocal = new Float32Array(this.matrix.size);
    for (const tile of this.tiles) this.gpu.write(tile.values, valuesOf(this.matrix, tile, reciprocal));
    this.gpu.write(this.reciprocal, reciprocal);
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

/** Padding points at the row itself, with no weight. */
function patternOf({ rowStart, column }: SparseMatrix, tile: Tile): Uint32Array {
  const { firstRow, rows, sliceStart } = tile;
  const pattern = new Uint32Array(sliceStart.length + wordsOf(tile));
  pattern.set(sliceStart);
  const columns = pattern.subarray(sliceStart.length);
  for (let row = 0; row < rows; row++) {
    const i = firstRow + row;
    const end = sliceStart[((row / SLICE) | 0) + 1];
    for (let at = firstWord(tile, row), k = rowStart[i]; at < end; at += SLICE, k++) {
      columns[at] = k < rowStart[i + 1] ? column[k] : i;
    }
  }
  return pattern;
}

/** Also sets 1/d for the tile's rows, with d = max(a_ii, Σ_j |a_ij|/2), which keeps the spectrum of A/d under 2. */
function valuesOf({ rowStart, weight, rowSum }: SparseMatrix, tile: Tile, reciprocal: Float32Array): Float32Array {
  const { firstRow, rows } = tile;
  const values = new Float32Array(rows + wordsOf(tile));
  for (let row = 0; row < rows; row++) {
    const i = firstRow + row;
    values[row] = rowSum[i];
    let diagonal = rowSum[i];
    let others = 0;
    for (let at = rows + firstWord(tile, row), k = rowStart[i]; k < rowStart[i + 1]; at += SLICE, k++) {
      values[at] = weight[k];
      diagonal += weight[k];
      others += Math.abs(weight[k]);
    }
    const scale = Math.max(diagonal, (diagonal + others) / 2);
    reciprocal[i] = scale > 0 ? 1 / scale : 0;
  }
  return values;
}
