import type {
  Aggregates,
  Algebra,
  BlockOperator,
  DenseOperator,
  Operator,
  Ratio,
  Scalar,
  SparseMatrix,
  SparsePattern,
  Transfer,
  Vector,
} from "../../compute/algebra.ts";
import type { Host } from "../../compute/host.ts";
import { groupBy } from "../../compute/substeps.ts";
import { GpuBlockOperator } from "./block-operator.ts";
import type { Gpu, Kernel, Storage } from "./gpu.ts";
import { GpuOperator } from "./operator.ts";
import { gpuScalar, gpuVector, stored } from "./vector.ts";

/** A reduction gives each workgroup about this many terms, until there are `MOST_TOTALS` workgroups. */
const TERMS_PER_GROUP = 4096;
const MOST_TOTALS = 4096;

/** Vector operations in f32, queued on the device. */
export class GpuAlgebra implements Algebra {
  readonly reachableReduction = 1e-4;
  readonly iterationsPerCheck = 4;
  readonly flatCostSize = 1024;
  private readonly totals: Storage;
  private readonly kernels: Record<"zero" | "copy" | "addScaled" | "dot" | "norm" | "sum", Kernel>;

  constructor(
    private readonly gpu: Gpu,
    readonly host: Host,
  ) {
    this.totals = gpu.storage(4 * MOST_TOTALS);
    this.kernels = {
      zero: gpu.kernel("vector"),
      copy: gpu.kernel("vector", { COPY: true, STRIDE: 1 }),
      addScaled: gpu.kernel("vector", { ADD_SCALED: true }),
      dot: gpu.kernel("reduce", { DOT: true }),
      norm: gpu.kernel("reduce", { NORM: true }),
      sum: gpu.kernel("reduce"),
    };
  }

  vector(size: number): Vector {
    return gpuVector(this.gpu, size);
  }

  scalar(): Scalar {
    return gpuScalar(this.gpu);
  }

  operator(matrix: SparseMatrix): Operator {
    return new GpuOperator(this.gpu, matrix);
  }

  blocks(pattern: SparsePattern): BlockOperator {
    return new GpuBlockOperator(this.gpu, pattern);
  }

  transfer({ count, aggregateOf }: Aggregates): Transfer {
    const { gpu } = this;
    const groupOf = aggregateOf.map((aggregate) => (aggregate < 0 ? count : aggregate));
    const members = groupBy(groupOf, count + 1, 0, aggregateOf.length);
    const [start, order, aggregates] = [members.start, members.order, aggregateOf].map((data) => gpu.upload(data));
    const [restrict, prolong] = [gpu.kernel("restrict"), gpu.kernel("prolong")];
    return {
      restrict: (coarse, fine) => gpu.dispatch(restrict, stored(coarse, fine, start, order), count, [count]),
      prolong: (fine, coarse) => gpu.dispatch(prolong, stored(fine, coarse, aggregates), fine.size, [fine.size]),
      dispose: () => [start, order, aggregates].forEach((held) => held.dispose()),
    };
  }

  dense(size: number): DenseOperator {
    const { gpu } = this;
    const entries = gpu.storage(4 * size * size);
    const kernel = gpu.kernel("dense");
    return {
      refresh: (values) => gpu.write(entries, new Float32Array(values)),
      multiply: (y, x) => gpu.dispatch(kernel, stored(y, x, entries), size, [size]),
      dispose: () => entries.dispose(),
    };
  }

  write(x: Vector, values: Float64Array): void {
    this.gpu.write(stored(x)[0], new Float32Array(values));
  }

  async read(values: Float64Array, x: Vector): Promise<void> {
    values.set(new Float32Array(await this.gpu.read([stored(x)[0], 4 * x.size])));
  }

  async readScalar(scalar: Scalar): Promise<number> {
    return new Float32Array(await this.gpu.read([stored(scalar)[0], 4]))[0];
  }

  zero(x: Vector): void {
    this.gpu.dispatch(this.kernels.zero, stored(x), x.size, [x.size]);
  }

  copy(y: Vector, x: Vector): void {
    this.gpu.dispatch(this.kernels.copy, stored(y, x), y.size, [y.size]);
  }

  addScaled(y: Vector, { sign, numerator, denominator }: Ratio, x: Vector): void {
    this.gpu.dispatch(this.kernels.addScaled, stored(y, x, numerator, denominator), y.size, [y.size, sign]);
  }

  dot(result: Scalar, x: Vector, y: Vector): void {
    this.reduce(this.kernels.dot, result, [x, y]);
  }

  norm(result: Scalar, x: Vector): void {
    this.reduce(this.kernels.norm, result, [x]);
  }

  private reduce(kernel: Kernel, result: Scalar, terms: readonly Vector[]): void {
    const { gpu, totals } = this;
    const { size } = terms[0];
    const most = Math.min(MOST_TOTALS, gpu.limits.maxComputeWorkgroupsPerDimension);
    const groups = Math.max(1, Math.min(most, Math.ceil(size / TERMS_PER_GROUP)));
    gpu.dispatchGroups(kernel, stored(groups === 1 ? result : totals, ...terms), groups, [size], size);
    if (groups > 1) gpu.dispatchGroups(this.kernels.sum, stored(result, totals), 1, [groups], groups);
  }
}
