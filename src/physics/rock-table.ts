import { counterMobility, fractionalFlow } from "./mobility.ts";
import type { RockCurves } from "./rock-curves.ts";

export interface Fluid {
  /** kg/m³ */
  readonly density: number;
  /** Pa·s */
  readonly viscosity: number;
}

export interface Fluids {
  readonly wetting: Fluid;
  readonly nonwetting: Fluid;
}

/** Equal intervals per table. Derived: lines between them follow a smooth curve to about 1e-7, as f32 does. */
export const INTERVALS = 2048;

/**
 * A rock's curves at the ends of `INTERVALS` equal intervals and at every row that the user gave, and linear in between.
 * Solvers see only these, so that the CPU and the GPU solve the same equations.
 */
export interface RockTable {
  readonly low: number;
  readonly high: number;
  /** The nodes, rising from `low` to `high`. */
  readonly saturation: Float64Array;
  /** λw = krw/μw, in 1/(Pa·s) */
  readonly wettingMobility: Float64Array;
  /** λn = krn/μn */
  readonly nonwettingMobility: Float64Array;
  /** f at the nodes. Between them it follows from the mobilities. */
  readonly fraction: Float64Array;
  /** m at the nodes, likewise. Only Godunov's flux needs it, so each read works it out anew. */
  readonly counterMobility: Float64Array;
  /** pc, in Pa */
  readonly capillary: Float64Array;
  /** The Kirchhoff potential α = −∫ m dpc from the dry end, in 1/s. */
  readonly kirchhoff: Float64Array;
  /** χ = ∫ (1 − f) dpc from the wet end, in Pa: the global pressure less the wetting phase's. */
  readonly globalExcess: Float64Array;
}

/** A row takes the place of a node that only rounding tells from it. */
function nodesOf({ low, high, rows = [] }: RockCurves): Float64Array {
  const width = (high - low) / INTERVALS;
  const nodes = new Float64Array(INTERVALS + 1 + rows.length);
  for (let node = 0; node < INTERVALS; node++) nodes[node] = low + width * node;
  nodes[INTERVALS] = high;
  for (const row of rows) {
    const node = Math.round((row - low) / width);
    if (node > 0 && node < INTERVALS && Math.abs(low + width * node - row) < 4 * Number.EPSILON) nodes[node] = row;
  }
  if (rows.length === 0) return nodes;
  nodes.set(rows, INTERVALS + 1);
  nodes.sort();
  let count = 1;
  for (let k = 1; k < nodes.length; k++) if (nodes[k] !== nodes[count - 1]) nodes[count++] = nodes[k];
  return nodes.subarray(0, count);
}

export function rockTable(curves: RockCurves, fluids: Fluids): RockTable {
  const { low, high, krw, krn, pc } = curves;
  const saturation = nodesOf(curves);
  const column = (): Float64Array => new Float64Array(saturation.length);
  const [wettingMobility, nonwettingMobility, fraction, capillary] = [column(), column(), column(), column()];
  const [wettingViscosity, nonwettingViscosity] = [fluids.wetting.viscosity, fluids.nonwetting.viscosity];
  for (let node = 0; node < saturation.length; node++) {
    wettingMobility[node] = krw(saturation[node]) / wettingViscosity;
    nonwettingMobility[node] = krn(saturation[node]) / nonwettingViscosity;
    fraction[node] = fractionalFlow(wettingMobility[node], nonwettingMobility[node]);
    capillary[node] = pc(saturation[node]);
  }

  // Increments of pc stay finite where its slope does not.
  const kirchhoff = column();
  for (let node = 1; node < saturation.length; node++) {
    const middle = (saturation[node - 1] + saturation[node]) / 2;
    const m = counterMobility(krw(middle) / wettingViscosity, krn(middle) / nonwettingViscosity);
    kirchhoff[node] = kirchhoff[node - 1] + m * (capillary[node - 1] - capillary[node]);
  }
  const globalExcess = column();
  for (let node = saturation.length - 2; node >= 0; node--) {
    const nonwettingShare = 1 - (fraction[node] + fraction[node + 1]) / 2;
    globalExcess[node] = globalExcess[node + 1] + nonwettingShare * (capillary[node] - capillary[node + 1]);
  }
  return {
    low,
    high,
    saturation,
    wettingMobility,
    nonwettingMobility,
    fraction,
    get counterMobility() {
      return fraction.map((f, node) => f * nonwettingMobility[node]);
    },
    capillary,
    kirchhoff,
    globalExcess,
  };
}

/** A column's value at the highest saturation. */
export function atWetEnd(column: Float64Array): number {
  return column[column.length - 1];
}

/** The position, a node plus the share of the way to the next, at which a monotone column first reaches a value. */
export function positionIn(column: Float64Array, sign: 1 | -1, value: number): number {
  let [low, high] = [0, column.length - 1];
  if (sign * value >= sign * column[high]) return high;
  if (!(sign * value > sign * column[low])) return low;
  while (high - low > 1) {
    const middle = (low + high) >> 1;
    if (sign * column[middle] < sign * value) low = middle;
    else high = middle;
  }
  return low + (value - column[low]) / (column[high] - column[low]);
}

/** Where a saturation falls in a table. */
export function tablePosition(table: RockTable, saturation: number): number {
  return positionIn(table.saturation, 1, saturation);
}

export function valueAt(column: Float64Array, position: number): number {
  const node = Math.min(position | 0, column.length - 2);
  return column[node] + (position - node) * (column[node + 1] - column[node]);
}

/** d(column)/ds from a node to the next. */
export function slopeFrom({ saturation }: RockTable, column: Float64Array, node: number): number {
  return (column[node + 1] - column[node]) / (saturation[node + 1] - saturation[node]);
}

export function hasCapillarity({ capillary }: RockTable): boolean {
  return capillary[0] !== 0 || atWetEnd(capillary) !== 0;
}

/** The largest |d(column)/ds|, each interval's slope multiplied by `weight`. */
export function steepest(table: RockTable, column: Float64Array, weight: (node: number) => number = () => 1): number {
  let largest = 0;
  for (let node = 0; node < column.length - 1; node++) {
    largest = Math.max(largest, weight(node) * Math.abs(slopeFrom(table, column, node)));
  }
  return largest;
}

/** The inverse of pc. Beyond the curve's ends, as below an entry pressure, it is the nearest end. */
export function saturationAtCapillary({ saturation, capillary, high }: RockTable, pc: number): number {
  return pc <= atWetEnd(capillary) ? high : valueAt(saturation, positionIn(capillary, -1, pc));
}
