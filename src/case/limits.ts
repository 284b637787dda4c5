// Sizes past which input is refused before any memory is spent on it. They lie above real use.
export const MOST_CELLS = 50_000_000;
export const MOST_OUTPUTS = 100_000;
export const MOST_ROCKS = 10_000;
export const MOST_SUBSTEPS = 1e9;
export const MOST_GIVEN_STEPS = 1e9;

/** A case file takes about 300 times its size to parse. Large data belong in the files that it names. */
export const MOST_CASE_BYTES = 4e6;
/** Just under the longest string that JavaScript engines allow. */
export const MOST_FILE_BYTES = 500e6;
export const MOST_NESTING = 64;
export const MOST_ALIASES = 20_000;
/** In a case file, with its aliases expanded. */
export const MOST_VALUES = 2_000_000;

export function tooLarge(bytes: number, limit: number): string {
  return `it has ${Math.ceil(bytes / 1e6)} MB, and the limit for such a file is ${limit / 1e6} MB`;
}
