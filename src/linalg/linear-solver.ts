import type { Algebra, Operator, Resource, SparseMatrix, Vector } from "../compute/algebra.ts";
import { Krylov, type KrylovMethod, type Preconditioner } from "./krylov.ts";
import { LARGEST_IDLE, type Multigrid, multigrid } from "./multigrid.ts";
import { residualOf, sumOfMagnitudes } from "./sparse.ts";

export interface LinearOutcome {
  readonly converged: boolean;
  readonly iterations: number;
  /** Σ|b − A·x| */
  readonly residual: number;
}

/** The directions that a Krylov method keeps. Those of GCR help a stiff step, but must fit beside a large model. */
export function memoryOf(method: KrylovMethod, size: number): number {
  return method === "cg" ? 1 : Math.max(3, Math.min(24, Math.floor(3e6 / size)));
}

/** Iterations before a cheap or aged preconditioner gives way to a new multigrid hierarchy. */
const PATIENCE = 40;
export const MOST_ITERATIONS: Record<KrylovMethod, number> = { cg: 400, gcr: 50 };
const MOST_CORRECTIONS = 12;

/** Aggregates are chosen anew once they need this many times the iterations per digit that they did at first. */
const AGEING = 1.35;

/** The iterations per digit that standing aggregates are held to. */
const USUAL_COST = 3.5;

interface Workspace {
  readonly correction: Vector;
  readonly residual: Vector;
  readonly host: Float64Array;
}

/**
 * Solves with one matrix whose values change between solves. Krylov iterations run on the backend, at its precision,
 * and the host corrects their result against the residual in f64.
 */
export class LinearSolver implements Resource {
  private readonly operator: Operator;
  private readonly krylov: Krylov;
  private workspace: Workspace | undefined;
  private hierarchy: Multigrid | undefined;
  /** The hierarchy that `reset` returns to. */
  private standing: Multigrid | undefined;
  /** Iterations per digit of the hierarchy's first solve. */
  private freshCost = 0;
  private needsMultigrid = false;

  constructor(
    private readonly algebra: Algebra,
    private readonly matrix: SparseMatrix,
    private readonly method: KrylovMethod,
  ) {
    this.operator = algebra.operator(matrix, method === "cg");
    this.krylov = new Krylov(algebra, this.operator, method, memoryOf(method, matrix.size));
  }

  /** Takes over the matrix's present values. Call it after changing them. */
  refresh(): void {
    this.operator.refresh();
    this.hierarchy?.refresh();
  }

  /** Drops all that earlier solves taught it, so that the next result depends on its own input alone. */
  reset(): void {
    this.dropHierarchy();
    this.hierarchy = this.standing;
    this.freshCost = USUAL_COST;
    this.needsMultigrid = false;
  }

  /** Chooses aggregates from the matrix's present values, to start from now and after every `reset`. */
  setStanding(): void {
    this.dropStanding();
    this.standing = multigrid(this.algebra, this.matrix, this.operator, this.method);
    this.reset();
  }

  dropStanding(): void {
    this.dropHierarchy();
    this.standing?.dispose();
    this.standing = undefined;
  }

  /** Solves A·x = b from x = 0, until Σ|b − A·x| ≤ `tolerance`. */
  async solve(x: Float64Array, b: Float64Array, tolerance: number): Promise<LinearOutcome> {
    const { algebra, matrix } = this;
    const workspace = (this.workspace ??= {
      correction: algebra.vector(matrix.size),
      residual: algebra.vector(matrix.size),
      host: algebra.host.reals(matrix.size),
    });
    const { host } = workspace;
    x.fill(0);
    host.set(b);
    let residual = sumOfMagnitudes(host);
    let iterations = 0;
    for (let pass = 0, stalls = 0; residual > tolerance && pass < MOST_CORRECTIONS && stalls < 2; pass++) {
      // Entries near 1 keep SI magnitudes away from the ends of single precision.
      const scale = residual / matrix.size;
      for (let i = 0; i < host.length; i++) host[i] /= scale;
      algebra.write(workspace.residual, host);
      iterations += await this.reduce(workspace, Math.max((0.95 * tolerance) / residual, algebra.reachableReduction));
      await algebra.read(host, workspace.correction);
      for (let i = 0; i < x.length; i++) x[i] += scale * host[i];
      residualOf(host, matrix, x, b, algebra.host);
      const before = residual;
      residual = sumOfMagnitudes(host);
      if (residual > 0.7 * before) stalls++;
    }
    this.rest();
    if (this.givesUpVectors) this.freeWorkspace();
    return { converged: residual <= tolerance, iterations, residual };
  }

  dispose(): void {
    this.dropStanding();
    for (const held of [this.operator, this.krylov]) held.dispose();
    this.freeWorkspace();
  }

  private get givesUpVectors(): boolean {
    return this.operator.rest !== undefined && this.matrix.size > LARGEST_IDLE;
  }

  private rest(): void {
    this.operator.rest?.();
    this.hierarchy?.rest?.();
    if (this.givesUpVectors) this.krylov.release();
  }

  private freeWorkspace(): void {
    if (!this.workspace) return;
    const { correction, residual, host } = this.workspace;
    correction.dispose();
    residual.dispose();
    this.algebra.host.free(host);
    this.workspace = undefined;
  }

  /** Iterates until the backend's residual has fallen by `reduction`, and returns the iterations. */
  private async reduce({ correction, residual }: Workspace, reduction: number): Promise<number> {
    const { algebra } = this;
    const usesMultigrid = this.method === "cg" || this.needsMultigrid;
    const fresh = usesMultigrid && !this.hierarchy;
    if (fresh) {
      // Coarsening needs the memory.
      this.rest();
      this.hierarchy = multigrid(algebra, this.matrix, this.operator, this.method);
    }
    const precondition: Preconditioner = this.hierarchy?.cycle ?? ((z, r) => this.operator.approximateSolve(z, r));

    const aim = { norm: this.matrix.size, reduction, most: fresh ? MOST_ITERATIONS[this.method] : PATIENCE };
    const { iterations, reached } = await this.krylov.reduce(correction, residual, precondition, aim);

    const cost = iterations / Math.max(1, -Math.log10(Math.max(reached, 0.1 * reduction)));
    if (fresh) this.freshCost = cost;
    else if (reached > reduction || (usesMultigrid && cost > AGEING * this.freshCost)) {
      this.dropHierarchy();
      this.needsMultigrid = true;
    }
    return iterations;
  }

  private dropHierarchy(): void {
    if (this.hierarchy === this.standing) this.hierarchy?.rest?.();
    else this.hierarchy?.dispose();
    this.hierarchy = undefined;
  }
}
