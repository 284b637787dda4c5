// The units in which results read best: a deck's own, or else ones that suit the size of the values.
import { duration, figure } from "../../diagnostics/wording.ts";
import type { Unit, UnitSystem } from "../../model/deck-facts.ts";
import { dateText, type Range } from "../../plot/axis.ts";
import type { ChartAxis } from "../../plot/chart.ts";

export type { Unit };

/** What decides the units of a run. A `Scene` serves. */
interface Setting {
  readonly end: number;
  readonly poreVolume?: number;
  readonly deck?: { readonly start: number; readonly units: UnitSystem };
}

export type Kind = "fraction" | "pressure" | "velocity" | "time" | "length" | "volume" | "rate" | "amount rate";

export const ONE: Unit = { name: "", size: 1 };

const DAY = 86400;
const SECOND: Unit = { name: "s", size: 1 };
const MINUTE: Unit = { name: "min", size: 60 };
/** In m³. A model with less pore volume is a core or a sand pack, and is shown in mL and mL/min. */
const LABORATORY_PORE_VOLUME = 0.01;
const SPELLINGS: Readonly<Record<string, string>> = { BARSA: "bar", ATMA: "atm", HR: "h", MSCF: "Mscf" };

/** A deck's unit, spelt for a chart. */
export function spelt({ name, size }: Unit): Unit {
  return { name: SPELLINGS[name] ?? name.toLowerCase().replace("3", "³"), size };
}

export const per = (above: Unit, below: Unit): Unit => ({
  name: `${above.name}/${below.name}`,
  size: above.size / below.size,
});

export const inUnit = (values: ArrayLike<number>, size: number): Float64Array =>
  Float64Array.from(values).map((value) => value / size);

/** "Pressure (bar)". */
export const withUnit = (label: string, { name }: Unit): string => (name === "" ? label : `${label} (${name})`);

export function timeUnit({ end, deck }: Setting): Unit {
  const span = deck ? 2 * deck.units.time.size : end;
  if (span >= 3652.5 * DAY) return { name: "years", size: 365.25 * DAY };
  if (span >= 2 * DAY) return { name: "days", size: DAY };
  if (span >= 7200) return { name: "h", size: 3600 };
  return span >= 600 ? MINUTE : SECOND;
}

export function lengthUnit({ deck }: Setting): Unit {
  return deck ? spelt(deck.units.length) : { name: "m", size: 1 };
}

function pressureUnit([low, high]: Range): Unit {
  const size = low > high ? 0 : Math.max(Math.abs(low), Math.abs(high));
  if (size >= 1e5) return { name: "bar", size: 1e5 };
  return size >= 1e3 ? { name: "kPa", size: 1e3 } : { name: "Pa", size: 1 };
}

/** Those of a volume, and of the time in a rate. */
function flowUnits({ deck, end, poreVolume = Infinity }: Setting): { volume: Unit; time: Unit } {
  if (deck) return { volume: spelt(deck.units.reservoir), time: spelt(deck.units.time) };
  if (poreVolume < LABORATORY_PORE_VOLUME) return { volume: { name: "mL", size: 1e-6 }, time: MINUTE };
  return { volume: { name: "m³", size: 1 }, time: end >= 2 * DAY ? { name: "day", size: DAY } : SECOND };
}

/** For values of a kind that lie in `range`. Those of no known kind stay as they are. */
export function unitFor(kind: Kind | undefined, range: Range, setting: Setting): Unit {
  const units = setting.deck?.units;
  const { volume, time } = flowUnits(setting);
  const byKind: Record<Kind, Unit> = {
    fraction: ONE,
    pressure: units ? spelt(units.pressure) : pressureUnit(range),
    velocity: per(lengthUnit(setting), time),
    time: timeUnit(setting),
    length: lengthUnit(setting),
    volume,
    rate: per(volume, time),
    // A tracer is in a unit of the user's choice.
    "amount rate": per({ name: "amount", size: 1 }, time),
  };
  return kind ? byKind[kind] : ONE;
}

/** A deck that counts in days has dates. A laboratory's, in hours, has none. */
function firstDate({ deck }: Setting): number | undefined {
  return deck?.units.time.size === DAY ? deck.start : undefined;
}

export function timeAxis(setting: Setting): ChartAxis {
  const [unit, start] = [timeUnit(setting), firstDate(setting)];
  return { label: start === undefined ? withUnit("Time", unit) : "Date", range: [0, setting.end / unit.size], start };
}

/** A name for each of some times, with as many digits as tell them apart. */
export function timeNames(setting: Setting, times: readonly number[]): string[] {
  const [unit, start] = [timeUnit(setting), firstDate(setting)];
  const nameOf = (time: number, digits: number): string => {
    if (!setting.deck) return duration(time, digits);
    const count = figure(time / unit.size, digits);
    return start === undefined ? `${count} ${unit.name}` : `${dateText(start + 1000 * time)}, day ${count}`;
  };
  for (let digits = 7; ; digits += 2) {
    const names = times.map((time) => nameOf(time, digits));
    if (digits === 15 || new Set(names).size === new Set(times).size) return names;
  }
}
