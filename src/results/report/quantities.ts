// The fields that can be drawn, and the units in which they read best.
import type { Range } from "../../plot/axis.ts";
import { categoryScale, COLOUR_MAPS, type ColourScale } from "../../plot/colour.ts";
import type { MapValues } from "../../plot/map.ts";
import type { Scene } from "./scene.ts";

export interface Unit {
  readonly name: string;
  /** In SI. */
  readonly size: number;
}

const DAY = 86400;

/** For the times of a run that lasts `end` seconds. */
export function timeUnit(end: number): Unit {
  if (end >= 3652.5 * DAY) return { name: "years", size: 365.25 * DAY };
  if (end >= 2 * DAY) return { name: "days", size: DAY };
  return end >= 7200 ? { name: "h", size: 3600 } : { name: "s", size: 1 };
}

/** For a rate or a speed in such a run. */
export function perTime(amount: string, end: number): Unit {
  return end >= 2 * DAY ? { name: `${amount}/day`, size: 1 / DAY } : { name: `${amount}/s`, size: 1 };
}

export function pressureUnit([low, high]: Range): Unit {
  const size = low > high ? 0 : Math.max(Math.abs(low), Math.abs(high));
  if (size >= 1e5) return { name: "bar", size: 1e5 };
  return size >= 1e3 ? { name: "kPa", size: 1e3 } : { name: "Pa", size: 1 };
}

/** By the names of their arrays in the results. `difference` is the GPU's saturation less the CPU's. */
export const FIELD_NAMES = {
  saturation: "Wetting saturation",
  pressure: "Wetting pressure",
  capillary_pressure: "Capillary pressure",
  velocity: "Total Darcy speed",
  rock: "Rock",
  difference: "Saturation, GPU − CPU",
} as const;

export type Field = keyof typeof FIELD_NAMES;

/** In m/s. Anything slower is rounding. */
const LEAST_SPEED = 1e-20;

/** A field's value in each cell, out of its stored array: of the velocity, its size. */
export function cellValues(field: Field, stored: ArrayLike<number>): ArrayLike<number> {
  if (field !== "velocity") return stored;
  const speed = new Float32Array(stored.length / 3);
  for (let i = 0; i < speed.length; i++) {
    const size = Math.sqrt(stored[3 * i] ** 2 + stored[3 * i + 1] ** 2 + stored[3 * i + 2] ** 2);
    if (size > LEAST_SPEED) speed[i] = size;
  }
  return speed;
}

export function differenceOf(gpu: MapValues, cpu: MapValues): MapValues {
  const less = (first: ArrayLike<number>, second: ArrayLike<number>): Float64Array =>
    Float64Array.from(first).map((value, i) => value - second[i]);
  return {
    cells: less(gpu.cells, cpu.cells),
    fractures: gpu.fractures && cpu.fractures && less(gpu.fractures, cpu.fractures),
  };
}

/** A positive field whose values differ by more than this ratio gets a logarithmic scale, of four decades at most. */
const LOG_RATIO = 100;

/** The colours for a field whose values lie in `range`. */
export function fieldScale(field: Field, range: Range, { end, rocks }: Scene): ColourScale {
  const label = FIELD_NAMES[field];
  const [low, high] = range[0] > range[1] ? [0, 0] : range;
  if (field === "saturation") return { map: COLOUR_MAPS.saturation, low: 0, high: 1, label };
  if (field === "rock")
    return categoryScale(
      label,
      rocks.map(({ name }) => name),
    );
  if (field === "difference") {
    const most = Math.max(-low, high);
    return { map: COLOUR_MAPS.diverging, low: -most, high: most, label };
  }
  const unit = field === "velocity" ? perTime("m", end) : pressureUnit(range);
  const log = field !== "pressure" && low > 0 && high > LOG_RATIO * low;
  // Differences that are only rounding must not fill the scale.
  const bottom = high - low < 1e-7 * Math.abs(high) ? high : log ? Math.max(low, 1e-4 * high) : low;
  return { map: COLOUR_MAPS.magma, low: bottom, high, log, label: `${label} (${unit.name})`, per: unit.size };
}
