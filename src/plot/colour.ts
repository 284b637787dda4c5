// Colour maps whose lightness changes evenly, so that equal steps in a value look equal.

/** Red, green and blue for each of `LEVELS` levels. */
export type ColourMap = Uint8Array;

/** One short of a byte, which leaves a code for "no cell here". */
export const LEVELS = 255;

function channels(hex: string): number[] {
  return [1, 3, 5].map((at) => parseInt(hex.slice(at, at + 2), 16));
}

function ramp(anchors: string): ColourMap {
  const colours = anchors.split(" ").map(channels);
  return new Uint8Array(3 * LEVELS).map((_, i) => {
    const position = (Math.floor(i / 3) / (LEVELS - 1)) * (colours.length - 1);
    const below = Math.min(Math.floor(position), colours.length - 2);
    const [from, to] = [colours[below][i % 3], colours[below + 1][i % 3]];
    return Math.round(from + (position - below) * (to - from));
  });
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
  diverging: ramp("#2166ac #4393c3 #92c5de #d1e5f0 #f7f7f7 #fddbc7 #f4a582 #d6604d #b2182b"),
  categories: new Uint8Array(3 * LEVELS).map((_, i) => channels(categoryColour(Math.floor(i / 3)))[i % 3]),
} as const;

/** How values become colours. */
export interface ColourScale {
  readonly map: ColourMap;
  readonly low: number;
  readonly high: number;
  /** The quantity, with its unit. */
  readonly label: string;
  /** If given, values are indices into these names. */
  readonly names?: readonly string[];
}

export function categoryScale(label: string, names: readonly string[]): ColourScale {
  return { map: COLOUR_MAPS.categories, low: 0, high: names.length - 1, label, names };
}

export function levelOf({ low, high, names }: ColourScale, value: number): number {
  if (names) return value % CATEGORY_COUNT;
  const share = high > low ? (value - low) / (high - low) : 0.5;
  return Math.round((LEVELS - 1) * Math.min(1, Math.max(0, share)));
}

export function cssColour(map: ColourMap, level: number): string {
  return `#${((1 << 24) | (map[3 * level] << 16) | (map[3 * level + 1] << 8) | map[3 * level + 2]).toString(16).slice(1)}`;
}
