import type { BlockOperator, SparseMatrix, SparsePattern, Vector } from "../../compute/algebra.ts";
import { diagonalOf } from "../../linalg/sparse.ts";
import { type Gpu, type Kernel, type Storage } from "./gpu.ts";
import { matrixTiles, type MatrixTile, writeValues } from "./matrix-tiles.ts";
import { floatWord } from "./shader.ts";
import { gpuVector, stored } from "./vector.ts";

/** Empirical: the damped sweeps that take the place of the host's incomplete factorisation, in pairs. */
const [PAIRS, DAMPING] = [4, 0.9];

/** A sparse matrix of 2 × 2 blocks on the device, relaxed by block Jacobi sweeps. */
export class GpuBlockOperator implements BlockOperator {
  private readonly tiles: readonly MatrixTile[];
  private readonly inverses: Storage;
  private readonly scratch: Vector;
  private readonly kernels: Record<"multiply" | "relax" | "relaxFromFirst" | "takeFirst", Kernel>;

  constructor(
    private readonly gpu: Gpu,
    pattern: SparsePattern,
  ) {
    this.tiles = matrixTiles(gpu, pattern, 4);
    this.inverses = gpu.storage(4 * 4 * pattern.size);
    this.scratch = gpuVector(gpu, 2 * pattern.size);
    this.kernels = {
      multiply: gpu.kernel("blocks"),
      relax: gpu.kernel("blocks", { RELAX: true }),
      relaxFromFirst: gpu.kernel("blocks", { RELAX: true, FROM_FIRST: true }),
      takeFirst: gpu.kernel("vector", { COPY: true, STRIDE: 2 }),
    };
  }

  set(parts: readonly SparseMatrix[]): void {
    for (const tile of this.tiles) writeValues(this.gpu, tile, parts);
    const { size } = parts[0];
    const [a, b, c, d] = parts.map((matrix) => diagonalOf(new Float64Array(size), matrix));
    const inverses = new Float32Array(4 * size);
    for (let i = 0; i < size; i++) {
      const determinant = a[i] * d[i] - b[i] * c[i];
      inverses[4 * i] = d[i] / determinant;
      inverses[4 * i + 1] = -b[i] / determinant;
      inverses[4 * i + 2] = -c[i] / determinant;
      inverses[4 * i + 3] = a[i] / determinant;
    }
    this.gpu.write(this.inverses, inverses);
  }

  multiply(y: Vector, x: Vector): void {
    this.overTiles(this.kernels.multiply, stored(y, x));
  }

  firstEquations(y: Vector, b: Vector): void {
    this.gpu.dispatch(this.kernels.takeFirst, stored(y, b), y.size, [y.size]);
  }

  improve(x: Vector, guess: Vector, b: Vector): void {
    const { kernels, scratch, inverses } = this;
    for (let pair = 0; pair < PAIRS; pair++) {
      if (pair === 0) this.overTiles(kernels.relaxFromFirst, stored(scratch, guess, b, inverses));
      else this.overTiles(kernels.relax, stored(scratch, x, b, inverses));
      this.overTiles(kernels.relax, stored(x, scratch, b, inverses));
    }
  }

  dispose(): void {
    const arrays = this.tiles.flatMap(({ pattern, values }) => [pattern, values]);
    for (const held of [...arrays, this.inverses, this.scratch]) held.dispose();
  }

  private overTiles(kernel: Kernel, vectors: readonly Storage[]): void {
    for (const { firstRow, rows, pattern, values } of this.tiles)
      this.gpu.dispatch(kernel, [pattern, values, ...vectors], rows, [firstRow, rows, floatWord(DAMPING)]);
  }
}
