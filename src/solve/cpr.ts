// The linear system of a fully implicit step.
import type { Algebra, SparseMatrix } from "../compute/algebra.ts";
import type { Jacobian } from "../equations/residual.ts";
import { CprIteration } from "../linalg/cpr-iteration.ts";
import {
  diagonalOf,
  linkedMatrix,
  type Links,
  residualOf,
  roundingFloor,
  sumOfMagnitudes,
  zeroMatrix,
} from "../linalg/sparse.ts";

export interface CoupledUpdate {
  readonly pressure: Float64Array;
  readonly saturation: Float64Array;
  readonly iterations: number;
}

/** Where the iterations run. A `device` has single precision and no factorisation, so the host checks it, and ends what it cannot. */
export interface CoupledAlgebras {
  readonly host: Algebra;
  readonly device?: Algebra;
}

export class CprSolver {
  readonly jacobian: Required<Jacobian>;
  /** The four entries of the blocks, by rows. */
  private readonly parts: readonly SparseMatrix[];
  private readonly onDevice: CprIteration | undefined;
  private onHost: CprIteration | undefined;
  /** The later systems of a step are no easier than one that the device could not end. */
  private isBeyondDevice = false;

  constructor(
    private readonly size: number,
    links: Links,
    private readonly algebras: CoupledAlgebras,
  ) {
    const { host } = algebras.host;
    const { matrix, entries } = linkedMatrix(size, links, host);
    const [wettingBySaturation, wettingByPressure, totalBySaturation] = [0, 1, 2].map(() => zeroMatrix(matrix, host));
    const coupling = { totalByPressure: matrix, totalBySaturation, wettingByPressure };
    this.jacobian = { entries, wettingBySaturation, coupling };
    this.parts = [matrix, totalBySaturation, wettingByPressure, wettingBySaturation];
    const { device } = algebras;
    // A system too small to fill the device costs it only latency.
    if (device && size > (device.flatCostSize ?? 0)) this.onDevice = new CprIteration(device, this.parts);
  }

  roundingFloor(pressure: Float64Array): number {
    return roundingFloor(this.jacobian.coupling.totalByPressure, pressure);
  }

  /** Reduces the residuals by `reduction`. Rows past the end of `wetting` have no saturation; `pinned` ones set a level. */
  async solve(
    total: Float64Array,
    wetting: Float64Array,
    pinned: readonly number[],
    reduction: number,
  ): Promise<CoupledUpdate> {
    const { size, onDevice } = this;
    const { wettingBySaturation, coupling } = this.jacobian;
    const { totalByPressure } = coupling;
    const conductance = diagonalOf(new Float64Array(size), totalByPressure, this.algebras.host.host);
    for (const row of pinned) totalByPressure.rowSum[row] += conductance[row] || 1;
    for (let row = wetting.length; row < size; row++) wettingBySaturation.rowSum[row] = 1;
    const right = [total, new Float64Array(size)];
    right[1].set(wetting);
    const norm = sumOfMagnitudes(total) + sumOfMagnitudes(wetting);

    let spent = 0;
    if (onDevice && !this.isBeyondDevice) {
      // Half is left for the rounding that its own residual does not see.
      const { x, iterations } = await onDevice.solve(right, reduction / 2);
      if (this.leftOver(x, right) <= reduction * norm) return { pressure: x[0], saturation: x[1], iterations };
      [spent, this.isBeyondDevice] = [iterations, true];
    }
    const { x, iterations } = await (this.onHost ??= new CprIteration(this.algebras.host, this.parts)).solve(
      right,
      reduction,
    );
    return { pressure: x[0], saturation: x[1], iterations: spent + iterations };
  }

  /** Has the next solve choose its aggregates anew. */
  reset(): void {
    this.isBeyondDevice = false;
    for (const iteration of [this.onDevice, this.onHost]) iteration?.reset();
  }

  dispose(): void {
    for (const iteration of [this.onDevice, this.onHost]) iteration?.dispose();
  }

  /** Σ|b − A·x| in f64. */
  private leftOver(x: readonly Float64Array[], right: readonly Float64Array[]): number {
    return right.reduce((sum, b, row) => {
      const left = b.slice();
      x.forEach((own, column) => residualOf(left, this.parts[2 * row + column], own, left, this.algebras.host.host));
      return sum + sumOfMagnitudes(left);
    }, 0);
  }
}
