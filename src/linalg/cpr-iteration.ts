// GCR with the constrained pressure residual preconditioner (Wallis, SPE 12265, 1983): a multigrid cycle on the first
// unknown of each row, and then a relaxation of both.
import type { Algebra, BlockOperator, Operator, Resource, SparseMatrix, Vector } from "../compute/algebra.ts";
import { Krylov } from "./krylov.ts";
import { memoryOf, MOST_ITERATIONS } from "./linear-solver.ts";
import { type Multigrid, multigrid } from "./multigrid.ts";
import { sumOfMagnitudes } from "./sparse.ts";

export class CprIteration implements Resource {
  private readonly blocks: BlockOperator;
  private readonly operator: Operator;
  private readonly krylov: Krylov;
  /** The pressure's imbalance and correction, and then the whole system's unknowns and residual. */
  private readonly vectors: readonly Vector[];
  private hierarchy: Multigrid | undefined;

  /** `parts` are the four entries of the blocks, by rows. */
  constructor(
    private readonly algebra: Algebra,
    private readonly parts: readonly SparseMatrix[],
  ) {
    const { size } = parts[0];
    this.blocks = algebra.blocks(parts[0]);
    this.operator = algebra.operator(parts[0]);
    this.krylov = new Krylov(algebra, this.blocks, "gcr", memoryOf("gcr", 2 * size));
    this.vectors = [size, size, 2 * size, 2 * size].map((length) => algebra.vector(length));
  }

  /** With the matrices' present values, from x = 0. Both x and `right` have one array for each row of a block. */
  async solve(right: readonly Float64Array[], reduction: number): Promise<{ x: Float64Array[]; iterations: number }> {
    const { algebra, blocks, operator, parts } = this;
    const [imbalance, correction, unknowns, residual] = this.vectors;
    const { size } = parts[0];
    const x = right.map(() => new Float64Array(size));
    const norm = sumOfMagnitudes(right[0]) + sumOfMagnitudes(right[1]);
    if (!(norm > 0)) return { x, iterations: 0 };
    blocks.set(parts);
    operator.refresh();
    this.hierarchy?.refresh();
    const { cycle } = (this.hierarchy ??= multigrid(algebra, parts[0], operator, "cg"));
    const precondition = (z: Vector, r: Vector): void => {
      blocks.firstEquations(imbalance, r);
      cycle(correction, imbalance);
      blocks.improve(z, correction, r);
    };

    // Entries near 1 keep SI magnitudes away from the ends of single precision, and a power of two rounds nothing.
    const scale = 2 ** Math.round(Math.log2(norm / size));
    const pairs = new Float64Array(2 * size);
    for (let k = 0; k < pairs.length; k++) pairs[k] = right[k & 1][k >> 1] / scale;
    algebra.write(residual, pairs);
    const aim = { norm: norm / scale, reduction, most: MOST_ITERATIONS.gcr };
    const { iterations } = await this.krylov.reduce(unknowns, residual, precondition, aim);
    await algebra.read(pairs, unknowns);
    for (let k = 0; k < pairs.length; k++) x[k & 1][k >> 1] = scale * pairs[k];
    return { x, iterations };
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
