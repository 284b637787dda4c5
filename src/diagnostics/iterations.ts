export interface IterationCount {
  readonly total: number;
  /** The total over the number of times that the stage ran. */
  readonly mean: number;
}

export type IterationCounts = Readonly<Record<string, IterationCount>>;

/** Counts the iterations of each named stage. */
export class IterationLog {
  private readonly stages = new Map<string, { total: number; runs: number }>();

  record(stage: string, iterations: number): void {
    const { total, runs } = this.stages.get(stage) ?? { total: 0, runs: 0 };
    this.stages.set(stage, { total: total + iterations, runs: runs + 1 });
  }

  get counts(): IterationCounts {
    return Object.fromEntries([...this.stages].map(([name, { total, runs }]) => [name, { total, mean: total / runs }]));
  }
}
