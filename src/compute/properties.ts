import {
  branchRow,
  CAPILLARY_BRANCH,
  CURVATURE,
  FACTOR_ABOVE,
  FACTOR_BELOW,
  GAIN_ABOVE,
  GAIN_BELOW,
  IMBIBITION_BRANCH,
  inTable,
  KNEE,
  LEVEL,
  lookUpOwn,
  NONWETTING_BRANCH,
  SCANNING_BRANCH,
  SPAN,
  TABLE,
  TURNING,
  valueOn,
  WETTING_BRANCH,
} from "../flux/branches.ts";
import {
  CAPILLARY,
  columnAt,
  FRACTION,
  GLOBAL_EXCESS,
  KIRCHHOFF,
  lookUpAt,
  NONWETTING,
  ROW_LENGTH,
  SIDE_STRIDE,
  WETTING,
} from "../flux/sides.ts";
import { fractionSlope } from "../physics/mobility.ts";
import { INTERVALS, type RockTable } from "../physics/rock-table.ts";
import { reversalShare, reversalSlope } from "../physics/scaling.ts";
import { type FluidFactors, NONWETTING_WEIGHT, WETTING_WEIGHT } from "./fluid-factors.ts";
import { type Network, NONE } from "./network.ts";
import { allTables, VolumeCurves } from "./volume-curves.ts";
import { truncated } from "../flux/lanes.ts";
import type { int } from "../physics/integers.ts";
import { compiled, type Host, serialHost } from "./host.ts";

/** Derived: a saturation below this is rounding in single precision. */
export const TRACE = 1e-7;

/** The tables of all rocks, packed for `lookUpAt`. */
export interface PropertyTable {
  /**
   * Per rock its lowest saturation, its equal intervals per unit of saturation, and their count. Then each rock's rows,
   * and one more at an infinite saturation, so that lookups need no end case.
   */
  readonly values: Float64Array;
  /** Per rock, where its list starts. A list has the row at the start of each equal interval, and the last row. */
  readonly index: Int32Array;
}

export function propertyTable(tables: readonly RockTable[], host: Host = serialHost): PropertyTable {
  let at = 3 * tables.length;
  const values = host.reals(tables.reduce((sum, { saturation }) => sum + ROW_LENGTH * (saturation.length + 1), at));
  const index = host.indices(tables.length * (INTERVALS + 2));
  tables.forEach((table, rock) => {
    values.set([table.low, INTERVALS / (table.high - table.low), INTERVALS], 3 * rock);
    index[rock] = tables.length + rock * (INTERVALS + 1);
    listRows(index.subarray(index[rock]), table, at);
    packRows(values.subarray(at), table);
    at += ROW_LENGTH * (table.saturation.length + 1);
  });
  return { values, index };
}

function listRows(list: Int32Array, { low, high, saturation }: RockTable, first: number): void {
  for (let interval = 0, node = 0; interval <= INTERVALS; interval++) {
    const start = low + ((high - low) / INTERVALS) * interval;
    while (node + 1 < saturation.length && saturation[node + 1] <= start) node++;
    list[interval] = first + ROW_LENGTH * node;
  }
}

function packRows(rows: Float64Array, table: RockTable): void {
  const { saturation, wettingMobility, nonwettingMobility, capillary, kirchhoff, globalExcess } = table;
  const last = saturation.length - 1;
  for (let row = 0, at = 0; row <= last + 1; row++, at += ROW_LENGTH) {
    const node = Math.min(row, last);
    rows[at] = row > last ? Infinity : saturation[node];
    rows[at + 1] = row < last ? 1 / (saturation[node + 1] - saturation[node]) : 0;
    rows[at + 1 + WETTING] = wettingMobility[node];
    rows[at + 1 + NONWETTING] = nonwettingMobility[node];
    rows[at + 1 + CAPILLARY] = capillary[node];
    rows[at + 1 + KIRCHHOFF] = kirchhoff[node];
    rows[at + 1 + GLOBAL_EXCESS] = globalExcess[node];
  }
}

