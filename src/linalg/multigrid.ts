// The K-cycle of Notay and Vassilevski, Numer. Linear Algebra Appl. 15 (2008): each coarse problem gets two Krylov
// iterations, which makes up for the crude interpolation of aggregates.
import type { Algebra, Operator, Resource, SparseMatrix, Vector } from "../compute/algebra.ts";
import { coarsen, freeCoarsening, sumCoarseMatrix } from "./aggregation.ts";
import { denseInverse } from "./dense.ts";
import { Krylov, type KrylovMethod } from "./krylov.ts";

/** A level of at most this many unknowns is solved exactly. */
const COARSEST = 64;

/** Where the backend reuses memory between solves, a larger system gives up its vectors too. */
export const LARGEST_IDLE = 200_000;

export interface Multigrid extends Resource {
  /** Takes over the matrix's present values, and keeps the aggregates. */
  refresh(): void;
  /** As `Operator.rest`, for the coarse levels. */
  rest?(): void;
  /** x ≈ A⁻¹·b */
  readonly cycle: (x: Vector, b: Vector) => void;
}

/** Builds the levels beneath a matrix. `operator` is its copy on the backend, which the caller refreshes. */
export function multigrid(algebra: Algebra, matrix: SparseMatrix, operator: Operator, method: KrylovMethod): Multigrid {
  if (matrix.size <= COARSEST) return exactLevel(algebra, matrix);
  const { host } = algebra;
  const coarsening = coarsen(matrix, host);
  if (coarsening.count === 0 || coarsening.count > 0.9 * matrix.size) {
    freeCoarsening(coarsening, host);
    return { refresh: () => undefined, cycle: (x, b) => operator.approximateSolve(x, b), dispose: () => undefined };
  }

  const transfer = algebra.transfer(coarsening);
  const coarseOperator = algebra.operator(coarsening.matrix, operator.isSymmetric);
  const below = multigrid(algebra, coarsening.matrix, coarseOperator, method);
  const krylov = new Krylov(algebra, coarseOperator, method, 1);
  let vectors: readonly Vector[] | undefined;
  const release = (): void => {
    for (const vector of vectors ?? []) vector.dispose();
    vectors = undefined;
    krylov.release();
  };
  // Two visits to a level that is hardly cheaper would make the cycle's cost grow with its depth.
  const iterations =
    coarsening.count > Math.max(COARSEST, algebra.flatCostSize ?? 0) && coarsening.count < 0.42 * matrix.size ? 2 : 1;

  return {
    refresh() {
      sumCoarseMatrix(coarsening, matrix, host);
      coarseOperator.refresh();
      below.refresh();
    },
    rest() {
      coarseOperator.rest?.();
      below.rest?.();
      if (coarseOperator.rest && matrix.size > LARGEST_IDLE) release();
    },
    cycle(x, b) {
      vectors ??= [matrix.size, coarsening.count, coarsening.count].map((size) => algebra.vector(size));
      const [residual, coarseResidual, correction] = vectors;
      operator.presmooth(x, residual, b);
      transfer.restrict(coarseResidual, residual);
      if (coarsening.count <= COARSEST) below.cycle(correction, coarseResidual);
      else {
        krylov.restart(correction);
        for (let k = 0; k < iterations; k++) krylov.iterate(correction, coarseResidual, below.cycle);
      }
      transfer.prolong(x, correction);
      operator.postsmooth(x, b);
    },
    dispose() {
      release();
      for (const held of [transfer, coarseOperator, below, krylov]) held.dispose();
      freeCoarsening(coarsening, host);
    },
  };
}

function exactLevel(algebra: Algebra, matrix: SparseMatrix): Multigrid {
  const inverse = algebra.dense(matrix.size);
  const refresh = (): void => inverse.refresh(denseInverse(matrix, algebra.host));
  refresh();
  return { refresh, cycle: (x, b) => inverse.multiply(x, b), dispose: () => inverse.dispose() };
}
