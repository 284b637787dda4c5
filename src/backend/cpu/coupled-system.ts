// A linear system with a pressure and a saturation per volume, solved on the host by GCR with Wallis's constrained
// pressure residual preconditioner: a multigrid cycle on the pressure, then an incomplete factorisation of the whole.
import type { Operator, SparseMatrix, Vector } from "../../compute/algebra.ts";
import { Krylov } from "../../linalg/krylov.ts";
import { multigrid } from "../../linalg/multigrid.ts";
import { linkedMatrix, type Links, sumOfMagnitudes } from "../../linalg/sparse.ts";
import { cpuAlgebra } from "./algebra.ts";
import { referenceEngine } from "./engine.ts";
import { values } from "./vector.ts";

const MEMORY = 30;
const MOST_ITERATIONS = 200;

/** y += sign·B·x, for the 2 × 2 block at `blocks[4·k]` and the pairs at `y[2·i]` and `x[2·j]`. */
function addProduct(
  y: Float64Array,
  i: number,
  sign: number,
  blocks: Float64Array,
  k: number,
  x: Float64Array,
  j: number,
): void {
  const first = sign * x[2 * j];
  const second = sign * x[2 * j + 1];
  y[2 * i] += blocks[4 * k] * first + blocks[4 * k + 1] * second;
  y[2 * i + 1] += blocks[4 * k + 2] * first + blocks[4 * k + 3] * second;
}

/** Vectors hold the pressure and the saturation of each volume in turn, and blocks are 2 × 2, by rows. */
export class CoupledSystem {
  /** Per link k, its block in row a at 2k and in row b at 2k + 1. */
  readonly entries: Int32Array;
  readonly diagonal: Float64Array;
  readonly offDiagonal: Float64Array;
  private readonly pressure: SparseMatrix;
  /** The inverses of the incomplete factorisation's diagonal blocks. */
  private readonly pivots: Float64Array;
  private readonly algebra = cpuAlgebra(referenceEngine());

  constructor(size: number, links: Links) {
    ({ matrix: this.pressure, entries: this.entries } = linkedMatrix(size, links));
    this.diagonal = new Float64Array(4 * size);
    this.pivots = new Float64Array(4 * size);
    this.offDiagonal = new Float64Array(4 * this.pressure.column.length);
  }

  /** The x with A·x = b, once Σ|b − A·x| is `reduction` times Σ|b| or the iterations run out. */
  solve(b: Float64Array, reduction: number): Float64Array {
    const { algebra } = this;
    const { size } = this.pressure;
    this.factorize();
    const { cycle } = multigrid(algebra, this.pressure, algebra.operator(this.pressure), "cg");
    const [imbalance, correction] = [algebra.vector(size), algebra.vector(size)];
    const [remainder, local] = [new Float64Array(2 * size), new Float64Array(2 * size)];
    const precondition = (z: Vector, r: Vector): void => {
      const [result, given] = [values(z), values(r)];
      for (let i = 0; i < size; i++) values(imbalance)[i] = given[2 * i];
      cycle(correction, imbalance);
      result.fill(0);
      for (let i = 0; i < size; i++) result[2 * i] = values(correction)[i];
      remainder.set(given);
      this.addMultiple(remainder, -1, result);
      this.solveFactors(local, remainder);
      for (let k = 0; k < local.length; k++) result[k] += local[k];
    };

    const multiply: Operator["multiply"] = (y, x) => this.addMultiple(values(y).fill(0), 1, values(x));
    const krylov = new Krylov(algebra, { multiply }, "gcr", MEMORY);
    const [x, residual] = [algebra.vector(2 * size), algebra.vector(2 * size)];
    algebra.write(residual, b);
    const tolerance = reduction * sumOfMagnitudes(b);
    for (let k = 0; k < MOST_ITERATIONS && sumOfMagnitudes(values(residual)) > tolerance; k++) {
      krylov.iterate(x, residual, precondition);
    }
    return values(x);
  }

  /** y += sign·A·x */
  private addMultiple(y: Float64Array, sign: number, x: Float64Array): void {
    const { size, rowStart, column } = this.pressure;
    for (let i = 0; i < size; i++) {
      addProduct(y, i, sign, this.diagonal, i, x, i);
      for (let k = rowStart[i]; k < rowStart[i + 1]; k++) addProduct(y, i, sign, this.offDiagonal, k, x, column[k]);
    }
  }

  /** Takes out the pressure block, and sets D_i⁻¹ for D_i = A_ii − Σ_{j<i} A_ij·D_j⁻¹·A_ji. */
  private factorize(): void {
    const { size, rowStart, upperStart, column, weight, rowSum } = this.pressure;
    const { diagonal, offDiagonal, pivots } = this;
    const mirror = upperStart.slice();
    const [part, scaled, block] = [new Float64Array(2), new Float64Array(2), new Float64Array(4)];
    for (let i = 0; i < size; i++) {
      rowSum[i] = diagonal[4 * i];
      for (let k = rowStart[i]; k < rowStart[i + 1]; k++) rowSum[i] -= weight[k] = -offDiagonal[4 * k];
      rowSum[i] = Math.max(0, rowSum[i]);
      // `block` holds D_i by columns.
      for (let k = 0; k < 4; k++) block[k] = diagonal[4 * i + 2 * (k & 1) + (k >> 1)];
      for (let k = rowStart[i]; k < upperStart[i]; k++) {
        const back = 4 * mirror[column[k]]++;
        for (let side = 0; side < 2; side++) {
          part[0] = offDiagonal[back + side];
          part[1] = offDiagonal[back + 2 + side];
          addProduct(scaled.fill(0), 0, 1, pivots, column[k], part, 0);
          addProduct(block, side, -1, offDiagonal, k, scaled, 0);
        }
      }
      const determinant = block[0] * block[3] - block[1] * block[2];
      pivots[4 * i] = block[3] / determinant;
      pivots[4 * i + 1] = -block[2] / determinant;
      pivots[4 * i + 2] = -block[1] / determinant;
      pivots[4 * i + 3] = block[0] / determinant;
    }
  }

  /** x = (D + U)⁻¹·D·(D + L)⁻¹·b, which overwrites b. */
  private solveFactors(x: Float64Array, b: Float64Array): void {
    const { size, rowStart, upperStart, column } = this.pressure;
    const { offDiagonal, pivots } = this;
    x.fill(0);
    for (let i = 0; i < size; i++) {
      for (let k = rowStart[i]; k < upperStart[i]; k++) addProduct(b, i, -1, offDiagonal, k, x, column[k]);
      addProduct(x, i, 1, pivots, i, b, i);
    }
    b.fill(0);
    for (let i = size - 1; i >= 0; i--) {
      for (let k = upperStart[i]; k < rowStart[i + 1]; k++) addProduct(b, i, -1, offDiagonal, k, x, column[k]);
      addProduct(x, i, 1, pivots, i, b, i);
    }
  }
}