const sharedTables = new WeakMap<Host, WeakMap<object, PropertyTable>>();

/** A network's one table on a host, which lasts as long as the host. It takes 120 kB for each rock. */
export function sharedPropertyTable(network: Pick<Network, "tables" | "ownCurves">, host: Host): PropertyTable {
  const known = sharedTables.get(host) ?? new WeakMap<object, PropertyTable>();
  const key = network.ownCurves ?? network.tables;
  const table = known.get(key) ?? propertyTable(allTables(network), host);
  sharedTables.set(host, known.set(key, table));
  return table;
}

/** f, λw, λn, pc, α and χ of every volume and ghost at one saturation, and their slopes. λ includes k of `fluids`. */
export class CellProperties {
  readonly values: Float64Array;
  readonly slopes: Float64Array;
  private readonly table: PropertyTable;
  /** Present with end-point scaling or hysteresis. */
  readonly curves: VolumeCurves | undefined;
  private readonly side = new Float64Array(SIDE_STRIDE);
  private readonly tables: readonly RockTable[];

  constructor(
    private readonly network: Pick<Network, "volumes" | "tables" | "ownCurves">,
    readonly fluids?: FluidFactors,
    readonly host: Host = serialHost,
  ) {
    this.values = host.reals(SIDE_STRIDE * network.volumes.rock.length);
    this.slopes = host.reals(this.values.length);
    this.tables = allTables(network);
    this.table = sharedPropertyTable(network, host);
    this.curves = network.ownCurves && host.keep(new VolumeCurves(network, network.ownCurves, host));
    host.keep(this);
  }

  /** One property of a volume, by its offset in a side. */
  of(volume: int, property: int): number {
    return this.values[SIDE_STRIDE * volume + property];
  }

  /** The property that a volume would have at another saturation. */
  valueAt(volume: int, saturation: number, property: int): number {
    this.lookUp(this.side, 0, volume, saturation);
    return this.side[property];
  }

  slopeOf(volume: int, property: int): number {
    return this.slopes[SIDE_STRIDE * volume + property];
  }

  evaluate(saturation: Float64Array): void {
    this.host.inParallel(evaluateVolumes, saturation.length, this, saturation);
  }

  set(volume: int, saturation: number): void {
    const { values, slopes, fluids } = this;
    const rows = this.table.values;
    const at = SIDE_STRIDE * volume;
    let row = this.lookUp(values, at, volume, saturation);
    if (this.curves) return this.setOwnSlopes(this.curves, volume, saturation);
    if (rows[row + 1] === 0) row -= ROW_LENGTH;
    const perSaturation = isWithin(this.tables[this.network.volumes.rock[volume]], saturation) ? rows[row + 1] : 0;
    const wetting = perSaturation * rise(rows, row, WETTING) * (fluids ? fluids.of(volume, WETTING_WEIGHT) : 1);
    const nonwetting =
      perSaturation * rise(rows, row, NONWETTING) * (fluids ? fluids.of(volume, NONWETTING_WEIGHT) : 1);
    const scaled = this.network.volumes.capillaryScale[volume] * perSaturation;
    slopes[at + FRACTION] = fractionSlope(values[at + WETTING], values[at + NONWETTING], wetting, nonwetting);
    slopes[at + WETTING] = wetting;
    slopes[at + NONWETTING] = nonwetting;
    slopes[at + CAPILLARY] = scaled * rise(rows, row, CAPILLARY);
    slopes[at + KIRCHHOFF] = scaled * rise(rows, row, KIRCHHOFF);
    slopes[at + GLOBAL_EXCESS] = scaled * rise(rows, row, GLOBAL_EXCESS);
  }

