import { nice, ticks as roundValues, tickStep } from "d3-array";
import { utcTicks } from "d3-time";
import { figure } from "../diagnostics/wording.ts";

export type Range = readonly [low: number, high: number];

export interface Tick {
  readonly value: number;
  readonly label: string;
}

/** Below this, a power of ten may round to zero. */
const TINY = 1e-290;

/** The share of a range by which rounding may have moved its ends. */
const ROUNDING = 1e-7;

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

/** The range, widened to end on ticks. */
export function rounded(range: Range, count: number, log = false): Range {
  if (log) {
    if (range[0] > range[1]) return [1, 10];
    const low = Math.floor(Math.log10(range[0]) + 1e-9);
    return [10 ** low, 10 ** Math.max(low + 1, Math.ceil(Math.log10(range[1]) - 1e-9))];
  }
  const [low, high] = drawable(range);
  const slack = ROUNDING * (high - low);
  return nice(low + slack, high - slack, count);
}

/** A multiple of `step`, with the digits that tell it from its neighbours. */
function tickLabel(value: number, step: number): string {
  if (Math.abs(value) < 1e-6 * step) return "0";
  const digits = Math.ceil(Math.log10(Math.abs(value) / step)) + 2;
  return figure(value, Math.min(15, Math.max(1, digits))).replace(/^-/, "−");
}

/** About `count` round values within a range. */
export function ticks(range: Range, count: number, log = false): Tick[] {
  const [low, high] = log ? [Math.log10(range[0]), Math.log10(range[1])] : range;
  if (!(high - low > TINY)) return [{ value: range[0], label: figure(range[0]) }];
  if (log && high - low < 0.999) return ticks(range, count);
  const steps = Math.max(2, log ? Math.min(count, high - low) : count);
  const slack = ROUNDING * (high - low);
  const [from, to] = [low - slack, high + slack];
  const marks = roundValues(from, to, steps)
    .filter((value) => !log || Number.isInteger(value))
    .map((value) => (log ? 10 ** value : value))
    .map((value) => ({ value, label: tickLabel(value, log ? value : tickStep(from, to, steps)) }));
  return log ? marks : inOneNotation(marks);
}

/** If any label has an exponent, all get one: 5000000 beside 1e7 is hard to compare. */
function inOneNotation(marks: Tick[]): Tick[] {
  if (!marks.some(({ label }) => label.includes("e"))) return marks;
  const withExponent = (digits: string): string => Number(digits).toExponential().replace("e+", "e");
  return marks.map(({ value, label }) => ({
    value,
    label: label === "0" || label.includes("e") ? label : label.replace(/[\d.]+/, withExponent),
  }));
}

const DAY_MS = 86_400_000;

/** "1 Jul 2027", with the time of day if it is not midnight. `date` is in ms since 1970, UTC. */
export function dateText(date: number): string {
  // This format is the same on every platform, and needs no locale to be loaded.
  const [, day, month, year, clock] = new Date(1000 * Math.round(date / 1000)).toUTCString().split(" ");
  return `${Number(day)} ${month} ${year} ${clock}`.replace(/ 00:00:00$|:00$/, "");
}

/** About `count` round dates within a range of days after `start`. What all of them share is left out. */
export function dateTicks([low, high]: Range, count: number, start: number): Tick[] {
  const dates = utcTicks(new Date(start + low * DAY_MS), new Date(start + high * DAY_MS), Math.max(2, count));
  const texts = dates.map((date) => dateText(Number(date)));
  const shared = [/^1 Jan (?=\d+$)/, /^1 (?=\w+ \d+$)/].find((part) => texts.every((text) => part.test(text)));
  return dates.map((date, k) => ({
    value: (Number(date) - start) / DAY_MS,
    label: texts[k].replace(shared ?? /^.* (?=\d+:)/, ""),
  }));
}

/** Maps a range onto the pixels from `from` to `to`. */
export function linearMap([low, high]: Range, from: number, to: number): (value: number) => number {
  const slope = (to - from) / (high - low);
  return (value) => from + slope * (value - low);
}
