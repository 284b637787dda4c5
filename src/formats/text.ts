/** Text as editors save it: UTF-8 or UTF-16, with or without a byte-order mark, or else Windows-1252. Lines end in \n. */
export function decodeText(bytes: Uint8Array): string {
  return decode(bytes).replace(/\r\n?/g, "\n");
}

/** Clears what comes along when text is copied from a web page or a chat. Lines keep their numbers. */
export function withoutPasteMarks(text: string): string {
  return text
    .replace(/^```\w*[ \t]*$/gm, "")
    .replace(/[\u00A0\u2009\u202F]/g, " ")
    .replace(/[\u200B\uFEFF]/g, "");
}

/** Whether decoded bytes were never text, as in a spreadsheet's own format. */
export function isBinary(text: string): boolean {
  return text.slice(0, 1024).includes("\0");
}

function decode(bytes: Uint8Array): string {
  const [first, second] = bytes;
  if ((first === 0xff && second === 0xfe) || (first > 0 && second === 0))
    return new TextDecoder("utf-16le").decode(bytes);
  if ((first === 0xfe && second === 0xff) || (first === 0 && second > 0))
    return new TextDecoder("utf-16be").decode(bytes);
  try {
    return new TextDecoder("utf-8", { fatal: true }).decode(bytes);
  } catch {
    return new TextDecoder("windows-1252").decode(bytes);
  }
}

const NUMBER = /^[-+]?(\d+\.?\d*|\.\d+)([ed][-+]?\d+)?$/i;

/** A whole token as a finite number, Fortran's `1.0D3` included. */
export function parseNumber(token: string): number | undefined {
  if (!NUMBER.test(token)) return undefined;
  const plain = Number(token);
  const value = Number.isNaN(plain) ? Number(token.replace(/d/i, "e")) : plain;
  return Number.isFinite(value) ? value : undefined;
}

/** Numbers read from a file, with the line of each. */
export interface NumberList {
  readonly values: Float64Array;
  readonly lineOf: (index: number) => number;
}
