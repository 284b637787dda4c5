import { InputError } from "../diagnostics/errors.ts";
import { suggestion } from "../diagnostics/wording.ts";
import { type Rows, splitRows } from "./table-rows.ts";
import { isBinary, type NumberList, parseNumber, withoutPasteMarks } from "./text.ts";

export interface Heading {
  /** In lower case. */
  readonly name: string;
  /** What follows the name in brackets, as in `pc [bar]`, or stands in a row of units below it. */
  readonly unit?: string;
}

type DecimalMark = "." | ",";

/** Numbers whose thousands are grouped, for each decimal mark. */
const GROUPED = {
  ".": /^[-+]?[1-9]\d{0,2}([, ']\d{3})+(\.\d*)?$/,
  ",": /^[-+]?[1-9]\d{0,2}([. ']\d{3})+(,\d*)?$/,
};

const NO_UNIT = /^([-–1]?|frac\.?|fraction|v\/v|dimensionless|none)$/i;
const MISSING_VALUE = /^(-?(nan|inf)|n\/?a|null|[#?])/i;

/** Reads a table. The row that has one of the `expected` names holds the headings. */
export async function readTable(text: string, file: string, expected: readonly string[] = []): Promise<NumberTable> {
  if (isBinary(text)) throw new InputError("this is not a text file. Save the table as CSV.", { file, line: 1 });
  return new NumberTable(await splitRows(withoutPasteMarks(text), file), file, expected);
}

/** Numbers under an optional row of headings. Rows above that are a title, and empty rows are skipped. */
export class NumberTable {
  readonly headings: readonly Heading[];
  readonly headingLine: number;
  readonly width: number;
  /** The rows that hold numbers. */
  private readonly data: number[] = [];
  /** Unknown while every number can be read both ways. */
  private readonly mark: DecimalMark | undefined;

  constructor(
    private readonly rows: Rows,
    private readonly file: string,
    expected: readonly string[],
  ) {
    const top = headingRow(rows, expected);
    for (let row = top + 1; row < rows.count; row++) if (!rows.isComment(row)) this.data.push(row);
    this.headingLine = rows.count > 0 ? rows.line(Math.max(0, top)) : 1;
    const units = top >= 0 && this.data.length > 1 && isUnitsRow(rows.cells(this.data[0])) ? this.data.shift() : -1;
    if (this.data.length === 0) throw this.headingError("there is no row of numbers");
    this.headings = top < 0 ? [] : this.withUnits(headingsIn(rows, top), units ?? -1);
    this.width = this.headings.length || rows.cells(this.data[0]).length;
    this.mark = this.findMark();
  }

  /** The index of the column with any of these names, whatever its case, spaces and underscores. */
  find(...names: string[]): number | undefined {
    const found = this.headings.flatMap((heading, index) => (isNamed(heading, names) ? [index] : []));
    if (found.length > 1) throw this.headingError(`more than one column is "${names[0]}"; keep one`);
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
    const values = new Float64Array(this.data.length);
    this.data.forEach((row, k) => (values[k] = this.value(row, index)));
    return { values, lineOf: (k) => this.rows.line(this.data[k]) };
  }

  headingError(message: string): InputError {
    return new InputError(message, { file: this.file, line: this.headingLine });
  }

  private rowError(row: number, message: string): InputError {
    return new InputError(message, { file: this.file, line: this.rows.line(row) });
  }

  private value(row: number, index: number): number {
    const cells = this.rows.cells(row);
    if (cells.length > this.width) {
      const hint = this.rows.delimiter === "," ? " With commas between values, decimals need a point." : "";
      throw this.rowError(row, `this row has ${cells.length} values, but the table has ${this.width} columns.${hint}`);
    }
    const cell = cells[index] ?? "";
    const value = numberIn(cell, this.mark ?? ".");
    if (value !== undefined && (this.mark || value === numberIn(cell, ","))) return value;
    const column = `column ${this.headings[index] ? `"${this.headings[index].name}"` : index + 1}`;
    const [asPoint, asComma] = [numberIn(cell, "."), numberIn(cell, ",")];
    if (asPoint === undefined && asComma === undefined) {
      throw this.rowError(row, `${column} ${cell === "" ? "is empty" : `holds "${cell}"`}, where a number is needed`);
    }
    const doubt = this.mark
      ? `but other numbers here have a decimal ${this.mark === "." ? "point" : "comma"}. Use one throughout.`
      : `which could be ${asPoint} or ${asComma}. Write decimals with a point, and do not group the digits.`;
    throw this.rowError(row, `${column} holds "${cell}", ${doubt}`);
  }

  /** The first number that can be read in only one way decides. */
  private findMark(): DecimalMark | undefined {
    let commas = this.rows.delimiter === ";";
    for (const row of this.data) {
      for (const cell of this.rows.cells(row).filter((text) => /[.,]/.test(text))) {
        const [asPoint, asComma] = [numberIn(cell, "."), numberIn(cell, ",")];
        if ((asPoint === undefined) !== (asComma === undefined)) return asComma === undefined ? "." : ",";
        commas ||= asComma !== undefined && cell.includes(",");
      }
    }
    return commas ? undefined : ".";
  }

  private withUnits(headings: Heading[], row: number): Heading[] {
    const cells = row < 0 ? [] : this.rows.cells(row);
    return headings.map(({ name, unit }, index) => {
      const below = unitIn(cells[index]?.replace(/^[[(]\s*|\s*[\])]$/g, ""));
      if (unit && below && unit !== below) throw this.rowError(row, `column "${name}" is in ${unit} and in ${below}`);
      return { name, unit: unit ?? below };
    });
  }
}

function numberIn(cell: string, mark: DecimalMark): number | undefined {
  const quick = mark === "." ? parseNumber(cell) : undefined;
  if (quick !== undefined) return quick;
  const plain = cell.replace("−", "-");
  const digits = GROUPED[mark].test(plain) ? plain.replace(mark === "." ? /[, ']/g : /[. ']/g, "") : plain;
  if (mark === ".") return parseNumber(digits);
  return digits.includes(".") ? undefined : parseNumber(digits.replace(",", "."));
}

function isNumber(cell: string): boolean {
  return (numberIn(cell, ".") ?? numberIn(cell, ",")) !== undefined;
}

function isUnitsRow(cells: readonly string[]): boolean {
  return !cells.some((cell) => MISSING_VALUE.test(cell) || (isNumber(cell) && cell !== "1")) && !cells.every(isNumber);
}

/** −1 if there is none. Without an expected name to go by, it is the row above the first that is all numbers. */
function headingRow(rows: Rows, expected: readonly string[]): number {
  let numbers = -1;
  let named = -1;
  for (let row = 0; row < rows.count && numbers < 0; row++) {
    const cells = rows.cells(row).filter((cell) => cell !== "");
    if (cells.every(isNumber) && (named >= 0 || cells.length > 1 || rows.cells(rows.count - 1).length === 1))
      numbers = row;
    else if (headingsIn(rows, row).some((heading) => isNamed(heading, expected))) named = row;
  }
  if (named >= 0) return named;
  let above = numbers < 0 ? Math.min(0, rows.count - 1) : numbers - 1;
  // A first value that is missing must not pass for the heading.
  while (above > 0 && rows.cells(above).some((cell) => !rows.isComment(above) && MISSING_VALUE.test(cell))) above--;
  while (above >= 0 && rows.isComment(above) && !/[\])]$/.test(rows.cells(above).at(-1) ?? "")) above--;
  return above;
}

/** NumPy puts a # before the headings. */
function headingsIn(rows: Rows, row: number): Heading[] {
  const [first, ...rest] = rows.cells(row);
  const cells = first === "#" && rows.delimiter === " " ? rest : [first.replace(/^#\s*/, ""), ...rest];
  return cells.map((cell) => {
    const [, name, unit] = /^([^[(]*)[[(]([^\])]*)[\])]$/.exec(cell) ?? ["", cell];
    return { name: name.trim().toLowerCase(), unit: unitIn(unit?.trim()) };
  });
}

function unitIn(text: string | undefined): string | undefined {
  return text === undefined || NO_UNIT.test(text) ? undefined : text;
}

function isNamed({ name }: Heading, names: readonly string[]): boolean {
  const bare = (text: string): string => text.normalize("NFKC").toLowerCase().replace(/[\s_]/g, "");
  return names.some((candidate) => bare(candidate) === bare(name));
}
