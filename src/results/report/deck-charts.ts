// A deck's rates and volumes: its summary vectors, in its own words and units.
import { type Substance, surfaceUnit } from "../../model/deck-facts.ts";
import type { Chart } from "../../plot/chart.ts";
import { type ChartMaker, column, type Curve, hasValues } from "./history.ts";
import { inWords } from "./quantities.ts";
import type { Scene } from "./scene.ts";
import type { Table } from "./table.ts";
import { type Kind, ONE, per, spelt, type Unit } from "./units.ts";

export interface VectorChart {
  readonly title: string;
  readonly label: string;
  readonly kind: Kind;
  /** While this quantity of the same well is 0, as it is in a shut one, a vector has no meaning. */
  readonly needs?: string;
  /** That which the vectors are in. */
  readonly unit: Unit;
  /** Each is drawn if its `witness`, or else it, is ever other than 0. */
  readonly vectors: readonly { key: string; name: string; colour?: number; witness?: string }[];
}

const LETTERS: Readonly<Record<Substance, string>> = { oil: "O", water: "W", gas: "G" };
const GREY = 9;

/** Every chart that a deck's run may have. A case has none. */
export function vectorCharts(scene: Scene): VectorChart[] {
  if (!scene.deck) return [];
  const { units, wells } = scene.deck;
  const [time, pressure, liquid, gas] = [units.time, units.pressure, units.liquid, units.gas].map(spelt);
  const ofWells = (quantity: string, witness = quantity): VectorChart["vectors"] =>
    wells.map((name, k) => ({ key: `W${quantity}:${name}`, name, colour: k % GREY, witness: `W${witness}:${name}` }));
  const ofAll = (quantity: string, witness = quantity): VectorChart["vectors"] => [
    { key: `F${quantity}`, name: "Field", colour: GREY, witness: `F${witness}` },
    ...ofWells(quantity, witness),
  ];
  const rate = (what: string, amount: Unit, vectors: VectorChart["vectors"]): VectorChart => ({
    title: inWords(`${what} rate`, scene),
    label: "Surface rate",
    kind: "rate",
    unit: per(amount, time),
    vectors,
  });
  const each = (make: (substance: string, letter: string, amount: Unit) => VectorChart): VectorChart[] =>
    Object.entries(LETTERS).map(([own, letter]) => make(own, letter, spelt(surfaceUnit(units, own as Substance))));
  const ofLiquids: VectorChart[] = [
    rate("liquid production", liquid, ofAll("LPR")),
    { title: "Water cut", label: "Water cut", kind: "fraction", unit: ONE, needs: "LPR", vectors: ofAll("WCT", "LPR") },
  ];
  const ofPressure = { label: "Pressure", kind: "pressure", unit: pressure } as const;
  return [
    ...each((substance, letter, amount) => rate(`${substance} production`, amount, ofAll(`${letter}PR`))),
    ...(Object.values(scene.fluids ?? {}).includes("gas") ? [] : ofLiquids),
    {
      title: "Gas-oil ratio",
      label: "Ratio",
      kind: "fraction",
      unit: per(gas, liquid),
      needs: "OPR",
      vectors: ofAll("GOR"),
    },
    ...each((substance, letter, amount) => rate(`${substance} injection`, amount, ofAll(`${letter}IR`))),
    rate("aquifer influx", liquid, [{ key: "FAQR", name: "Field" }]),
    { title: "Bottom-hole pressure", ...ofPressure, needs: "BHP", vectors: ofWells("BHP") },
    { title: "Mean reservoir pressure", ...ofPressure, vectors: [{ key: "FPR", name: "Field", colour: GREY }] },
    ...each((substance, letter, unit) => ({
      title: inWords(`${substance} volumes`, scene),
      label: "Surface volume",
      kind: "volume",
      unit,
      vectors: Object.entries({ IP: "in place", IT: "injected", PT: "produced" }).map(([ending, name]) => ({
        key: `F${letter}${ending}`,
        name,
      })),
    })),
  ];
}

function whileNotZero(key: string, quantity: string): Curve["of"] {
  return (table) => {
    const [values, signs] = [table.get(key), table.get(key.replace(/(?<=^[FW])[A-Z]+/, quantity))];
    return values && Float64Array.from(values, (value, k) => (signs?.[k] === 0 ? NaN : value));
  };
}

export function deckCharts(scene: Scene, table: Table, charts: ChartMaker): Chart[] {
  return vectorCharts(scene).flatMap(({ title, label, kind, unit, needs, vectors }) => {
    const curves = vectors.map(({ key, name, colour, witness = key }): Curve => ({
      ...(needs ? { name, of: whileNotZero(key, needs) } : column(key, name)),
      colour,
      optional: !hasValues(table.get(witness)),
    }));
    return charts(
      title,
      { label, range: unit === ONE ? [0, 1] : undefined, withZero: kind === "rate" },
      { ...unit, size: 1 },
      curves,
    );
  });
}
