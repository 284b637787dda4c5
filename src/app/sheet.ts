import type uPlot from "uplot";
import type { Chart } from "../plot/chart.ts";
import { flowCharts, rockCharts, solverCharts } from "../results/report/charts.ts";
import { optionFacts, runFacts } from "../results/report/facts.ts";
import type { Reference } from "../results/report/reference.ts";
import { byId, element, watch } from "./dom.ts";
import { liveChart, saveChart } from "./live-chart.ts";
import type { StoredRun } from "./stored-run.ts";

export type SheetName = "flow" | "solver" | "rocks" | "summary";

const CHART_HEIGHT = 215;

/** The tabs of charts, and the summary. */
export class Sheet {
  private readonly panel = byId("sheet");
  private plots: uPlot[] = [];

  show(name: SheetName, run: StoredRun | undefined, reference: Reference | undefined): void {
    const { panel } = this;
    const { scrollTop } = panel;
    for (const plot of this.plots.splice(0)) plot.destroy();
    panel.replaceChildren();
    if (run && name === "summary") panel.append(...summaryOf(run));
    else if (run) this.draw(chartsOf(name, run, reference));
    if (panel.childElementCount === 0) panel.append(element("p", {}, "Run a case to see this."));
    panel.scrollTop = scrollTop;
  }

  private draw(charts: readonly Chart[]): void {
    const figures = charts.map((chart) => {
      const ariaLabel = `Save ${chart.title} as PNG`;
      const button = element("button", { ariaLabel, onclick: () => watch(saveChart(chart)) }, "PNG");
      return element("figure", {}, element("figcaption", {}, chart.title, button));
    });
    this.panel.append(...figures);
    const width = (figures[0]?.clientWidth ?? 0) - 8;
    this.plots = charts.map((chart, k) => liveChart(chart, figures[k], width, CHART_HEIGHT));
  }
}

function chartsOf(name: SheetName, { scene, series, solver, cpuSeries }: StoredRun, reference?: Reference): Chart[] {
  if (name === "rocks") return rockCharts(scene, reference);
  if (!series) return [];
  const onCpu = cpuSeries && { name: "CPU", against: "time", table: cpuSeries, warnings: [] };
  return name === "flow" ? flowCharts(scene, series, reference ?? onCpu) : solverCharts(scene, series, solver);
}

function summaryOf({ summary, scene }: StoredRun): HTMLElement[] {
  if (!summary) return [];
  const facts = [
    ...runFacts(summary),
    ...optionFacts(summary.solver),
    ...scene.settings.map((setting) => ["Changed by --set", setting]),
  ];
  return [
    element("dl", {}, ...facts.flatMap(([name, value]) => [element("dt", {}, name), element("dd", {}, value)])),
    ...(summary.error ? [element("p", { className: "note error" }, summary.error)] : []),
    ...summary.warnings.map((warning) => element("p", { className: "note warning" }, warning)),
  ];
}
