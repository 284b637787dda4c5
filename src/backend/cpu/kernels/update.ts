// The loops over volumes in one explicit substep. `gain` has the wetting volume that each has received since its last
// update, and `span` is the time covered, in s.
import { lookUpOwn } from "../../../flux/branches.ts";
import { truncated } from "../../../flux/lanes.ts";
import type { int } from "../../../physics/integers.ts";
import { lookUpAt, SIDE_STRIDE } from "../../../flux/sides.ts";
import { reweighed } from "../../../physics/share.ts";
import { compiled } from "../../../compute/host.ts";

/** V·Δs = gain − span·(net inflow)·f(s). From `at` on, `cellData` has s, 1/V and the net inflow. Returns the new s. */
function advanced(cellData: Float64Array, at: int, gain: number, span: number, fraction: number): number {
  const saturation = cellData[at] + cellData[at + 1] * (gain - span * cellData[at + 2] * fraction);
  cellData[at] = saturation;
  return saturation;
}

/**
 * Advances volumes and looks up their new properties. Per volume, `labels` has its index and rock, and `cellData` has
 * what `advanced` reads and then the factor on pc.
 */
export function update(
  first: int,
  end: int,
  span: number,
  labels: Int32Array,
  cellData: Float64Array,
  properties: Float64Array,
  gain: Float64Array,
  values: Float64Array,
  index: Int32Array,
  stride: int,
): void {
  for (let k = first; k < end; k++) {
    const i = labels[2 * k];
    const saturation = advanced(cellData, 4 * k, gain[i], span, properties[stride * i]);
    gain[i] = 0;
    lookUpAt(properties, stride * i, values, index, stride, labels[2 * k + 1], saturation, cellData[4 * k + 3]);
  }
}

/** Advances Mw/W_start. After the factor on pc, `cellData` has W/W_start and bn/bw, each with its change per second. */
function advancedStored(cellData: Float64Array, at: int, gain: number, span: number, fraction: number): number {
  const wetting = advanced(cellData, at, gain, span, fraction);
  const whole = cellData[at + 4] + span * cellData[at + 5];
  cellData[at + 4] = whole;
  const factor = cellData[at + 6] + span * cellData[at + 7];
  cellData[at + 6] = factor;
  return reweighed(wetting, whole, factor);
}

/** `update` for compressible fluids. `cellData` has what `advancedStored` reads, and then kw and kn. */
export function updateStored(
  first: int,
  end: int,
  span: number,
  labels: Int32Array,
  cellData: Float64Array,
  properties: Float64Array,
  gain: Float64Array,
  values: Float64Array,
  index: Int32Array,
  stride: int,
): void {
  for (let k = first; k < end; k++) {
    const i = labels[2 * k];
    const at = 10 * k;
    const saturation = advancedStored(cellData, at, gain[i], span, properties[stride * i]);
    gain[i] = 0;
    const rock = labels[2 * k + 1];
    lookUpAt(
      properties,
      stride * i,
      values,
      index,
      stride,
      rock,
      saturation,
      cellData[at + 3],
      cellData[at + 8],
      cellData[at + 9],
    );
  }
}

/** `updateStored` for volumes with curves of their own, whose place in `curves` takes that of the factor on pc. */
export function updateOwn(
  first: int,
  end: int,
  span: number,
  labels: Int32Array,
  cellData: Float64Array,
  properties: Float64Array,
  gain: Float64Array,
  values: Float64Array,
  index: Int32Array,
  curves: Float64Array,
): void {
  for (let k = first; k < end; k++) {
    const i = labels[2 * k];
    const at = 10 * k;
    const saturation = advancedStored(cellData, at, gain[i], span, properties[SIDE_STRIDE * i]);
    gain[i] = 0;
    const own = truncated(cellData[at + 3]);
    lookUpOwn(properties, SIDE_STRIDE * i, values, index, curves, own, saturation, cellData[at + 8], cellData[at + 9]);
  }
}

compiled({ update, updateStored, updateOwn });
