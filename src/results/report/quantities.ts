// What fields and columns of the series are, by their names. Any is drawn: one that is not declared here, without a unit.
import type { Phase } from "../../model/terminals.ts";
import type { Range } from "../../plot/axis.ts";
import { categoryScale, COLOUR_MAPS, type ColourScale } from "../../plot/colour.ts";
import type { Scene } from "./scene.ts";
import { type Kind, type Unit, unitFor, withUnit } from "./units.ts";

/** The first pattern that fits decides. A column's name is tried without its owner, the part up to its last colon. */
const KINDS: readonly (readonly [RegExp, Kind])[] = [
  [/saturation$|water_cut$|^share_|^recovery$/, "fraction"],
  [/pressure$/, "pressure"],
  [/^velocity$/, "velocity"],
  [/^time(_|$)/, "time"],
  [/^(non)?wetting_rate$/, "rate"],
  [/^(non)?wetting_(in_place|injected|produced|trapped|mobile)$/, "volume"],
  [/_rate$/, "amount rate"],
];

/** For the fields whose names are not words enough. `difference` is the GPU's saturation less the CPU's. */
const WORDS: ReadonlyMap<string, string> = new Map([
  ["saturation", "wetting saturation"],
  ["pressure", "wetting pressure"],
  ["velocity", "total Darcy speed"],
  ["least_saturation", "lowest wetting saturation"],
  ["trapped_saturation", "trapped nonwetting saturation"],
  ["difference", "saturation, GPU − CPU"],
]);

export const PHASES = ["wetting", "nonwetting"] as const;

export const kindOf = (name: string): Kind | undefined => KINDS.find(([pattern]) => pattern.test(name))?.[1];

/** `P1:wetting_rate` is the quantity `wetting_rate` of the owner `P1`. */
export function splitColumn(column: string): { owner?: string; quantity: string } {
  const colon = column.lastIndexOf(":");
  return { owner: colon < 0 ? undefined : column.slice(0, colon), quantity: column.slice(colon + 1) };
}

export const fluidName = ({ fluids }: Pick<Scene, "fluids">, phase: Phase): string => fluids?.[phase] || phase;

/** A name as a title, with the fluids called what the input calls them. */
export function inWords(name: string, scene: Pick<Scene, "fluids">): string {
  const words = name.replaceAll("_", " ").replace(/\b(non)?wetting\b/g, (phase) => fluidName(scene, phase as Phase));
  // A name such as nC10 keeps its case.
  return words.replace(/^\p{Ll}(?!\p{Lu})/u, (first) => first.toUpperCase());
}

export const fieldLabel = (field: string, scene: Scene): string => inWords(WORDS.get(field) ?? field, scene);

/** A saturation or a share to some decimals, so that rounding noise such as -1e-51 reads as 0. */
export const fractionText = (value: number, decimals: number): string => String(Number(value.toFixed(decimals)));

/** A positive field with a unit gets a logarithmic scale if its values differ by more than this ratio. */
const LOG_RATIO = 100;
/** The bottom of that scale over its top, at least. Flow in a fracture can be 1e5 times as fast as in the matrix. */
const LOG_FLOOR = 1e-6;

/** The colours for a field whose values lie in `range`. */
export function fieldScale(
  field: string,
  range: Range,
  scene: Scene,
  unit: Unit = unitFor(kindOf(field), range, scene),
): ColourScale {
  const label = withUnit(fieldLabel(field, scene), unit);
  const [low, high] = range[0] > range[1] ? [0, 0] : range;
  if (field === "saturation") return { map: COLOUR_MAPS.saturation, low: 0, high: 1, label };
  if (field.startsWith("share_")) return { map: COLOUR_MAPS.magma, low: 0, high: 1, label };
  if (field === "rock")
    return categoryScale(
      label,
      scene.rocks.map(({ name }) => name),
    );
  if (field === "difference") {
    const most = Math.max(-low, high);
    return { map: COLOUR_MAPS.diverging, low: -most, high: most, label };
  }
  const log = field !== "pressure" && unit.name !== "" && low > 0 && high > LOG_RATIO * low;
  // Differences that are only rounding must not fill the scale.
  const bottom = high - low < 1e-7 * Math.abs(high) ? high : log ? Math.max(low, LOG_FLOOR * high) : low;
  return { map: COLOUR_MAPS.magma, low: bottom, high, log, label, per: unit.size };
}
