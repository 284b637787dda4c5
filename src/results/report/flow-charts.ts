// The charts of rates and volumes: a deck's summary vectors, and the columns of the series.
import { rangeOf } from "../../plot/axis.ts";
import type { Chart } from "../../plot/chart.ts";
import { deckCharts } from "./deck-charts.ts";
import { type ChartMaker, column, type Curve, history } from "./history.ts";
import { fluidName, inWords, kindOf, PHASES, splitColumn } from "./quantities.ts";
import type { Reference } from "./reference.ts";
import type { Scene } from "./scene.ts";
import type { Table } from "./table.ts";
import type { Kind } from "./units.ts";

/** A flow below this share of the one that it is compared with is rounding noise, and so is any ratio taken of it. */
const NEGLIGIBLE = 1e-6;

/** The sum of the sizes of both phases' rates through a terminal. */
function totalFlow(table: Table, name: string): Float64Array {
  const [wetting, nonwetting] = PHASES.map((phase) => table.get(`${name}:${phase}_rate`) ?? []);
  return Float64Array.from(wetting, (rate, k) => Math.abs(rate) + Math.abs(nonwetting[k]));
}

/** The wetting fraction of what leaves through a terminal. It has no value while nothing does. */
export function waterCut(name: string): Curve["of"] {
  return (table) => {
    const [wetting, nonwetting] = PHASES.map((phase) => table.get(`${name}:${phase}_rate`));
    if (!wetting || !nonwetting || table.has(`${name}:water_cut`)) return table.get(`${name}:water_cut`);
    const [, peak] = rangeOf([totalFlow(table, name)]);
    return Float64Array.from(wetting).map((rate, k) => {
      const [water, other] = [Math.max(0, -rate), Math.max(0, -nonwetting[k])];
      return water + other > NEGLIGIBLE * peak ? water / (water + other) : NaN;
    });
  };
}

/** A tracer's concentration at a terminal. It has no value before its phase breaks through there. */
function concentration(name: string, tracer: string): Curve["of"] {
  return (table) => {
    const [values, rates] = ["concentration", "rate"].map((what) => table.get(`${name}:${tracer}_${what}`));
    if (!values || !rates) return values;
    const flow = totalFlow(table, name);
    return Float64Array.from(values, (value, k) => (Math.abs(rates[k] / value) < NEGLIGIBLE * flow[k] ? NaN : value));
  };
}

/** The title of the chart that a column goes on, and its curve there. */
function placeOf(key: string): { title: string; curve: Curve } {
  const { owner, quantity } = splitColumn(key);
  const [, subject, what] = /^(.+)_(in_place|injected|produced|trapped|mobile|concentration)$/.exec(quantity) ?? [];
  if (owner === undefined && subject) {
    const title = `${subject} ${what === "trapped" || what === "mobile" ? "trapping" : "balance"}`;
    return { title, curve: column(key, what.replace("_", " ")) };
  }
  const name = owner ?? "whole model";
  const curve = what === "concentration" ? { name, of: concentration(name, subject) } : column(key, name);
  return { title: quantity === "saturation" ? "wetting saturation" : quantity, curve };
}

/** A chart for each quantity among some columns, with a curve for each owner. The totals of one thing share a chart. */
function chartsByQuantity(columns: Iterable<string>, scene: Scene, charts: ChartMaker): Chart[] {
  const groups = new Map<string, { kind?: Kind; curves: Curve[] }>();
  for (const key of columns) {
    const { title, curve } = placeOf(key);
    const group = groups.get(title) ?? { kind: kindOf(splitColumn(key).quantity), curves: [] };
    groups.set(title, group);
    group.curves.push(curve);
  }
  return [...groups].flatMap(([words, { kind, curves }]) => {
    const title = inWords(words, scene);
    if (kind === "volume") return charts(volumeTitle(words, scene), { label: "Volume" }, kind, curves);
    return charts(title, { label: words.endsWith(" balance") ? "Amount" : title }, kind, curves);
  });
}

/** A deck's vectors tell of its wells and volumes, at the surface. Its series has them at the reference state. */
const volumeTitle = (words: string, scene: Scene): string =>
  inWords(words, scene) + (scene.deck ? ", at the reference state" : "");

export function flowCharts(scene: Scene, table: Table, reference?: Reference): Chart[] {
  const { deck, terminals, wells, rocks } = scene;
  const charts = history(scene, table, reference);
  const further = new Set(scene.columns?.filter((key) => key !== "time"));
  const take = (key: string, name: string, optional: boolean): Curve => {
    further.delete(key);
    return { ...column(key, name), optional };
  };
  const isDeck = deck !== undefined;
  const inVectors = (name: string): boolean => deck?.wells.includes(name) ?? false;
  const title = (words: string): string => volumeTitle(words, scene);
  const cut = deck || !/^wetting$|water|brine/i.test(fluidName(scene, "wetting")) ? "wetting fraction" : "water cut";
  const eachPhase = (make: (phase: string) => Chart[]): Chart[] => PHASES.flatMap(make);
  return [
    ...deckCharts(scene, table, charts),
    ...eachPhase((phase) => {
      const curves = terminals.map((name) => take(`${name}:${phase}_rate`, name, inVectors(name)));
      return charts(title(`${phase} rate`), { label: "Rate into the model" }, "rate", curves);
    }),
    ...charts(
      title(cut),
      { label: "Fraction of the outflow", range: [0, 1] },
      "fraction",
      terminals.map((name) => ({ name, of: waterCut(name), optional: isDeck })),
    ),
    ...charts(
      "Well pressure",
      { label: "Pressure" },
      "pressure",
      (deck?.wells ?? wells.map(({ name }) => name)).map((name) => ({
        ...take(`${name}:pressure`, name, isDeck),
        colour: Math.max(0, terminals.indexOf(name)),
      })),
    ),
    ...eachPhase((phase) => {
      const curves = ["in place", "injected", "produced"].map((what) =>
        take(`${phase}_${what.replace(" ", "_")}`, what, isDeck),
      );
      return charts(title(`${phase} volume balance`), { label: "Volume" }, "volume", curves);
    }),
    ...eachPhase((phase) => {
      const curves = rocks.map(({ name }) => take(`${name}:${phase}_in_place`, name, rocks.length === 1));
      return charts(title(`${phase} volume by rock`), { label: "Volume" }, "volume", curves);
    }),
    ...chartsByQuantity(further, scene, charts),
  ];
}
