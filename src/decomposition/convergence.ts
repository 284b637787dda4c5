import { ConvergenceError } from "../diagnostics/errors.ts";
import { counted, figure } from "../diagnostics/wording.ts";

/** The course of one iterative solve. It ends a solve that takes too long, or whose residual is no longer a number. */
export class Convergence {
  iterations = 0;
  /** The relative residual at the start and after each iteration. */
  readonly residuals: number[] = [];

  constructor(
    private readonly method: string,
    private readonly limit: number,
  ) {}

  /** Sets the residual of the present iterate. */
  note(residual: number): void {
    this.residuals[this.iterations] = residual;
    if (!Number.isFinite(residual)) throw new ConvergenceError(`${this.method} diverged`);
  }

  /** Call before each iteration. */
  next(): void {
    if (this.iterations >= this.limit) {
      const reached = figure(this.residuals[this.iterations]);
      throw new ConvergenceError(
        `${this.method} did not converge in ${counted(this.limit, "iteration")} (relative residual ${reached})`,
      );
    }
    this.iterations++;
  }
}
