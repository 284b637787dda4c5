import type { Algebra, Operator, Resource, Scalar, Vector } from "../compute/algebra.ts";

/** z ≈ A⁻¹·r. It may differ from call to call. */
export type Preconditioner = (z: Vector, r: Vector) => void;

/** `cg` needs a symmetric positive definite matrix. `gcr` minimises the residual and takes any. */
export type KrylovMethod = "cg" | "gcr";

interface Direction {
  readonly p: Vector;
  /** A·p */
  readonly image: Vector;
  /** p·A·p for CG, and |A·p|² for GCR. */
  readonly length: Scalar;
}

/**
 * Flexible conjugate gradients (Notay, SIAM J. Sci. Comput. 22, 2000) and generalised conjugate residuals.
 * Each new direction is made conjugate to the last `memory` ones. No scalar leaves the backend.
 */
export class Krylov implements Resource {
  private readonly directions: Direction[] = [];
  private readonly product: Scalar;
  private norm: Scalar | undefined;
  private taken = 0;

  constructor(
    private readonly algebra: Algebra,
    private readonly operator: Pick<Operator, "multiply">,
    private readonly method: KrylovMethod,
    private readonly memory: number,
  ) {
    this.product = algebra.scalar();
  }

  /** Starts a new solve from x = 0. */
  restart(x: Vector): void {
    this.algebra.zero(x);
    this.taken = 0;
  }

  /** Improves x, and keeps `residual` equal to b − A·x. */
  iterate(x: Vector, residual: Vector, precondition: Preconditioner): void {
    const { algebra, operator, directions, product } = this;
    const slot = this.taken % (this.memory + 1);
    directions[slot] ??= { p: algebra.vector(x.size), image: algebra.vector(x.size), length: algebra.scalar() };
    const { p, image, length } = directions[slot];
    const test = this.method === "cg" ? p : image;

    precondition(p, residual);
    if (this.method === "gcr") operator.multiply(image, p);
    for (let back = Math.min(this.taken, this.memory); back > 0; back--) {
      const earlier = directions[(this.taken - back) % (this.memory + 1)];
      algebra.dot(product, test, earlier.image);
      const projection = { sign: -1, numerator: product, denominator: earlier.length } as const;
      algebra.addScaled(p, projection, earlier.p);
      if (this.method === "gcr") algebra.addScaled(image, projection, earlier.image);
    }
    if (this.method === "cg") operator.multiply(image, p);

    algebra.dot(length, test, image);
    algebra.dot(product, test, residual);
    algebra.addScaled(x, { sign: 1, numerator: product, denominator: length }, p);
    algebra.addScaled(residual, { sign: -1, numerator: product, denominator: length }, image);
    this.taken++;
  }

  /** Iterates from x = 0 until Σ|residual|, at first `norm`, has fallen by `reduction`, or for `most` iterations. */
  async reduce(
    x: Vector,
    residual: Vector,
    precondition: Preconditioner,
    { norm, reduction, most }: { readonly norm: number; readonly reduction: number; readonly most: number },
  ): Promise<{ iterations: number; reached: number }> {
    const { algebra } = this;
    this.restart(x);
    let iterations = 0;
    let reached = 1;
    for (let batch = algebra.iterationsPerCheck; reached > reduction && iterations < most;) {
      for (let k = 0; k < batch; k++) this.iterate(x, residual, precondition);
      iterations += batch;
      algebra.norm((this.norm ??= algebra.scalar()), residual);
      const before = reached;
      reached = (await algebra.readScalar(this.norm)) / norm;
      if (algebra.iterationsPerCheck === 1) continue;
      // Where a look is dear, queue what the latest pace says is left, so that looks grow only as log(iterations).
      const left = reached < before ? (batch * Math.log(reduction / reached)) / Math.log(reached / before) : Infinity;
      batch = Math.max(algebra.iterationsPerCheck, Math.min(Math.ceil(left), 2 * iterations, most - iterations));
    }
    return { iterations, reached };
  }

  /** Frees the directions, which the next solve allocates again. */
  release(): void {
    for (const { p, image, length } of this.directions.splice(0)) for (const held of [p, image, length]) held.dispose();
  }

  dispose(): void {
    this.release();
    this.product.dispose();
    this.norm?.dispose();
  }
}
