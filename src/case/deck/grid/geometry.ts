// The keywords that place the cells, all turned into corner points.
import { InputError } from "../../../diagnostics/errors.ts";
import { counted, figure } from "../../../diagnostics/wording.ts";
import type { Keyword } from "../../../formats/deck/reader.ts";
import { MOST_CELLS } from "../../limits.ts";
import { FOOT } from "../../units.ts";
import { type CellArrays, type Dimensions, indicesOf } from "../arrays.ts";
import { type Deck, keywordError } from "../deck.ts";
import { ANY, NOT_NEGATIVE, POSITIVE } from "../../ranges.ts";
import { CornerPoints } from "./corner-points.ts";

const GRID_UNITS = { METRES: 1, METERS: 1, M: 1, FEET: FOOT, FT: FOOT, CM: 0.01 };

/** Depths that differ by less than this, in m, do so by rounding. */
const SAME_DEPTH = 1e-6;

export function readDimensions(deck: Deck): Dimensions | undefined {
  const records = deck.all("DIMENS", "SPECGRID").map(({ records: [record] }) => record);
  const sizes = records.map((record): Dimensions => {
    const size = (item: number): number => record.integer(item, `N${"XYZ"[item - 1]}`, [1, MOST_CELLS]);
    const count = size(1) * size(2) * size(3);
    if (count > MOST_CELLS)
      throw record.error(`${figure(count)} cells exceed the limit of ${counted(MOST_CELLS, "cell")}`);
    if (record.number(4, "the number of reservoirs", 1) !== 1) throw record.error("only one reservoir is supported", 4);
    if (/^T/i.test(record.text(5, "the kind of grid", "F"))) throw record.error("radial grids are not supported", 5);
    return [size(1), size(2), size(3)];
  });
  const other = sizes.findIndex((size) => size.join() !== sizes[0].join());
  if (other < 0) return sizes[0];
  throw records[other].error(
    `${sizes[other].join(" × ")} differs from ${sizes[0].join(" × ")} in ${records[0].keyword}`,
  );
}

/** The unit of lengths that GRIDUNIT states, in m. */
export function statedGridUnit(deck: Deck): number | undefined {
  const names = Object.keys(GRID_UNITS) as (keyof typeof GRID_UNITS)[];
  const record = deck.record("GRIDUNIT");
  return record && GRID_UNITS[record.choice(1, "the unit", names, "METRES")];
}

export function readCornerPoints(deck: Deck, arrays: CellArrays, unit: number): CornerPoints {
  const { dimensions, count } = arrays;
  const [coord, zcorn] = [deck.find("COORD"), deck.find("ZCORN")];
  if (!coord && !zcorn) return blockCorners(deck, arrays, unit);
  if (!coord || !zcorn) throw deck.missing("GRID", `a corner-point grid needs ${coord ? "ZCORN" : "COORD"} too`);
  const pillars = (dimensions[0] + 1) * (dimensions[1] + 1);
  return new CornerPoints(dimensions, lengths(coord, 6 * pillars, unit), lengths(zcorn, 8 * count, unit));
}

function lengths(keyword: Keyword, count: number, unit: number): Float64Array {
  const { name, numbers, place } = keyword;
  if (numbers?.count !== count) {
    throw keywordError(keyword, `it has ${counted(numbers?.count ?? 0, "value")}, but this grid needs ${count}`);
  }
  const values = numbers.expand().map((value) => value * unit);
  const unset = values.findIndex(Number.isNaN);
  if (unset < 0) return values;
  throw new InputError(`${name}: value ${unset + 1} has no default`, { file: place.file, line: numbers.lineOf(unset) });
}

