import { describeProblem, InputError, type Place, type Problem } from "../diagnostics/errors.ts";

/** The keys and list indices that lead to a value. */
export type KeyPath = readonly (string | number)[];

/** Reads the files that a case names. */
export interface FileSource {
  /** Throws an `Error` whose message is the cause in plain words, such as "there is no such file". */
  read(path: string): Promise<Uint8Array>;
  /** The path of `name`, taken relative to the folder of `file`. */
  beside(file: string, name: string): string;
}

/** Where a case came from. */
export interface Origin {
  /** The file that its relative paths start from. */
  readonly file: string;
  placeOf(path: KeyPath): Place | undefined;
  /** The keys of a mapping as they were written. An object would put those made of digits first. */
  keyOrder(path: KeyPath): readonly string[] | undefined;
}

export function pathText(path: KeyPath): string {
  return path.map((key, k) => (typeof key === "number" ? `[${key}]` : k === 0 ? key : `.${key}`)).join("");
}

/** A position in a case. Builders pass it down, so that every message can name its line. */
export class Cursor {
  constructor(
    private readonly origin: Origin,
    readonly files: FileSource,
    readonly warnings: string[] = [],
    readonly path: KeyPath = [],
  ) {}

  at(...keys: KeyPath): Cursor {
    return new Cursor(this.origin, this.files, this.warnings, [...this.path, ...keys]);
  }

  /** The same position, with no warnings yet. */
  afresh(): Cursor {
    return new Cursor(this.origin, this.files, [], this.path);
  }

  problem(message: string): Problem {
    const text = this.path.length > 0 ? `${pathText(this.path)}: ${message}` : message;
    return { place: this.origin.placeOf(this.path), message: text };
  }

  error(message: string): InputError {
    return new InputError([this.problem(message)]);
  }

  warn(message: string): void {
    this.warnings.push(describeProblem(this.problem(message)));
  }

  /** The entries of the mapping here, in the order in which they were written. */
  entries<Value>(mapping: Readonly<Record<string, Value>> | null | undefined): [string, Value, Cursor][] {
    const order = this.origin.keyOrder(this.path) ?? [];
    const rank = (name: string): number => (order.includes(name) ? order.indexOf(name) : order.length);
    return Object.entries(mapping ?? {})
      .sort(([p], [q]) => rank(p) - rank(q))
      .map(([name, value]) => [name, value, this.at(name)]);
  }

  /** Reads a file that the value here names. */
  async readFile(name: string): Promise<{ file: string; bytes: Uint8Array }> {
    const file = this.files.beside(this.origin.file, name);
    try {
      return { file, bytes: await this.files.read(file) };
    } catch (error) {
      const cause = error instanceof Error ? error.message : String(error);
      throw this.error(`cannot read ${file}: ${cause}. Paths start from the case file's folder.`);
    }
  }
}
