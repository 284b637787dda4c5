import type { Algebra, DenseOperator, Operator, Scalar, SparseMatrix, Vector } from "../../compute/algebra.ts";
import { diagonalOf, sumOfMagnitudes } from "../../linalg/sparse.ts";
import * as kernels from "./sparse-kernels.ts";

class CpuVector implements Vector {
  readonly values: Float64Array;

  constructor(readonly size: number) {
    this.values = new Float64Array(size);
  }

  dispose(): void {}
}

class CpuScalar implements Scalar {
  readonly isScalar = true;
  value = 0.5;

  dispose(): void {}
}

const values = (vector: Vector): Float64Array => (vector as CpuVector).values;
const held = (scalar: Scalar): CpuScalar => scalar as CpuScalar;
const dispose = (): void => undefined;

function operator(matrix: SparseMatrix): Operator {
  const diagonal = new Float64Array(matrix.size);
  const reciprocal = new Float64Array(matrix.size);
  let pivots: Float64Array | undefined;
  const refresh = (): void => {
    diagonalOf(diagonal, matrix);
    for (let i = 0; i < matrix.size; i++) reciprocal[i] = 1 / diagonal[i];
    pivots = undefined;
  };
  refresh();
  return {
    refresh,
    multiply: (y, x) => kernels.multiply(values(y), matrix, diagonal, values(x)),
    presmooth(x, residual, b) {
      kernels.solveLower(values(x), matrix, reciprocal, values(b));
      kernels.upperResidual(values(residual), matrix, values(x));
    },
    postsmooth: (x, b) => kernels.relaxBackward(values(x), matrix, reciprocal, values(b)),
    approximateSolve(x, b) {
      pivots ??= kernels.incompletePivots(matrix, diagonal);
      kernels.solveLower(values(x), matrix, pivots, values(b));
      kernels.solveUpper(values(x), matrix, pivots);
    },
    dispose,
  };
}

function dense(size: number): DenseOperator {
  const entries = new Float64Array(size * size);
  return {
    refresh: (inverse) => entries.set(inverse),
    multiply: (y, x) => kernels.multiplyDense(values(y), entries, values(x)),
    dispose,
  };
}

/** Vector operations in f64. They run at once. */
export const cpuAlgebra: Algebra = {
  reachableReduction: 1e-12,
  iterationsPerCheck: 1,

  vector: (size) => new CpuVector(size),
  scalar: () => new CpuScalar(),
  operator,
  dense,
  transfer: ({ aggregateOf }) => ({
    restrict: (coarse, fine) => kernels.restrict(values(coarse), aggregateOf, values(fine)),
    prolong: (fine, coarse) => kernels.prolong(values(fine), aggregateOf, values(coarse)),
    dispose,
  }),

  write: (x, source) => values(x).set(source),
  read: (target, x) => Promise.resolve(target.set(values(x))),
  readScalar: (scalar) => Promise.resolve(held(scalar).value),

  zero: (x) => void values(x).fill(0),
  copy: (y, x) => values(y).set(values(x)),
  addScaled(y, { sign, numerator, denominator }, x) {
    const below = held(denominator).value;
    if (below !== 0) kernels.addScaled(values(y), (sign * held(numerator).value) / below, values(x));
  },
  dot(result, x, y) {
    held(result).value = kernels.dot(values(x), values(y));
  },
  norm(result, x) {
    held(result).value = sumOfMagnitudes(values(x));
  },
};
