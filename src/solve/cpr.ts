// The linear system of a fully implicit step, solved on the host by GCR with the constrained pressure residual
// preconditioner (Wallis, SPE 12265, 1983): a multigrid cycle on the pressure, then an incomplete factorisation of all.
import { values } from "../backend/cpu/vector.ts";
import type { Operator, Vector } from "../compute/algebra.ts";
import type { Jacobian } from "../equations/residual.ts";
import type { CpuAlgebra } from "../backend/cpu/algebra.ts";
import type { BlockOperator } from "../backend/cpu/block-operator.ts";
import { Krylov } from "../linalg/krylov.ts";
import { memoryOf, MOST_ITERATIONS } from "../linalg/linear-solver.ts";
import { type Multigrid, multigrid } from "../linalg/multigrid.ts";
import { diagonalOf, linkedMatrix, type Links, roundingFloor, sumOfMagnitudes, zeroMatrix } from "../linalg/sparse.ts";

export interface CoupledUpdate {
  readonly pressure: Float64Array;
  readonly saturation: Float64Array;
  readonly iterations: number;
}

export class CprSolver {
  readonly jacobian: Required<Jacobian>;
  private readonly blocks: BlockOperator;
  private readonly operator: Operator;
  private readonly krylov: Krylov;
  /** The pressure's imbalance and correction, and then the whole system's unknowns and residual. */
  private readonly vectors: readonly Vector[];
  private hierarchy: Multigrid | undefined;

  constructor(
    private readonly size: number,
    links: Links,
    private readonly algebra: CpuAlgebra,
  ) {
    const { matrix, entries } = linkedMatrix(size, links, algebra.host);
    const [wettingBySaturation, wettingByPressure, totalBySaturation] = [0, 1, 2].map(() =>
      zeroMatrix(matrix, algebra.host),
    );
    const coupling = { totalByPressure: matrix, totalBySaturation, wettingByPressure };
    this.jacobian = { entries, wettingBySaturation, coupling };
    this.blocks = algebra.blocks(matrix);
    this.operator = algebra.operator(matrix);
    this.krylov = new Krylov(algebra, this.blocks, "gcr", memoryOf("gcr", 2 * size));
    this.vectors = [size, size, 2 * size, 2 * size].map((length) => algebra.vector(length));
  }

  roundingFloor(pressure: Float64Array): number {
    return roundingFloor(this.jacobian.coupling.totalByPressure, pressure);
  }

  /** Reduces the residuals by `reduction`. Rows past the end of `wetting` have no saturation; `pinned` ones set a level. */
  solve(total: Float64Array, wetting: Float64Array, pinned: readonly number[], reduction: number): CoupledUpdate {
    const { size, blocks, algebra, krylov } = this;
    const { wettingBySaturation, coupling } = this.jacobian;
    const { totalByPressure } = coupling;
    const [imbalance, correction, x, residual] = this.vectors;
    const conductance = diagonalOf(new Float64Array(size), totalByPressure, algebra.host);
    for (const row of pinned) totalByPressure.rowSum[row] += conductance[row] || 1;
    for (let row = wetting.length; row < size; row++) wettingBySaturation.rowSum[row] = 1;
    blocks.set([totalByPressure, coupling.totalBySaturation, coupling.wettingByPressure, wettingBySaturation]);
    this.operator.refresh();
    this.hierarchy?.refresh();
    const { cycle } = (this.hierarchy ??= multigrid(algebra, totalByPressure, this.operator, "cg"));

    const precondition = (z: Vector, r: Vector): void => {
      blocks.firstEquations(imbalance, r);
      cycle(correction, imbalance);
      blocks.improve(z, correction, r);
    };
    const left = values(residual);
    for (let i = 0; i < size; i++) {
      left[2 * i] = total[i];
      left[2 * i + 1] = i < wetting.length ? wetting[i] : 0;
    }
    const tolerance = reduction * sumOfMagnitudes(left);
    let iterations = 0;
    for (krylov.restart(x); iterations < MOST_ITERATIONS.gcr && sumOfMagnitudes(left) > tolerance; iterations++) {
      krylov.iterate(x, residual, precondition);
    }
    const solution = values(x);
    const [pressure, saturation] = [new Float64Array(size), new Float64Array(size)];
    for (let i = 0; i < size; i++) {
      pressure[i] = solution[2 * i];
      saturation[i] = solution[2 * i + 1];
    }
    return { pressure, saturation, iterations };
  }

  /** Has the next solve choose its aggregates anew. */
  reset(): void {
    this.hierarchy?.dispose();
    this.hierarchy = undefined;
  }

  dispose(): void {
    this.reset();
    for (const held of [this.blocks, this.operator, this.krylov, ...this.vectors]) held.dispose();
  }
}
