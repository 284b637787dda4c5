// The parts that the reports of a run and of a comparison have in common.
import { counted } from "../../diagnostics/wording.ts";
import type { SolverOptions } from "../../model/solver-options.ts";
import { type Chart, lineChart } from "../../plot/chart.ts";
import { figures, listing, part } from "../../plot/page.ts";
import { optionFacts } from "./facts.ts";
import type { Provenance } from "./scene.ts";

export const REPORT_FILE = "report.html";

export function chartsPart(title: string, charts: readonly Chart[]): string {
  return part(title, [figures(charts.map((chart) => lineChart(chart)))]);
}

export function inputsPart({ inputs, settings }: Provenance, solver: SolverOptions): string {
  const options = optionFacts(solver).map(([path, value]) => `${path}: ${value}`);
  return part("Inputs", [
    listing("Solver options", options.join("\n")),
    settings.length > 0 ? listing("Changes to the case", settings.join("\n"), true) : "",
    ...inputs.map(({ file, bytes, text, whole }, k) =>
      listing(`${file} (${counted(bytes, "byte")})`, whole ? text : `${text}…`, k === 0 && bytes < 10_000),
    ),
  ]);
}
