import type { Aggregates, Algebra, DenseOperator, Scalar, Transfer } from "../../compute/algebra.ts";
import { CpuBlockOperator } from "./block-operator.ts";
import type { Engine } from "./engine.ts";
import * as kernels from "./kernels/all.ts";
import { CpuOperator } from "./operator.ts";
import { SymmetricOperator } from "./symmetric-operator.ts";
import { CpuVector, rangesOf, values } from "./vector.ts";

class CpuScalar implements Scalar {
  readonly isScalar = true;
  value = NaN;

  dispose(): void {}
}

const held = (scalar: Scalar): CpuScalar => scalar as CpuScalar;

function transfer(engine: Engine, aggregates: Aggregates): Transfer {
  const aggregateOf = engine.share(aggregates.aggregateOf);
  return {
    restrict: (coarse, fine) =>
      engine.run(kernels.restrict, 0, fine.size, values(coarse).fill(0), aggregateOf, values(fine)),
    prolong: (fine, coarse) =>
      engine.runAll(kernels.prolong, rangesOf(fine), values(fine), aggregateOf, values(coarse)),
    dispose: () => {
      if (aggregateOf !== aggregates.aggregateOf) engine.free(aggregateOf);
    },
  };
}

function dense(engine: Engine, size: number): DenseOperator {
  const rows = engine.reals(size * size);
  return {
    refresh: (entries) => rows.set(entries),
    multiply: (y, x) => engine.run(kernels.multiplyDense, 0, size, values(y), rows, size, values(x)),
    dispose: () => engine.free(rows),
  };
}

/** Vector operations in f64. They run at once. */
export function cpuAlgebra(engine: Engine): Algebra {
  return {
    reachableReduction: 1e-12,
    iterationsPerCheck: 1,
    flatCostSize: 400,
    host: engine,

    vector: (size) => new CpuVector(engine, size),
    scalar: () => new CpuScalar(),
    operator: (matrix, isSymmetric) => new (isSymmetric ? SymmetricOperator : CpuOperator)(engine, matrix),
    blocks: (pattern) => new CpuBlockOperator(engine, pattern),
    transfer: (aggregates) => transfer(engine, aggregates),
    dense: (size) => dense(engine, size),

    write: (x, source) => values(x).set(source),
    read: (target, x) => Promise.resolve(target.set(values(x))),
    readScalar: (scalar) => Promise.resolve(held(scalar).value),

    zero: (x) => void values(x).fill(0),
    copy: (y, x) => values(y).set(values(x)),
    addScaled(y, { sign, numerator, denominator }, x) {
      if (held(denominator).value === 0) return;
      const factor = (sign * held(numerator).value) / held(denominator).value;
      engine.runAll(kernels.addScaled, rangesOf(y), values(y), factor, values(x));
    },
    dot(result, x, y) {
      held(result).value = engine.runAll(kernels.dot, rangesOf(x), values(x), values(y));
    },
    norm(result, x) {
      held(result).value = engine.runAll(kernels.norm, rangesOf(x), values(x));
    },
  };
}
