// What a fit writes: its tables, and a page that shows the match.
import { type QuantityKind, unitSize } from "../../case/units.ts";
import { counted, figure } from "../../diagnostics/wording.ts";
import { csvRow } from "../../formats/csv.ts";
import type { SolverOptions } from "../../model/solver-options.ts";
import type { Chart } from "../../plot/chart.ts";
import { facts, notices, page, part, table } from "../../plot/page.ts";
import { rockCharts } from "../../results/report/charts.ts";
import { type Scene, titleOf } from "../../results/report/scene.ts";
import { chartsPart, inputsPart } from "../../results/report/sections.ts";
import type { Estimate, Fit, Match } from "./fit.ts";
import { kindOf } from "./measurements.ts";
import { nameOf } from "./parameters.ts";

/** "2.97 ± 0.044 mD", with the digits that the error leaves meaningful. */
export function estimateText({ value, standardError, unit, status }: Estimate): string {
  if (standardError === undefined) return `${`${figure(value)} ${unit}`.trim()} (${status})`;
  const order = (number: number): number => Math.floor(Math.log10(Math.abs(number)));
  const digits = Math.min(10, Math.max(2, order(value) - order(standardError) + 2));
  const text = `${figure(value, digits)} ± ${figure(standardError, 2)} ${unit}`.trim();
  return status === "determined" ? text : `${text} (${status})`;
}

export function* parametersTable({ estimates }: Fit): Generator<string> {
  const correlated = estimates.map((own) => `correlation:${nameOf(own)}`);
  yield csvRow(["parameter", "value", "standard_error", "unit", "status", "low", "high", "start", ...correlated]);
  for (const own of estimates) {
    const { value, standardError = "", unit, status, low, high, start, correlations } = own;
    yield csvRow([nameOf(own), value, standardError, unit, status, low, high, start, ...correlations]);
  }
}

export function* matchTable({ matches }: Fit): Generator<string> {
  yield csvRow(["column", "time", "measured", "fitted", "error"]);
  for (const { name, times, values, computed, deviation } of matches) {
    for (const [row, time] of times.entries()) yield csvRow([name, time, values[row], computed[row], deviation]);
  }
}

/** From those of a core to those of a field. */
const UNITS: Partial<Record<QuantityKind, readonly string[]>> = {
  time: ["s", "min", "h", "day", "year"],
  pressure: ["Pa", "kPa", "bar"],
  volume: ["mL", "L", "m3"],
  rate: ["mL/min", "m3/day"],
};

/** The largest unit of which some value has five. */
function unitOf(kind: QuantityKind, values: Float64Array): { name: string; size: number } {
  const units = (UNITS[kind] ?? [""]).map((name) => ({ name, size: unitSize(name, kind) }));
  return units.findLast(({ size }) => values.some((value) => Math.abs(value) >= 5 * size)) ?? units[0];
}

function matchCharts(match: Match): Chart[] {
  const { name, times, values, computed, deviation } = match;
  const unit = unitOf(kindOf(name), values);
  const time = unitOf("time", times);
  const x = times.map((own) => own / time.size);
  const axis = { label: `Time (${time.name})`, range: [0, x[x.length - 1]] as const };
  const residuals = values.map((value, row) => (value - computed[row]) / deviation);
  return [
    {
      title: name,
      x: axis,
      y: { label: unit.name || "Fraction" },
      lines: [
        { name: "measured", x, y: values.map((own) => own / unit.size), style: "points" },
        { name: "fitted", x, y: computed.map((own) => own / unit.size) },
      ],
    },
    {
      title: `Residuals of ${name}`,
      x: axis,
      y: { label: "(Measured − fitted) / error", withZero: true },
      lines: [{ x, y: residuals, style: "points" }],
    },
  ];
}

function matchRow(match: Match): string[] {
  const { name, values, computed, deviation, isEstimated } = match;
  const unit = unitOf(kindOf(name), values);
  const shown = (value: number): string => `${figure(value / unit.size, 2)} ${unit.name}`.trim();
  const rms = Math.sqrt(values.reduce((sum, value, row) => sum + (value - computed[row]) ** 2, 0) / values.length);
  return [name, String(values.length), `${shown(deviation)} (${isEstimated ? "estimated" : "given"})`, shown(rms)];
}

/** `scene` and `solver` are those of the fitted case. */
export function fitReport(fit: Fit, scene: Scene, solver: SolverOptions): string {
  const { estimates, matches, failure } = fit;
  const numbered = estimates.map((own, j) => `${j + 1}. ${nameOf(own)}`);
  const parameters = estimates.map((own, j) => {
    const [low, high, start] = [own.low, own.high, own.start].map((value) => `${figure(value, 6)} ${own.unit}`.trim());
    return [numbered[j], estimateText(own), start, `${low} to ${high}`];
  });
  const correlations = estimates.map((own, j) => [numbered[j], ...own.correlations.map((value) => value.toFixed(3))]);
  // Errors that are estimated from the residuals make it 1, however poor the match.
  const caveat = matches.some(({ isEstimated }) => isEstimated) ? ", with estimated errors" : "";
  const count = fit.degreesOfFreedom + estimates.length;
  return page(
    titleOf(scene),
    `A fit of ${counted(estimates.length, "parameter")} to ${counted(count, "measurement")}.`,
    [
      facts([
        ["Converged", failure ? "no" : "yes"],
        ["Iterations", String(fit.iterations)],
        ["Runs", String(fit.runs)],
        ["χ² per degree of freedom", figure(fit.chiSquared / fit.degreesOfFreedom) + caveat],
      ]),
      notices([...(failure ? [failure] : []), ...fit.warnings]),
      part("Parameters", [table(["Parameter", "Value ± standard error", "Start", "Bounds"], parameters)]),
      part("Correlations", [table(["", ...estimates.map((_, j) => String(j + 1))], correlations)]),
      part("Data", [table(["Column", "Values", "Error", "RMS residual"], matches.map(matchRow))]),
      chartsPart("The match", matches.flatMap(matchCharts)),
      chartsPart("Fitted rock curves", rockCharts(scene)),
      inputsPart(scene, solver),
    ],
  );
}
