import { InputError } from "../diagnostics/errors.ts";
import { counted } from "../diagnostics/wording.ts";
import { decodeText, parseNumber } from "./text.ts";

const [LINE_FEED, RETURN, SPACE, DOLLAR, MINUS, ZERO] = Array.from("\n\r $-0", (letter) => letter.charCodeAt(0));

/** Enough for any number or heading. It keeps a file of another kind out of the messages. */
const LONGEST_WORD = 64;

/** Reads the values of a Gmsh file, as text or binary. It works on bytes, since a large mesh is too long for a string. */
export class MshScanner {
  /** Whether the data of the sections are binary, with the width of a size and the byte order. */
  binary?: { readonly sizeBytes: number; readonly littleEndian: boolean };
  /** The heading of the section being read. */
  section = "";
  private at = 0;
  private readonly view: DataView;

  constructor(
    private readonly bytes: Uint8Array,
    private readonly file: string,
  ) {
    this.view = new DataView(bytes.buffer, bytes.byteOffset, bytes.byteLength);
  }

  /** An error at the present line, or at the present byte of a binary file. */
  error(message: string): InputError {
    const { bytes, file } = this;
    if (this.binary) return new InputError(`at byte ${this.at}: ${message}`, { file });
    let line = 1;
    for (let k = 0; k < Math.min(this.at, bytes.length - 1); k++) {
      if (bytes[k] === LINE_FEED || (bytes[k] === RETURN && bytes[k + 1] !== LINE_FEED)) line++;
    }
    return new InputError(message, { file, line });
  }

  /** The next word, or "" at the end of the file. */
  word(): string {
    const { bytes } = this;
    this.skipBlanks();
    let word = "";
    while (bytes[this.at] > SPACE && word.length < LONGEST_WORD) word += String.fromCharCode(bytes[this.at++]);
    return word;
  }

  /** The rest of the line. Binary data start right after it. */
  restOfLine(): string {
    const { bytes, at: start } = this;
    while (this.at < bytes.length && bytes[this.at] !== LINE_FEED && bytes[this.at] !== RETURN) this.at++;
    const text = decodeText(bytes.subarray(start, this.at));
    if (bytes[this.at] === RETURN) this.at++;
    if (bytes[this.at] === LINE_FEED) this.at++;
    return text;
  }

  /** A whole number that is text in every kind of file. */
  textInteger(): number {
    const { bytes } = this;
    this.skipBlanks();
    const start = this.at;
    const first = bytes[start] === MINUS ? start + 1 : start;
    let value = 0;
    let at = first;
    for (; bytes[at] >= ZERO && bytes[at] <= ZERO + 9; at++) value = 10 * value + (bytes[at] - ZERO);
    if (at === first || bytes[at] > SPACE) throw this.unexpected("a whole number", this.word());
    this.at = at;
    return first > start ? -value : value;
  }

  integer(): number {
    return this.binary ? this.view.getInt32(this.take(4), this.binary.littleEndian) : this.textInteger();
  }

  /** A count or tag of format 4.1. */
  size(): number {
    const { binary, view } = this;
    if (!binary) return this.textInteger();
    const { sizeBytes, littleEndian } = binary;
    const at = this.take(sizeBytes);
    const first = view.getUint32(at, littleEndian);
    if (sizeBytes === 4) return first;
    const second = view.getUint32(at + 4, littleEndian);
    return littleEndian ? first + 2 ** 32 * second : second + 2 ** 32 * first;
  }

  real(): number {
    const word = this.binary ? "" : this.word();
    const value = this.binary ? this.view.getFloat64(this.take(8), this.binary.littleEndian) : parseNumber(word);
    if (value === undefined || !Number.isFinite(value))
      throw this.unexpected("a finite number", word || `${value ?? ""}`);
    return value;
  }

  skipReals(count: number): void {
    for (let k = 0; k < count; k++) {
      if (this.binary) this.take(8);
      else if (this.word() === "") throw this.cutShort();
    }
  }

  /** Checks a count against what is left of the file, before memory is spent on it. */
  plausible(count: number, noun: string, leastBytesEach = 2): number {
    if (count < 0) throw this.error(`${this.section} gives a negative count, ${count}`);
    if (count * leastBytesEach <= this.bytes.length - this.at) return count;
    throw this.error(
      `the file is cut short: it ends before the ${counted(count, noun)} that ${this.section} announces`,
    );
  }

  /** Reads the line that closes the present section. */
  close(): void {
    const word = this.word();
    if (word !== this.ending) throw this.unexpected(`${this.ending} after as many entries as were announced`, word);
  }

  /** Moves past the end of a section that is not needed. */
  skipSection(): void {
    const { bytes, ending } = this;
    for (let at = bytes.indexOf(DOLLAR, this.at); at >= 0; at = bytes.indexOf(DOLLAR, at + 1)) {
      if (String.fromCharCode(...bytes.subarray(at, at + ending.length)) !== ending) continue;
      this.at = at + ending.length;
      return;
    }
    throw this.cutShort();
  }

  private get ending(): string {
    return `$End${this.section.slice(1)}`;
  }

  private skipBlanks(): void {
    while (this.bytes[this.at] <= SPACE) this.at++;
  }

  private take(length: number): number {
    if (this.at + length > this.bytes.length) throw this.cutShort();
    return (this.at += length) - length;
  }

  private unexpected(wanted: string, found: string): InputError {
    if (found === "" || this.at >= this.bytes.length) return this.cutShort();
    return this.error(`${this.section} needs ${wanted} here, not ${JSON.stringify(found.slice(0, 30))}`);
  }

  private cutShort(): InputError {
    this.at = this.bytes.length;
    return this.error(`the file is cut short: it ends inside ${this.section}. Copy or export it again.`);
  }
}
