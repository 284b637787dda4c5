// Colour maps whose lightness changes evenly, so that equal steps in a value look equal.
import { type Tick, ticks } from "./axis.ts";

/** Red, green and blue for each level, of which there are `LEVELS` at most. */
export type ColourMap = Uint8Array;

/** One short of a byte, which leaves a code for "no cell here". */
export const LEVELS = 255;

function channels(hex: string): number[] {
  return [1, 3, 5].map((at) => parseInt(hex.slice(at, at + 2), 16));
}

/** CIE L* of an sRGB colour. */
function lightness([red, green, blue]: readonly number[]): number {
  const linear = (byte: number): number => (byte <= 10 ? byte / 3294.6 : ((byte / 255 + 0.055) / 1.055) ** 2.4);
  const luminance = 0.2126 * linear(red) + 0.7152 * linear(green) + 0.0722 * linear(blue);
  return luminance > 0.008856 ? 116 * Math.cbrt(luminance) - 16 : 903.3 * luminance;
}

/** Passes through the anchors, which are spaced by their differences in lightness, or else evenly. */
function ramp(anchors: string, evenly = false): ColourMap {
  const colours = anchors.split(" ").map(channels);
  const places = [0];
  for (let k = 1; k < colours.length; k++)
    places.push(evenly ? k : places[k - 1] + Math.abs(lightness(colours[k]) - lightness(colours[k - 1])));
  const map = new Uint8Array(3 * LEVELS);
  for (let level = 0, k = 1; level < LEVELS; level++) {
    const place = (level / (LEVELS - 1)) * places[places.length - 1];
    while (places[k] < place) k++;
    const share = (place - places[k - 1]) / (places[k] - places[k - 1]);
    for (let c = 0; c < 3; c++)
      map[3 * level + c] = Math.round((1 - share) * colours[k - 1][c] + share * colours[k][c]);
  }
  return map;
}

/** For lines and rocks: Paul Tol's qualitative colours, which colour-blind readers can tell apart. */
const CATEGORIES = "#4477aa #ee7733 #228833 #aa3377 #33bbee #ccbb44 #332288 #cc3311 #44aa99 #888888".split(" ");

export const CATEGORY_COUNT = CATEGORIES.length;

export function categoryColour(index: number): string {
  return CATEGORIES[index % CATEGORY_COUNT];
}

/** Viridis and magma are by van der Walt, Smith and Firing (CC0). The diverging map is Brewer's red-blue. */
export const COLOUR_MAPS = {
  /** Viridis reversed: dark where the wetting phase fills the pores. */
  saturation: ramp("#fde725 #b5de2b #6ece58 #35b779 #1f9e89 #26828e #31688e #3e4989 #482878 #440154"),
  magma: ramp("#000004 #180f3d #440f76 #721f81 #9e2f7f #cd4071 #f1605d #fd9668 #feca8d #fcfdbf"),
  /** Zero must fall on its white middle. */
  diverging: ramp("#2166ac #4393c3 #92c5de #d1e5f0 #f7f7f7 #fddbc7 #f4a582 #d6604d #b2182b", true),
  categories: Uint8Array.from(CATEGORIES.flatMap(channels)),
} as const;

/** How values become colours. */
export interface ColourScale {
  readonly map: ColourMap;
  readonly low: number;
  readonly high: number;
  /** The quantity, with its unit. */
  readonly label: string;
  /** The size of that unit. Default: 1. */
  readonly per?: number;
  readonly log?: boolean;
  /** If given, values are indices into these names. */
  readonly names?: readonly string[];
}

export function categoryScale(label: string, names: readonly string[]): ColourScale {
  return { map: COLOUR_MAPS.categories, low: 0, high: names.length - 1, label, names };
}

/** How far along the scale a value lies, from 0 to 1. */
function shareOf({ low, high, log }: ColourScale, value: number): number {
  if (!(high > low)) return 0.5;
  if (!(value > low)) return 0;
  return Math.min(1, log ? Math.log(value / low) / Math.log(high / low) : (value - low) / (high - low));
}

export function levelOf(scale: ColourScale, value: number): number {
  return scale.names ? value % CATEGORY_COUNT : Math.round((LEVELS - 1) * shareOf(scale, value));
}

export function levelsOf(scale: ColourScale, values: ArrayLike<number>): Uint8Array {
  const levels = new Uint8Array(values.length);
  for (let k = 0; k < levels.length; k++) levels[k] = levelOf(scale, values[k]);
  return levels;
}

/** The marks on a colour bar, each with its share of the way along as its value. */
export function barTicks(scale: ColourScale, count: number): Tick[] {
  const { low, high, per = 1, log } = scale;
  return ticks([low / per, high / per], count, log).map(({ value, label }) => ({
    value: shareOf(scale, value * per),
    label,
  }));
}

export function cssColour(map: ColourMap, level: number): string {
  return `#${((1 << 24) | (map[3 * level] << 16) | (map[3 * level + 1] << 8) | map[3 * level + 2]).toString(16).slice(1)}`;
}