  private setOwnSlopes({ values: curves, stride }: VolumeCurves, volume: int, saturation: number): void {
    const { values, slopes, fluids, table } = this;
    const at = SIDE_STRIDE * volume;
    const own = stride * volume;
    const risen = saturation - curves[own + TURNING];
    const falling = own + (risen > 0 ? SCANNING_BRANCH : NONWETTING_BRANCH);
    const wetting = this.slopeOn(curves, own + WETTING_BRANCH, WETTING, saturation);
    const nonwetting = this.slopeOn(curves, falling, NONWETTING, saturation);
    slopes[at + WETTING] = wetting * (fluids ? fluids.of(volume, WETTING_WEIGHT) : 1);
    slopes[at + NONWETTING] = nonwetting * (fluids ? fluids.of(volume, NONWETTING_WEIGHT) : 1);
    const w = at + WETTING;
    const n = at + NONWETTING;
    slopes[at + FRACTION] = fractionSlope(values[w], values[n], slopes[w], slopes[n]);
    for (let k = CAPILLARY; k < SIDE_STRIDE; k++)
      slopes[at + k] = this.slopeOn(curves, own + CAPILLARY_BRANCH, k, saturation);
    const span = curves[own + SPAN];
    const curvature = curves[own + CURVATURE];
    if (!(risen > 0 && curvature > 0)) return;
    const gap =
      valueOn(curves, own + IMBIBITION_BRANCH, table.values, table.index, CAPILLARY, saturation) -
      valueOn(curves, own + CAPILLARY_BRANCH, table.values, table.index, CAPILLARY, saturation);
    const gapSlope = this.slopeOn(curves, own + IMBIBITION_BRANCH, CAPILLARY, saturation) - slopes[at + CAPILLARY];
    slopes[at + CAPILLARY] +=
      reversalShare(risen, span, curvature) * gapSlope + reversalSlope(risen, span, curvature) * gap;
  }

  private slopeOn(curves: Float64Array, branch: int, property: int, saturation: number): number {
    const { values: rows, index } = this.table;
    const x = inTable(curves, branch, saturation);
    if (!isWithin(this.tables[truncated(curves[branch + TABLE])], x)) return 0;
    let row = branchRow(curves, branch, rows, index, x);
    if (rows[row + 1] === 0) row -= ROW_LENGTH;
    const gain = curves[branch + (saturation < curves[branch + KNEE] ? GAIN_BELOW : GAIN_ABOVE)];
    const isAbove = columnAt(rows, row, property, x) > curves[branch + LEVEL];
    return gain * curves[branch + (isAbove ? FACTOR_ABOVE : FACTOR_BELOW)] * rows[row + 1] * rise(rows, row, property);
  }

  private lookUp(target: Float64Array, to: int, volume: int, saturation: number): int {
    return lookUpVolume(target, to, this.table, this.network.volumes, this, volume, saturation);
  }
}

function evaluateVolumes(first: int, end: int, cells: CellProperties, saturation: Float64Array): void {
  for (let i = first; i < end; i++) cells.set(i, saturation[i]);
}

/** Writes the first `stride` properties of a volume at a saturation. Returns its row, unless its curves are its own. */
export function lookUpVolume(
  target: Float64Array,
  to: int,
  { values, index }: PropertyTable,
  { rock, capillaryScale }: Network["volumes"],
  { fluids, curves }: { readonly fluids?: FluidFactors; readonly curves?: VolumeCurves },
  i: int,
  saturation: number,
  stride: int = SIDE_STRIDE,
): int {
  const wetting = fluids ? fluids.of(i, WETTING_WEIGHT) : 1;
  const nonwetting = fluids ? fluids.of(i, NONWETTING_WEIGHT) : 1;
  if (!curves)
    return lookUpAt(target, to, values, index, stride, rock[i], saturation, capillaryScale[i], wetting, nonwetting);
  lookUpOwn(target, to, values, index, curves.values, curves.stride * i, saturation, wetting, nonwetting);
  return NONE;
}

/** The curves are constant beyond their ends, but rounding alone must not put a volume there. */
function isWithin({ low, high }: RockTable, saturation: number): boolean {
  return saturation > low - TRACE && saturation < high + TRACE;
}

/** The change in a property from a row to the next. */
function rise(rows: Float64Array, row: int, property: int): number {
  return rows[row + ROW_LENGTH + 1 + property] - rows[row + 1 + property];
}

compiled({ evaluateVolumes });
