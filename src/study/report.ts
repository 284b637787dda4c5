import { counted, figure } from "../diagnostics/wording.ts";
import { rangeOf } from "../plot/axis.ts";
import { lineChart } from "../plot/chart.ts";
import { facts, figures, notices, page, paragraph, part, table } from "../plot/page.ts";
import { inWords, kindOf, splitColumn } from "../results/report/quantities.ts";
import type { Scene } from "../results/report/scene.ts";
import { inUnit, timeAxis, timeUnit, type Unit, unitFor, withUnit } from "../results/report/units.ts";
import type { Spread } from "./ensemble.ts";
import { type Outcome, valueText } from "./tables.ts";

/** The page stays small enough to send. The tables beside it have everything. */
const MOST_CHARTS = 36;
const MOST_ROWS = 1000;
const MOST_NOTICES = 20;

/** The words and units of the members' own reports, and the latest of their ends. */
type Terms = Pick<Scene, "end" | "poreVolume" | "fluids" | "deck">;

function unitOf(column: string, values: readonly ArrayLike<number>[], terms: Terms): Unit {
  if (column === "recovery") return { name: "%", size: 0.01 };
  return unitFor(kindOf(splitColumn(column).quantity), rangeOf(values), terms);
}

function titleOf(column: string, terms: Terms): string {
  const { owner, quantity } = splitColumn(column);
  return (owner === undefined ? "" : `${owner}: `) + inWords(quantity, terms);
}

function charts({ time, curves }: Spread, names: readonly string[], terms: Terms): string {
  const x = inUnit(time, timeUnit(terms).size);
  const drawn = names.flatMap((name) => {
    const unit = unitOf(name, curves.get(name) ?? [], terms);
    const [low, middle, high] = curves.get(name)?.map((curve) => inUnit(curve, unit.size)) ?? [];
    if (!middle || (!low.some(Boolean) && !high.some(Boolean))) return [];
    const lines = [
      { name: "P10", x, y: low, colour: 1, style: "dashed" as const },
      { name: "P50", x, y: middle, colour: 0, band: { low, high } },
      { name: "P90", x, y: high, colour: 2, style: "dashed" as const },
    ];
    const label = name.endsWith("_rate") ? `${unit.name}, positive inward` : unit.name;
    return [
      lineChart({
        title: titleOf(name, terms),
        x: timeAxis(terms),
        y: { label, withZero: name.endsWith("_rate") },
        lines,
      }),
    ];
  });
  return figures(drawn);
}

function membersPart(outcomes: readonly Outcome[], terms: Terms): string {
  const results = ["recovery", "wetting_produced", "nonwetting_produced"];
  const rows = outcomes.slice(0, MOST_ROWS).map(({ id, values, status, lastRow }) => {
    const shown = results.map((name) => {
      const value = lastRow?.get(name);
      return value === undefined ? "" : figure(value / unitOf(name, [], terms).size, 4);
    });
    return [String(id), ...Object.values(values).map(valueText), status, ...shown];
  });
  const headings = results.map((name) => withUnit(titleOf(name, terms), unitOf(name, [], terms)));
  return part("Members", [
    table(["Member", ...Object.keys(outcomes[0].values), "Status", ...headings], rows),
    outcomes.length > MOST_ROWS ? paragraph("The rest are in members.csv.") : "",
  ]);
}

/** One page with the P10, P50 and P90 curves of the complete members, and a table of all. */
export function studyReport(title: string, outcomes: readonly Outcome[], spread: Spread, terms: Terms): string {
  const count = (wanted: Outcome["status"]): number => outcomes.filter(({ status }) => status === wanted).length;
  const troubles = outcomes.flatMap(({ id, error }) => (error ? [`Member ${id} failed: ${error}`] : []));
  const warnings = new Set(outcomes.flatMap(({ summary }) => summary?.warnings ?? []));
  const names = [...spread.curves.keys()];
  const local = names.filter((name) => name.includes(":"));
  const whole = names.filter((name) => !name.includes(":") && name !== "recovery");
  return page(title, `A sweep of ${counted(outcomes.length, "member")}.`, [
    facts(
      (["complete", "failed", "unfinished"] as const).map((status) => [inWords(status, terms), String(count(status))]),
    ),
    notices([...troubles, ...warnings].slice(0, MOST_NOTICES)),
    paragraph("At each time, 10% of the complete members lie below P10, half below P50 and 90% below P90."),
    terms.deck ? paragraph("Rates and volumes are at the fluids' reference state, not at the surface.") : "",
    part("The whole model", [charts(spread, ["recovery", ...whole], terms)]),
    part("Boundaries, wells, sources and rocks", [
      charts(spread, local.slice(0, MOST_CHARTS), terms),
      local.length > MOST_CHARTS ? paragraph("The rest are in percentiles.csv.") : "",
    ]),
    membersPart(outcomes, terms),
  ]);
}
