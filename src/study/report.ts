import { DAY } from "../case/units.ts";
import { counted, figure } from "../diagnostics/wording.ts";
import { lineChart } from "../plot/chart.ts";
import { facts, figures, notices, page, paragraph, part, table } from "../plot/page.ts";
import type { Spread } from "./ensemble.ts";
import type { Outcome } from "./tables.ts";

/** The page stays small enough to send. The tables beside it have everything. */
const MOST_CHARTS = 36;
const MOST_ROWS = 1000;
const MOST_NOTICES = 20;

type Unit = readonly [name: string, size: number];

const TIME_UNITS: readonly Unit[] = [
  ["years", 365.25 * DAY],
  ["days", DAY],
  ["h", 3600],
];

function unitOf(column: string): Unit {
  if (column === "recovery") return ["%", 0.01];
  if (column.endsWith(":pressure")) return ["bar", 1e5];
  return column.endsWith("_rate") ? ["m³/day, positive inward", 1 / DAY] : ["m³", 1];
}

function titleOf(column: string): string {
  const split = column.lastIndexOf(":") + 1;
  return `${column.slice(0, split)} ${column.slice(split).replaceAll("_", " ")}`.trim();
}

function charts({ time, curves }: Spread, names: readonly string[]): string {
  const [timeUnit, seconds] = TIME_UNITS.find(([, size]) => time[time.length - 1] >= 5 * size) ?? ["s", 1];
  const x = time.map((value) => value / seconds);
  const drawn = names.flatMap((name) => {
    const [label, size] = unitOf(name);
    const [low, middle, high] = curves.get(name)?.map((curve) => curve.map((value) => value / size)) ?? [];
    if (!middle || (!low.some(Boolean) && !high.some(Boolean))) return [];
    const lines = [
      { name: "P10", x, y: low, colour: 1, style: "dashed" as const },
      { name: "P50", x, y: middle, colour: 0, band: { low, high } },
      { name: "P90", x, y: high, colour: 2, style: "dashed" as const },
    ];
    const axes = { x: { label: `Time (${timeUnit})`, range: [0, x[x.length - 1]] as const }, y: { label } };
    return [lineChart({ title: titleOf(name), ...axes, lines })];
  });
  return figures(drawn);
}

function membersPart(outcomes: readonly Outcome[]): string {
  const results = ["recovery", "wetting_produced", "nonwetting_produced"];
  const rows = outcomes.slice(0, MOST_ROWS).map(({ id, values, status, lastRow }) => {
    const shown = results.map((name) => {
      const value = lastRow?.get(name);
      return value === undefined ? "" : figure(value / unitOf(name)[1], 4);
    });
    return [String(id), ...Object.values(values), status, ...shown];
  });
  const headings = results.map((name) => `${titleOf(name)} (${unitOf(name)[0]})`);
  return part("Members", [
    table(["member", ...Object.keys(outcomes[0].values), "status", ...headings], rows),
    outcomes.length > MOST_ROWS ? paragraph("The rest are in members.csv.") : "",
  ]);
}

/** One page with the P10, P50 and P90 curves of the complete members, and a table of all. */
export function studyReport(title: string, outcomes: readonly Outcome[], spread: Spread): string {
  const count = (wanted: Outcome["status"]): number => outcomes.filter(({ status }) => status === wanted).length;
  const troubles = outcomes.flatMap(({ id, error }) => (error ? [`Member ${id} failed: ${error}`] : []));
  const warnings = new Set(outcomes.flatMap(({ summary }) => summary?.warnings ?? []));
  const names = [...spread.curves.keys()];
  const local = names.filter((name) => name.includes(":"));
  const whole = names.filter((name) => !name.includes(":") && name !== "recovery");
  return page(title, `A sweep of ${counted(outcomes.length, "member")}.`, [
    facts((["complete", "failed", "unfinished"] as const).map((status) => [status, String(count(status))])),
    notices([...troubles, ...warnings].slice(0, MOST_NOTICES)),
    paragraph("At each time, 10% of the complete members lie below P10, half below P50 and 90% below P90."),
    part("The whole model", [charts(spread, ["recovery", ...whole])]),
    part("Boundaries, wells, sources and rocks", [
      charts(spread, local.slice(0, MOST_CHARTS)),
      local.length > MOST_CHARTS ? paragraph("The rest are in percentiles.csv.") : "",
    ]),
    membersPart(outcomes),
  ]);
}
