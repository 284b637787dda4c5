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

/** Equal intervals per table. */
export const INTERVALS = 2048;

/**
 * A rock's curves, sampled at `INTERVALS + 1` saturations from `low` to `high` and linear in between.
 * Solvers see only these, so that the CPU and the GPU solve the same equations.
 */
export interface RockTable {
  readonly low: number;
  readonly high: number;
  /** λw = krw/μw, in 1/(Pa·s) */
  readonly wettingMobility: Float64Array;
  /** λn = krn/μn */
  readonly nonwettingMobility: Float64Array;
  /** f = λw/(λw + λn) */
  readonly fraction: Float64Array;
  /** m = λw·λn/(λw + λn) */
  readonly counterMobility: Float64Array;
  /** pc, in Pa */
  readonly capillary: Float64Array;
  /** α(s) = −∫ m dpc, in 1/s */
  readonly kirchhoff: Float64Array;
}

/** f = λw/(λw + λn) */
export function fractionalFlow(wetting: number, nonwetting: number): number {
  return wetting > 0 ? wetting / (wetting + nonwetting) : 0;
}

/** m = λw·λn/(λw + λn), the mobility with which the phases pass each other. */
export function counterMobility(wetting: number, nonwetting: number): number {
  return fractionalFlow(wetting, nonwetting) * nonwetting;
}

export function rockTable({ low, high, krw, krn, pc }: RockCurves, fluids: Fluids): RockTable {
  const saturationAt = (node: number): number => (node === INTERVALS ? high : low + ((high - low) * node) / INTERVALS);
  const sampled = (value: (node: number) => number): Float64Array =>
    new Float64Array(INTERVALS + 1).map((_, node) => value(node));
  const wettingAt = (node: number): number => krw(saturationAt(node)) / fluids.wetting.viscosity;
  const nonwettingAt = (node: number): number => krn(saturationAt(node)) / fluids.nonwetting.viscosity;

  const wettingMobility = sampled(wettingAt);
  const nonwettingMobility = sampled(nonwettingAt);
  const capillary = sampled((node) => pc(saturationAt(node)));
  // Increments of pc stay finite where its slope does not.
  const kirchhoff = new Float64Array(INTERVALS + 1);
  for (let node = 1; node <= INTERVALS; node++) {
    const m = counterMobility(wettingAt(node - 0.5), nonwettingAt(node - 0.5));
    kirchhoff[node] = kirchhoff[node - 1] + m * (capillary[node - 1] - capillary[node]);
  }
  return {
    low,
    high,
    wettingMobility,
    nonwettingMobility,
    fraction: sampled((node) => fractionalFlow(wettingMobility[node], nonwettingMobility[node])),
    counterMobility: sampled((node) => counterMobility(wettingMobility[node], nonwettingMobility[node])),
    capillary,
    kirchhoff,
  };
}

/** Where a saturation falls in a table, from 0 to `INTERVALS`. */
export function tablePosition({ low, high }: RockTable, saturation: number): number {
  const position = ((saturation - low) / (high - low)) * INTERVALS;
  return position > 0 ? (position < INTERVALS ? position : INTERVALS) : 0;
}

export function valueAt(column: Float64Array, position: number): number {
  const node = position < INTERVALS ? position | 0 : INTERVALS - 1;
  return column[node] + (position - node) * (column[node + 1] - column[node]);
}

export function hasCapillarity({ capillary }: RockTable): boolean {
  return capillary[0] !== 0 || capillary[INTERVALS] !== 0;
}

/** The largest |d(column)/ds|, each interval's slope multiplied by `weight`. */
export function steepest(table: RockTable, column: Float64Array, weight: (node: number) => number = () => 1): number {
  let largest = 0;
  for (let node = 0; node < INTERVALS; node++) {
    largest = Math.max(largest, weight(node) * Math.abs(column[node + 1] - column[node]));
  }
  return (largest * INTERVALS) / (table.high - table.low);
}

/** The inverse of pc. Beyond the curve's ends, as below an entry pressure, it is the nearest end. */
export function saturationAtCapillary({ low, high, capillary }: RockTable, pc: number): number {
  if (pc <= capillary[INTERVALS]) return high;
  if (pc >= capillary[0]) return low;
  let node = 0;
  for (let step = INTERVALS / 2; step >= 1; step /= 2) if (capillary[node + step] > pc) node += step;
  const position = node + (capillary[node] - pc) / (capillary[node] - capillary[node + 1]);
  return low + ((high - low) * position) / INTERVALS;
}
