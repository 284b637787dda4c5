// A volume's own curves, packed, and its side at a saturation. shaders/cell-curves.wgsl has the same layout.
import { fractionalFlow } from "../physics/mobility.ts";
import { reversalShare, scaledValue, tableSaturation } from "../physics/scaling.ts";
import { truncated } from "./lanes.ts";
import type { int } from "../physics/integers.ts";
import { CAPILLARY, columnAt, FRACTION, GLOBAL_EXCESS, KIRCHHOFF, NONWETTING, rowAt, WETTING } from "./sides.ts";

/** The numbers of a `Branch`, and the index of its table. */
export const KNEE: int = 0;
export const TABLE_KNEE: int = 1;
export const GAIN_BELOW: int = 2;
export const GAIN_ABOVE: int = 3;
export const LEVEL: int = 4;
export const FACTOR_BELOW: int = 5;
export const FACTOR_ABOVE: int = 6;
export const TABLE: int = 7;

/** The saturation above which a volume scans, and Killough's span and E. E is 0 if pc has no hysteresis. */
export const TURNING: int = 0;
export const SPAN: int = 1;
export const CURVATURE: int = 2;

/** The branches follow. Only a model with hysteresis has the last two. */
export const WETTING_BRANCH: int = 3;
export const NONWETTING_BRANCH: int = 11;
export const CAPILLARY_BRANCH: int = 19;
export const SCANNING_BRANCH: int = 27;
export const IMBIBITION_BRANCH: int = 35;
export const HYSTERETIC_STRIDE: int = 43;

export function inTable(curves: Float64Array, branch: int, saturation: number): number {
  const knee = curves[branch + KNEE];
  const tableKnee = curves[branch + TABLE_KNEE];
  return tableSaturation(saturation, knee, tableKnee, curves[branch + GAIN_BELOW], curves[branch + GAIN_ABOVE]);
}

export function branchRow(curves: Float64Array, branch: int, values: Float64Array, index: Int32Array, x: number): int {
  return rowAt(values, index, truncated(curves[branch + TABLE]), x);
}

export function valueOn(
  curves: Float64Array,
  branch: int,
  values: Float64Array,
  index: Int32Array,
  property: int,
  saturation: number,
): number {
  const x = inTable(curves, branch, saturation);
  const value = columnAt(values, branchRow(curves, branch, values, index, x), property, x);
  return scaledValue(value, curves[branch + LEVEL], curves[branch + FACTOR_BELOW], curves[branch + FACTOR_ABOVE]);
}

/** `lookUpAt` for the volume whose curves start at `at`. α and χ follow the drainage curve of pc. */
export function lookUpOwn(
  target: Float64Array,
  to: int,
  values: Float64Array,
  index: Int32Array,
  curves: Float64Array,
  at: int,
  saturation: number,
  wettingWeight: number,
  nonwettingWeight: number,
): void {
  const risen = saturation - curves[at + TURNING];
  const branch = at + (risen > 0 ? SCANNING_BRANCH : NONWETTING_BRANCH);
  const wetting = wettingWeight * valueOn(curves, at + WETTING_BRANCH, values, index, WETTING, saturation);
  const nonwetting = nonwettingWeight * valueOn(curves, branch, values, index, NONWETTING, saturation);
  target[to + FRACTION] = fractionalFlow(wetting, nonwetting);
  target[to + WETTING] = wetting;
  target[to + NONWETTING] = nonwetting;
  const x = inTable(curves, at + CAPILLARY_BRANCH, saturation);
  const row = branchRow(curves, at + CAPILLARY_BRANCH, values, index, x);
  const scale = curves[at + CAPILLARY_BRANCH + FACTOR_BELOW];
  let capillary = scale * columnAt(values, row, CAPILLARY, x);
  if (risen > 0 && curves[at + CURVATURE] > 0) {
    const imbibed = valueOn(curves, at + IMBIBITION_BRANCH, values, index, CAPILLARY, saturation);
    capillary += reversalShare(risen, curves[at + SPAN], curves[at + CURVATURE]) * (imbibed - capillary);
  }
  target[to + CAPILLARY] = capillary;
  target[to + KIRCHHOFF] = scale * columnAt(values, row, KIRCHHOFF, x);
  target[to + GLOBAL_EXCESS] = scale * columnAt(values, row, GLOBAL_EXCESS, x);
}
