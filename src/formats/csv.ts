import { CsvError, parse } from "csv-parse/browser/esm/sync";
import { InputError } from "../diagnostics/errors.ts";
import { suggestion } from "../diagnostics/wording.ts";
import { type NumberList, parseNumber } from "./text.ts";

interface Row {
  readonly line: number;
  readonly cells: readonly string[];
}

export interface Heading {
  /** In lower case. */
  readonly name: string;
  /** What follows the name in brackets, as in `pc [bar]`. */
  readonly unit?: string;
}

/** A table of numbers under an optional row of headings. Rows above that are a title, and empty rows are skipped. */
export class NumberTable {
  readonly headings: readonly Heading[];
  readonly headingLine: number;
  readonly width: number;
  private readonly rows: readonly Row[];
  private readonly decimalComma: boolean;

  constructor(
    text: string,
    private readonly file: string,
  ) {
    const delimiter = findDelimiter(text);
    this.decimalComma = delimiter !== ",";
    const rows = splitRows(text, delimiter, file);
    const first = rows.findIndex(({ cells }) => this.number(cells.find((cell) => cell !== "") ?? "") !== undefined);
    if (first < 0) throw new InputError("there is no row of numbers", { file, line: rows[0]?.line ?? 1 });
    this.rows = rows.slice(first);
    this.headings = rows[first - 1]?.cells.map(parseHeading) ?? [];
    this.headingLine = rows[Math.max(0, first - 1)].line;
    this.width = this.headings.length || this.rows[0].cells.length;
    const wide = this.rows.find(({ cells }) => cells.length > this.width);
    if (wide) {
      const hint = delimiter === "," ? " With commas between values, decimals need a point." : "";
      const message = `this row has ${wide.cells.length} values, but the table has ${this.width} columns.${hint}`;
      throw new InputError(message, { file, line: wide.line });
    }
  }

  /** The index of the column with any of these names, in lower case. */
  find(...names: string[]): number | undefined {
    const found = this.headings.flatMap(({ name }, index) => (names.includes(name) ? [index] : []));
    if (found.length > 1) throw this.headingError(`more than one column is "${names[0]}"`);
    return found[0];
  }

  require(...names: string[]): number {
    const index = this.find(...names);
    if (index !== undefined) return index;
    const known = this.headings.map(({ name }) => name);
    const hint = known.length > 0 ? suggestion(names[0], known) : "The first row should name the columns.";
    throw this.headingError(`there is no column "${names[0]}". ${hint}`);
  }

  column(index: number): NumberList {
    const values = Float64Array.from(this.rows, ({ cells, line }) => {
      const cell = cells[index] ?? "";
      const value = this.number(cell);
      if (value !== undefined) return value;
      const column = this.headings[index] ? `"${this.headings[index].name}"` : index + 1;
      const found = cell === "" ? "is empty" : `holds "${cell}"`;
      throw new InputError(`column ${column} ${found}, where a number is needed`, { file: this.file, line });
    });
    return { values, lineOf: (row) => this.rows[row].line };
  }

  headingError(message: string): InputError {
    return new InputError(message, { file: this.file, line: this.headingLine });
  }

  private number(cell: string): number | undefined {
    const plain = cell.replace("−", "-");
    return parseNumber(this.decimalComma ? plain.replace(",", ".") : plain);
  }
}

/** Judged on the last row, since a title may hold any punctuation. */
function findDelimiter(text: string): string {
  const last =
    text
      .trimEnd()
      .split("\n")
      .findLast((line) => /^\W*\d/.test(line) && !line.startsWith("#")) ?? "";
  return [";", "\t", "|", ","].find((mark) => last.includes(mark)) ?? (/\S +\S/.test(last) ? " " : ",");
}

function splitRows(text: string, delimiter: string, file: string): Row[] {
  const rows: Row[] = [];
  const spaced = delimiter === " " ? text.replace(/ +/g, " ").replace(/^ | $| (?=[[(])/gm, "") : text;
  try {
    parse(spaced, {
      delimiter,
      comment: "#",
      comment_no_infix: true,
      relax_column_count: true,
      relax_quotes: true,
      on_record(record: string[], { lines }) {
        const cells = record.map((cell) => cell.trim());
        while (cells.at(-1) === "") cells.pop();
        if (cells.length > 0) rows.push({ line: lines, cells });
        return null;
      },
    });
  } catch (error) {
    if (error instanceof CsvError) throw new InputError(error.message, { file, line: Number(error.lines) });
    throw error;
  }
  return rows;
}

function parseHeading(text: string): Heading {
  const [, name, unit] = /^(.*?)\s*(?:[[(]\s*(.*?)\s*[\])])?$/s.exec(text) ?? [];
  return { name: name.toLowerCase(), unit: unit === "" || unit === "-" ? undefined : unit };
}

/** A field as RFC 4180 writes it. Text that a spreadsheet would run as a formula gets an apostrophe in front. */
export function csvText(text: string): string {
  const inert = /^[=+\-@\t\r]/.test(text) ? `'${text}` : text;
  return /[",\r\n]/.test(inert) ? `"${inert.replaceAll('"', '""')}"` : inert;
}

export function csvRow(fields: readonly (string | number)[]): string {
  return `${fields.map((field) => (typeof field === "number" ? String(field) : csvText(field))).join(",")}\r\n`;
}
