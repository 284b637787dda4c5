// The levels of a multigrid as shaders/resident/levels.wgsl reads them. The host chooses the aggregates, and the device
// sums the coarse matrices.
import { SLICE } from "../backend/webgpu/shader.ts";
import type { Aggregates, SparseMatrix, SparsePattern } from "../compute/algebra.ts";
import { NONE } from "../compute/network.ts";
import { accumulate } from "../compute/substeps.ts";
import { coarsen } from "../linalg/aggregation.ts";

/** A level of at most this many unknowns is inverted, by one workgroup with a lane for each. */
export const COARSEST = 64;

/** The vectors that every level has. */
export const VECTORS = {
  ROW_SUM: 0,
  RECIPROCAL: 1,
  RIGHT: 2,
  CYCLED: 3,
  SCRATCH: 4,
  DIRECTION: 5,
  IMAGE: 6,
  FIRST_RESULT: 7,
};

export const VECTOR_COUNT = Object.keys(VECTORS).length;

const HEADER = 6;

export interface Level {
  readonly firstRow: number;
  readonly size: number;
}

export interface Levels {
  readonly levels: readonly Level[];
  /** Of all levels, each of which starts a slice. */
  readonly rows: number;
  /** Per slice, its first entry. A last one gives the count of all. */
  readonly sliceStart: Int32Array;
  readonly pattern: Int32Array;
}

interface Coarsened extends Level {
  readonly pattern: SparsePattern;
  readonly aggregates?: Aggregates;
}

function coarsened(matrix: SparseMatrix, firstRow: number): Coarsened[] {
  const { size } = matrix;
  const aggregates = size > COARSEST ? coarsen(matrix) : undefined;
  if (!aggregates || aggregates.count === 0 || aggregates.count > 0.9 * size)
    return [{ firstRow, size, pattern: matrix }];
  return [{ firstRow, size, pattern: matrix, aggregates }, ...coarsened(aggregates.matrix, endOf({ firstRow, size }))];
}

function endOf({ firstRow, size }: Level): number {
  return firstRow + SLICE * Math.ceil(size / SLICE);
}

/** Where entry k of a row lies. */
export function slicedEntry(sliceStart: Int32Array, row: number, k: number): number {
  return sliceStart[(row / SLICE) | 0] + (row % SLICE) + SLICE * k;
}

/** With aggregates that suit the matrix's values. */
export function levelsOf(matrix: SparseMatrix): Levels {
  const levels = coarsened(matrix, 0);
  const rows = endOf(levels[levels.length - 1]);
  const sliceStart = new Int32Array(rows / SLICE + 1);
  for (const { firstRow, size, pattern } of levels) {
    for (let i = 0; i < size; i++) {
      const next = (((firstRow + i) / SLICE) | 0) + 1;
      sliceStart[next] = Math.max(sliceStart[next], SLICE * (pattern.rowStart[i + 1] - pattern.rowStart[i]));
    }
  }
  accumulate(sliceStart);
  const entries = sliceStart[rows / SLICE];
  const columnsAt = HEADER + sliceStart.length;
  const [aggregatesAt, startsAt, membersAt] = [0, rows, 2 * rows + 1].map((offset) => columnsAt + entries + offset);
  const pattern = new Int32Array(membersAt + rows);
  pattern.set([rows, entries, columnsAt, aggregatesAt, startsAt, membersAt]);
  pattern.set(sliceStart, HEADER);
  const aggregateOf = pattern.subarray(aggregatesAt, startsAt).fill(NONE);
  for (const level of levels) {
    writeColumns(pattern.subarray(columnsAt), sliceStart, level);
    const below = endOf(level);
    level.aggregates?.aggregateOf.forEach((own, i) => own >= 0 && (aggregateOf[level.firstRow + i] = below + own));
  }
  writeMembers(pattern.subarray(startsAt, membersAt), pattern.subarray(membersAt), aggregateOf);
  return { levels: levels.map(({ firstRow, size }) => ({ firstRow, size })), rows, sliceStart, pattern };
}

function writeColumns(columns: Int32Array, sliceStart: Int32Array, { firstRow, size, pattern }: Coarsened): void {
  const { rowStart, column } = pattern;
  for (let i = 0, row = firstRow; i < size; i++, row++) {
    const end = sliceStart[((row / SLICE) | 0) + 1];
    for (let at = slicedEntry(sliceStart, row, 0), k = rowStart[i]; at < end; at += SLICE, k++)
      columns[at] = k < rowStart[i + 1] ? firstRow + column[k] : row;
  }
}

function writeMembers(start: Int32Array, members: Int32Array, aggregateOf: Int32Array): void {
  for (const aggregate of aggregateOf) if (aggregate !== NONE) start[aggregate + 1]++;
  accumulate(start);
  const next = start.slice();
  aggregateOf.forEach((aggregate, row) => aggregate !== NONE && (members[next[aggregate]++] = row));
}
