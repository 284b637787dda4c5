// Cuts the text of a table into rows and cells, whatever separates them.
import { InputError } from "../diagnostics/errors.ts";

/** The rows that hold anything, comments included. Most are kept as text, since a table may have millions. */
export class Rows {
  private readonly rows: (string | string[])[] = [];
  private readonly lines: number[] = [];

  constructor(readonly delimiter: string) {}

  get count(): number {
    return this.rows.length;
  }

  add(row: string | string[], line: number): void {
    if (!/[^\s,;|]/.test(typeof row === "string" ? row : row.join(""))) return;
    this.rows.push(row);
    this.lines.push(line);
  }

  line(index: number): number {
    return this.lines[index];
  }

  /** Trimmed, and without the empty ones at the end. */
  cells(index: number): string[] {
    const row = this.rows[index];
    const cells = (typeof row === "string" ? row.split(this.delimiter) : row).map((cell) => cell.trim());
    while (cells.at(-1) === "") cells.pop();
    return cells;
  }

  /** A spreadsheet's `#N/A` or `#DIV/0!` is a value gone wrong, not a comment. */
  isComment(index: number): boolean {
    const row = this.rows[index];
    return /^\s*#(?!N\/A|[A-Z/0]+[!?])/.test(typeof row === "string" ? row : row[0]);
  }
}

export async function splitRows(text: string, file: string): Promise<Rows> {
  const rows = new Rows(findDelimiter(text));
  const { delimiter } = rows;
  const tidy = delimiter === " " ? text.replace(/ +/g, " ").replace(/^ | $| (?=[[(])/gm, "") : text;
  const lines = tidy.split("\n");
  // The parser is slow to load and to run, so it gets only as much of the text as has quotes.
  const quoted = lines.findLastIndex((line) => line.includes('"')) + 1;
  if (quoted > 0) await addQuotedRows(rows, lines.slice(0, quoted).join("\n"), file);
  for (let k = quoted; k < lines.length; k++) rows.add(lines[k], k + 1);
  return rows;
}

async function addQuotedRows(rows: Rows, text: string, file: string): Promise<void> {
  const { CsvError, parse } = await import("csv-parse/browser/esm/sync");
  let line = 0;
  try {
    parse(text, {
      delimiter: rows.delimiter,
      record_delimiter: "\n",
      ltrim: rows.delimiter.trim() !== "",
      relax_column_count: true,
      relax_quotes: true,
      on_record(record: string[], { lines }) {
        rows.add(record, (line = lines));
        return null;
      },
    });
  } catch (error) {
    if (!(error instanceof CsvError)) throw error;
    throw new InputError('a quote (") in this row is not closed where its cell ends', { file, line: line + 1 });
  }
}

/** Judged on the last rows with numbers, since a title may hold any punctuation. */
function findDelimiter(text: string): string {
  const isData = (line: string): boolean => /\d/.test(line) && !/^\s*#/.test(line);
  const last = (text.trimEnd().slice(-1e5).split("\n").findLast(isData) ?? "").replace(/"[^"]*"/g, "0");
  const mark = [";", "\t", "|"].find((candidate) => last.includes(candidate));
  if (mark) return mark;
  const spaced = /\d +[-+.]?\d/.test(last);
  if (spaced && !/, |,.*\.|\..*,|[a-z]{2}/i.test(last)) return " ";
  // One column under a heading, with decimal commas.
  return /^\s*[^\d\s,#-][^,\n]*\n\s*-?\d+(,\d+)?\s*\n/.test(text) && /^\s*-?\d+(,\d+)?\s*$/.test(last) ? ";" : ",";
}
