// Rows of unequal length, stored in slices of `SLICE` rows that are padded to their longest (sliced ELLPACK).
// Slices are gathered into tiles that each fit one binding, so only the arrays that rows point into must fit whole.
import { SLICE } from "./shader.ts";

/** The host builds one tile at a time, so this also bounds the memory that it needs. */
const LARGEST_TILE = 2 ** 28;

export interface Tile {
  readonly firstRow: number;
  readonly rows: number;
  /** Per slice, the words before it. A last entry gives the words of all. */
  readonly sliceStart: Uint32Array;
}

/** `words` gives the size of a row. A tile leaves room for one more word per row, such as the slices' starts. */
export function tilesOf(
  size: number,
  words: (row: number) => number,
  largestBytes: number,
  largestTile = LARGEST_TILE,
): Tile[] {
  const tiles: Tile[] = [];
  let firstRow = 0;
  let starts = [0];
  const close = (end: number): void => {
    tiles.push({ firstRow, rows: end - firstRow, sliceStart: Uint32Array.from(starts) });
    firstRow = end;
    starts = [0];
  };
  for (let first = 0; first < size; first += SLICE) {
    let widest = 0;
    for (let row = first; row < Math.min(first + SLICE, size); row++) widest = Math.max(widest, words(row));
    const needed = starts[starts.length - 1] + SLICE * (widest + starts.length);
    if (4 * needed > Math.min(largestBytes, largestTile) && first > firstRow) close(first);
    starts.push(starts[starts.length - 1] + SLICE * widest);
  }
  close(size);
  return tiles;
}

export function wordsOf({ sliceStart }: Tile): number {
  return sliceStart[sliceStart.length - 1];
}

/** The first word of a row, counted from the tile's first. Its others follow at steps of `SLICE`. */
export function firstWord({ sliceStart }: Tile, row: number): number {
  return sliceStart[(row / SLICE) | 0] + (row % SLICE);
}
