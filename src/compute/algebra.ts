import type { Host } from "./host.ts";

/** Which entries off the diagonal a square matrix has. It is symmetric, and each row's columns rise. */
export interface SparsePattern {
  readonly size: number;
  readonly rowStart: Int32Array;
  /** Per row, its first entry right of the diagonal. */
  readonly upperStart: Int32Array;
  readonly column: Int32Array;
}

/**
 * A matrix in difference form: (A·x)_i = rowSum_i·x_i + Σ_j weight_ij·(x_i − x_j).
 * Taking differences first keeps a nearly constant x accurate, which single precision needs.
 */
export interface SparseMatrix extends SparsePattern {
  readonly weight: Float64Array;
  readonly rowSum: Float64Array;
}

/** Which coarse unknown each fine one belongs to, or −1 for none. */
export interface Aggregates {
  readonly count: number;
  readonly aggregateOf: Int32Array;
}

/** Memory that a backend holds. */
export interface Resource {
  dispose(): void;
}

export interface Vector extends Resource {
  readonly size: number;
}

/** A number that stays on the backend. */
export interface Scalar extends Resource {
  readonly isScalar: true;
}

/** The factor sign·numerator/denominator, or 0 if the denominator is 0. */
export interface Ratio {
  readonly sign: 1 | -1;
  readonly numerator: Scalar;
  readonly denominator: Scalar;
}

/** A backend's copy of a `SparseMatrix`. */
export interface Operator extends Resource {
  readonly isSymmetric?: boolean;
  /** Takes over the matrix's present values. */
  refresh(): void;
  /** y = A·x */
  multiply(y: Vector, x: Vector): void;
  /** Relaxes A·x = b from x = 0, and leaves b − A·x in `residual`. */
  presmooth(x: Vector, residual: Vector, b: Vector): void;
  /** Relaxes A·x = b from the given x, as the transpose of `presmooth`. */
  postsmooth(x: Vector, b: Vector): void;
  /** x ≈ A⁻¹·b by a cheap linear method that needs no symmetry. */
  approximateSolve(x: Vector, b: Vector): void;
  /** Says that a solve is over. The backend may use the memory for other work, and copy the matrix again later. */
  rest?(): void;
}

/** A sparse matrix of 2 × 2 blocks. Its vectors hold the two unknowns of each row in turn. */
export interface BlockOperator extends Resource {
  /** Takes the four entries of its blocks, by rows, from four matrices. */
  set(parts: readonly SparseMatrix[]): void;
  /** y = A·x */
  multiply(y: Vector, x: Vector): void;
  /** The first equation of each row. */
  firstEquations(y: Vector, b: Vector): void;
  /** Relaxes A·x = b, from a guess that has only the first unknown of each row. */
  improve(x: Vector, guess: Vector, b: Vector): void;
}

/** Moves vectors between a level and its aggregates. */
export interface Transfer extends Resource {
  /** coarse = Pᵀ·fine */
  restrict(coarse: Vector, fine: Vector): void;
  /** fine += P·coarse */
  prolong(fine: Vector, coarse: Vector): void;
}

/** A small square matrix, by rows. */
export interface DenseOperator extends Resource {
  refresh(values: Float64Array): void;
  /** y = A·x */
  multiply(y: Vector, x: Vector): void;
}

/** Vector operations, queued in order. Only reading back waits for them. */
export interface Algebra {
  /** The reduction of a residual that one Krylov solve can be trusted to reach at this precision. */
  readonly reachableReduction: number;
  /** The fewest Krylov iterations to queue between two looks at the residual. */
  readonly iterationsPerCheck: number;
  /** Up to this size, an operation takes no less time on a shorter vector. */
  readonly flatCostSize?: number;
  /** Where the passes in f64 run. */
  readonly host: Host;

  vector(size: number): Vector;
  scalar(): Scalar;
  /** `isSymmetric` promises that the values always will be, so that a backend may keep half of them. */
  operator(matrix: SparseMatrix, isSymmetric?: boolean): Operator;
  blocks(pattern: SparsePattern): BlockOperator;
  transfer(aggregates: Aggregates): Transfer;
  dense(size: number): DenseOperator;

  write(x: Vector, values: Float64Array): void;
  read(values: Float64Array, x: Vector): Promise<void>;
  readScalar(scalar: Scalar): Promise<number>;

  zero(x: Vector): void;
  copy(y: Vector, x: Vector): void;
  /** y += factor·x */
  addScaled(y: Vector, factor: Ratio, x: Vector): void;
  /** result = x·y */
  dot(result: Scalar, x: Vector, y: Vector): void;
  /** result = Σ|x| */
  norm(result: Scalar, x: Vector): void;
}