/** The size of every cell along an axis, in deck units, from DX or DXV and their kin. */
function cellSizes(deck: Deck, arrays: CellArrays, axis: number, cells: Int32Array): Float64Array {
  const name = `D${"XYZ"[axis]}`;
  const range = axis === 2 ? NOT_NEGATIVE : POSITIVE;
  const vector = deck.find(`${name}V`);
  if (!vector) {
    const sizes = arrays.checked(name, range, cells);
    if (sizes) return sizes;
    throw deck.missing("GRID", `${name} is missing. A grid needs DX, DY, DZ and TOPS, or COORD and ZCORN.`);
  }
  const sizes = lengths(vector, arrays.dimensions[axis], 1);
  if (!sizes.every(range.holds)) throw keywordError(vector, `every size ${range.words}`);
  return Float64Array.from(cells, (cell) => sizes[indicesOf(arrays.dimensions, cell)[axis]]);
}

/** Boxes on upright pillars. Each lies directly under the one above, as in OPM Flow. */
function blockCorners(deck: Deck, arrays: CellArrays, unit: number): CornerPoints {
  const { dimensions, count } = arrays;
  const [nx, ny] = dimensions;
  const layer = nx * ny;
  const cells = new Int32Array(count).map((_, cell) => cell);
  const [x, y] = [1, nx].map((stride, axis) => {
    const sizes = cellSizes(deck, arrays, axis, cells);
    const firstAlike = (cell: number): number => (Math.floor(cell / stride) % dimensions[axis]) * stride;
    const uneven = sizes.findIndex((size, cell) => Math.abs(size / sizes[firstAlike(cell)] - 1) > 1e-6);
    if (uneven >= 0) {
      const fault = `differs from others with the same ${"IJ"[axis]}, so the cells do not fit together. Use COORD and ZCORN.`;
      throw arrays.error(`D${"XY"[axis]}`, uneven, fault);
    }
    const edges = new Float64Array(dimensions[axis] + 1);
    for (let n = 1; n < edges.length; n++) edges[n] = edges[n - 1] + unit * sizes[(n - 1) * stride];
    return edges;
  });
  const coord = new Float64Array(6 * x.length * y.length);
  for (let at = 0; at < coord.length; at += 3) {
    const pillar = Math.floor(at / 6);
    coord[at] = x[pillar % x.length];
    coord[at + 1] = y[Math.floor(pillar / x.length)];
  }

  const thickness = cellSizes(deck, arrays, 2, cells);
  const tops = arrays.required("TOPS", "GRID", ANY, cells.subarray(0, layer));
  const grid = new CornerPoints(dimensions, coord, new Float64Array(8 * count));
  const bottoms = tops.slice(0, layer).map((top) => top * unit);
  let moved = 0;
  for (let cell = 0; cell < count; cell++) {
    const top = bottoms[cell % layer];
    if (Math.abs(unit * tops[cell] - top) > 0.01 * unit * thickness[cell] + SAME_DEPTH) moved++;
    const bottom = (bottoms[cell % layer] = top + unit * thickness[cell]);
    const first = grid.firstCorner(cell);
    for (let n = 0; n < 8; n++) grid.depths[first + grid.cornerOffsets[n]] = n < 4 ? top : bottom;
  }
  if (moved > 0) {
    deck.warn(
      `TOPS leaves a gap or overlap above ${counted(moved, "cell")}, which were put directly under those above them. ` +
        "To keep a gap, make it a layer with ACTNUM 0.",
      deck.find("TOPS")?.place,
    );
  }
  return grid;
}

/** Moves down each corner of `cells` that lies above the one over it, and returns how many cells that changed. */
export function untangle(grid: CornerPoints, cells: Int32Array): number {
  const { depths, cornerOffsets, dimensions } = grid;
  const layer = dimensions[0] * dimensions[1];
  const deepest = new Float64Array(4 * layer).fill(-Infinity);
  let changed = 0;
  for (let c = 0; c < cells.length; c++) {
    const first = grid.firstCorner(cells[c]);
    const column = 4 * (cells[c] % layer);
    let moved = 0;
    for (let n = 0; n < 8; n++) {
      const depth = depths[first + cornerOffsets[n]];
      const above = deepest[column + (n & 3)];
      if (depth >= above) deepest[column + (n & 3)] = depth;
      else {
        depths[first + cornerOffsets[n]] = above;
        moved = Math.max(moved, above - depth);
      }
    }
    if (moved > SAME_DEPTH) changed++;
  }
  return changed;
}
