import type { CellArrays } from "./arrays.ts";
import type { Deck, RegionKind } from "./deck.ts";

/** Per active cell, the number of its table of this kind, from 0. */
export function regionsOf(deck: Deck, arrays: CellArrays, kind: RegionKind, cells: Int32Array): Uint16Array {
  const count = deck.tableCount(kind);
  const range = {
    holds: (value: number) => Number.isInteger(value) && value >= 1 && value <= count,
    words: `must be a region that has a table, ${count === 1 ? "which only 1 does" : `from 1 to ${count}`}`,
  };
  const values = arrays.checked(kind, range, cells);
  const regions = new Uint16Array(cells.length);
  return values ? regions.map((_, active) => values[cells[active]] - 1) : regions;
}
