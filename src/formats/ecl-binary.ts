// ECLIPSE's binary files: named arrays, big-endian, in Fortran records.

export type EclArray =
  | { readonly name: string; readonly type: "INTE" | "REAL"; readonly values: ArrayLike<number> }
  | { readonly name: string; readonly type: "CHAR"; readonly values: readonly string[] };

const NUMBERS_PER_RECORD = 1000;
const WORDS_PER_RECORD = 105;
const WORD = 8;

const encoder = new TextEncoder();

/** The characters that each of these texts needs in an array. */
export function wordLength(texts: readonly string[]): number {
  return texts.reduce((longest, text) => Math.max(longest, encoder.encode(text).length), WORD);
}

/** An array with its heading. Texts of more than eight characters get the type `C0nn`. */
export function encodeEclArray({ name, type, values }: EclArray): Uint8Array {
  const width = type === "CHAR" ? wordLength(values) : 4;
  const perRecord = type === "CHAR" ? WORDS_PER_RECORD : NUMBERS_PER_RECORD;
  const bytes = new Uint8Array(24 + width * values.length + 8 * Math.ceil(values.length / perRecord)).fill(32);
  const view = new DataView(bytes.buffer);
  const frame = (at: number, length: number): void =>
    [at, at + 4 + length].forEach((end) => view.setInt32(end, length));

  frame(0, 16);
  bytes.set(encoder.encode(name), 4);
  view.setInt32(12, values.length);
  bytes.set(encoder.encode(width > WORD ? `C${String(width).padStart(3, "0")}` : type), 16);
  for (let first = 0, at = 24; first < values.length; first += perRecord, at += 4) {
    const count = Math.min(perRecord, values.length - first);
    frame(at, width * count);
    at += 4;
    for (let n = first; n < first + count; n++, at += width) {
      if (type === "CHAR") bytes.set(encoder.encode(values[n]), at);
      else if (type === "INTE") view.setInt32(at, values[n]);
      else view.setFloat32(at, values[n]);
    }
  }
  return bytes;
}
