// A sparse matrix as shaders/sparse.wgsl and shaders/blocks.wgsl read it.
import type { SparseMatrix, SparsePattern } from "../../compute/algebra.ts";
import { type Gpu, largestArray, type Storage } from "./gpu.ts";
import { SLICE } from "./shader.ts";
import { firstWord, type Tile, tilesOf, wordsOf } from "./tiles.ts";

export interface MatrixTile extends Tile {
  readonly pattern: Storage;
  readonly values: Storage;
}

/** With room for `parts` numbers in each entry. */
export function matrixTiles(gpu: Gpu, pattern: SparsePattern, parts = 1): MatrixTile[] {
  const { size, rowStart } = pattern;
  return tilesOf(size, (i) => rowStart[i + 1] - rowStart[i], largestArray(gpu.limits) / parts).map((tile) => ({
    ...tile,
    pattern: gpu.upload(patternOf(pattern, tile)),
    values: gpu.storage(4 * parts * (tile.rows + wordsOf(tile))),
  }));
}

/** Padding points at the row itself, with no weight. */
function patternOf({ rowStart, column }: SparsePattern, tile: Tile): Uint32Array {
  const { firstRow, rows, sliceStart } = tile;
  const pattern = new Uint32Array(sliceStart.length + wordsOf(tile));
  pattern.set(sliceStart);
  const columns = pattern.subarray(sliceStart.length);
  for (let row = 0; row < rows; row++) {
    const i = firstRow + row;
    const end = sliceStart[((row / SLICE) | 0) + 1];
    for (let at = firstWord(tile, row), k = rowStart[i]; at < end; at += SLICE, k++) {
      columns[at] = k < rowStart[i + 1] ? column[k] : i;
    }
  }
  return pattern;
}

/** Gives each entry of a tile its numbers from matrices that all have its pattern. */
export function writeValues(gpu: Gpu, tile: MatrixTile, parts: readonly SparseMatrix[]): void {
  const { firstRow, rows } = tile;
  const { length } = parts;
  const values = new Float32Array(length * (rows + wordsOf(tile)));
  parts.forEach(({ rowStart, weight, rowSum }, part) => {
    for (let row = 0; row < rows; row++) {
      const i = firstRow + row;
      values[length * row + part] = rowSum[i];
      for (let at = rows + firstWord(tile, row), k = rowStart[i]; k < rowStart[i + 1]; at += SLICE, k++)
        values[length * at + part] = weight[k];
    }
  });
  gpu.write(tile.values, values);
}
