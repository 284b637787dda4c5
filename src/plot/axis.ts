import { figure } from "../diagnostics/wording.ts";

export type Range = readonly [low: number, high: number];

export interface Tick {
  readonly value: number;
  readonly label: string;
}

/** Below this, a power of ten may round to zero. */
const TINY = 1e-290;

/** The least and greatest of the finite values above `floor`. With none, the range is empty: low > high. */
export function rangeOf(lists: Iterable<ArrayLike<number>>, floor = -Infinity): Range {
  let [low, high] = [Infinity, -Infinity];
  for (const list of lists) {
    for (let i = 0; i < list.length; i++) {
      const value = list[i];
      if (!(value > floor && value < Infinity)) continue;
      if (value < low) low = value;
      if (value > high) high = value;
    }
  }
  return [low, high];
}

/** Widens a range that is empty, or only as wide as rounding. */
export function drawable([low, high]: Range): Range {
  if (low > high) return [0, 1];
  const size = Math.max(Math.abs(low), Math.abs(high));
  if (size < TINY) return [0, 1];
  return high - low > 1e-9 * size ? [low, high] : [low - 0.05 * size, high + 0.05 * size];
}

/** 1, 2 or 5 times a power of ten, such that about `count` steps span the range. */
function roundStep([low, high]: Range, count: number): number {
  const rough = (high - low) / Math.max(1, count);
  const power = 10 ** Math.floor(Math.log10(rough));
  return power * ([1, 2, 5].find((factor) => 1.45 * factor * power >= rough) ?? 10);
}

/** The range, widened to end on ticks. */
export function rounded(range: Range, count: number, log = false): Range {
  if (log) {
    if (range[0] > range[1]) return [1, 10];
    const low = Math.floor(Math.log10(range[0]) + 1e-9);
    return [10 ** low, 10 ** Math.max(low + 1, Math.ceil(Math.log10(range[1]) - 1e-9))];
  }
  const [low, high] = drawable(range);
  const step = roundStep([low, high], count);
  return [step * Math.floor(low / step + 1e-6), step * Math.ceil(high / step - 1e-6)];
}

/** A multiple of `step`, with the digits that tell it from its neighbours. */
export function tickLabel(value: number, step: number): string {
  if (Math.abs(value) < 1e-6 * step) return "0";
  const digits = Math.ceil(Math.log10(Math.abs(value) / step)) + 2;
  return figure(value, Math.min(15, Math.max(1, digits))).replace(/^-/, "−");
}

/** About `count` round values within a range. */
export function ticks(range: Range, count: number, log = false): Tick[] {
  const [low, high] = log ? [Math.log10(range[0]), Math.log10(range[1])] : range;
  if (!(high - low > TINY)) return [{ value: range[0], label: figure(range[0]) }];
  if (log && high - low < 0.999) return ticks(range, count);
  const step = log ? Math.max(1, roundStep([low, high], count)) : roundStep(range, count);
  const [first, last] = [Math.ceil(low / step - 1e-6), Math.floor(high / step + 1e-6)];
  return Array.from({ length: last - first + 1 }, (_, k) => {
    const value = log ? 10 ** ((first + k) * step) : (first + k) * step;
    return { value, label: tickLabel(value, log ? value : step) };
  });
}

/** Maps a range onto the pixels from `from` to `to`. */
export function linearMap([low, high]: Range, from: number, to: number): (value: number) => number {
  const slope = (to - from) / (high - low);
  return (value) => from + slope * (value - low);
}
