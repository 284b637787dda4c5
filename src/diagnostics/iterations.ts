export interface IterationCount {
  readonly total: number;
  /** The total over the number of times that the stage ran. */
  readonly mean: number;
  /** For an interface solver, its last solve's relative residual at the start and after each iteration. */
  readonly residuals?: readonly number[];
}

export type IterationCounts = Readonly<Record<string, IterationCount>>;

/** Counts the iterations of each named stage. */
export class IterationLog {
  private readonly stages = new Map<string, { total: number; runs: number }>();
  private readonly residuals = new Map<string, readonly number[]>();

  record(stage: string, iterations: number, residuals?: readonly number[]): void {
    if (residuals) this.residuals.set(stage, residuals);
    const { total, runs } = this.stages.get(stage) ?? { total: 0, runs: 0 };
    this.stages.set(stage, { total: total + iterations, runs: runs + 1 });
  }

  get counts(): IterationCounts {
    return Object.fromEntries(
      [...this.stages].map(([name, { total, runs }]) => [
        name,
        { total, mean: total / runs, residuals: this.residuals.get(name) },
      ]),
    );
  }
}
