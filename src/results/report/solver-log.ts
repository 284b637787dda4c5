import type { Statistics } from "../../simulation/snapshot.ts";
import type { Table } from "./table.ts";

export const SOLVER_FILE = "solver.csv";

/** The solvers' counts since the start, after each step. They have the names that the summary gives them. */
export class SolverLog {
  /** Plain data, for a checkpoint to keep. */
  readonly columns: Record<string, number[]>;

  constructor(memory?: unknown) {
    this.columns = (memory as Record<string, number[]> | undefined) ?? { time: [] };
  }

  add(time: number, { work, iterations }: Statistics): void {
    const { columns } = this;
    const counts = [
      ["cellUpdates", work.cellUpdates],
      ["pressureIterations", work.pressureIterations],
      ...Object.entries(iterations).map(([stage, { total }]) => [stage, total] as const),
    ] as const;
    for (const [name] of counts) columns[name] ??= columns.time.map(() => 0);
    const now = new Map([["time", time], ...counts]);
    for (const [name, column] of Object.entries(columns)) column.push(now.get(name) ?? column.at(-1) ?? 0);
  }

  get table(): Table {
    return new Map(Object.entries(this.columns));
  }
}
