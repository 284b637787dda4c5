import { csvRow } from "../formats/csv.ts";
import { splitRows } from "../formats/table-rows.ts";
import { parseNumber } from "../formats/text.ts";
import type { Summary } from "../results/summary.ts";
import { type Columns, PERCENTILES, type Spread, withRecovery } from "./ensemble.ts";
import type { Member } from "./study.ts";

/** How a member has fared. */
export interface Outcome extends Member {
  readonly status: "complete" | "failed" | "unfinished";
  readonly error?: string;
  /** These two are there if it is complete. */
  readonly summary?: Summary;
  readonly lastRow?: ReadonlyMap<string, number>;
}

export async function readSeries(text: string, file: string): Promise<Columns> {
  const rows = await splitRows(text, file);
  const cells = Array.from({ length: rows.count - 1 }, (_, row) => rows.cells(row + 1));
  const column = (index: number): Float64Array => Float64Array.from(cells, (row) => Number(row[index]));
  return withRecovery(new Map(rows.cells(0).map((name, index) => [name, column(index)])));
}

/** A row per member: its values, how it ended, and the last row of its series. */
export function* membersTable(outcomes: readonly Outcome[]): Generator<string> {
  const paths = Object.keys(outcomes[0].values);
  const names = new Set<string>();
  for (const { lastRow } of outcomes) for (const name of lastRow?.keys() ?? []) names.add(name);
  yield csvRow(["member", ...paths, "status", ...names, "steps", "balance_error", "wall_seconds", "error"]);
  for (const { id, values, status, error, summary, lastRow } of outcomes) {
    const given = paths.map((path) => parseNumber(values[path]) ?? values[path]);
    const results = [...names].map((name) => lastRow?.get(name));
    const fields = [
      id,
      ...given,
      status,
      ...results,
      summary?.steps,
      summary?.balanceError,
      summary?.wallSeconds,
      error,
    ];
    yield csvRow(fields.map((field) => field ?? ""));
  }
}

export function* percentilesTable({ time, members, curves }: Spread): Generator<string> {
  const names = [...curves.keys()].flatMap((name) => PERCENTILES.map((percent) => `${name}:p${percent}`));
  yield csvRow(["time", "members", ...names]);
  const columns = [time, members, ...[...curves.values()].flat()];
  for (let row = 0; row < time.length; row++) {
    yield csvRow(columns.map((values) => (Number.isFinite(values[row]) ? values[row] : "")));
  }
}
