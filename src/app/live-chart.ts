import uPlot from "uplot";
import { figure } from "../diagnostics/wording.ts";
import { type Range, ticks } from "../plot/axis.ts";
import { type Chart, type ChartAxis, chartRanges, lineChart, placedLandmarks } from "../plot/chart.ts";
import { categoryColour } from "../plot/colour.ts";
import { FONT, INK, leftMargin, MUTED, RULE } from "../plot/svg.ts";
import { element, savePng } from "./dom.ts";

const MARKERS = { solid: "solid", marked: "solid", dashed: "dashed", points: "dotted" };

function axisOf({ label, log }: ChartAxis, size: number, count: number): uPlot.Axis {
  const marks = (plot: uPlot, axis: number): ReturnType<typeof ticks> => {
    const { min, max } = plot.scales[axis === 0 ? "x" : "y"];
    return ticks([min ?? 0, max ?? 1], count, log);
  };
  return {
    label,
    size,
    labelSize: 18,
    stroke: MUTED,
    font: `11.5px ${FONT}`,
    labelFont: `11.5px ${FONT}`,
    grid: { stroke: RULE, width: 1 },
    ticks: { stroke: RULE, width: 1, size: 4 },
    splits: (plot, axis) => marks(plot, axis).map(({ value }) => value),
    filter: (_, splits) => splits,
    values: (plot, _, axis) => marks(plot, axis).map((mark) => mark.label),
  };
}

function drawLandmarks(chart: Chart, plot: uPlot): void {
  const { ctx, bbox } = plot;
  const [left, top, width, height] = [bbox.left, bbox.top, bbox.width, bbox.height].map((side) => side / uPlot.pxRatio);
  ctx.save();
  ctx.scale(uPlot.pxRatio, uPlot.pxRatio);
  // Turned so that the names read downward.
  ctx.rotate(Math.PI / 2);
  Object.assign(ctx, { strokeStyle: MUTED, fillStyle: MUTED, lineWidth: 1, font: `11.5px ${FONT}` });
  Object.assign(ctx, { textAlign: "left", textBaseline: "alphabetic" });
  for (const { x, name, dashed } of placedLandmarks(chart, (at) => left + plot.valToPos(at, "x"), left, left + width)) {
    ctx.setLineDash(dashed ? [3, 3] : []);
    ctx.stroke(new Path2D(`M${top} ${-x}h${height}`));
    ctx.fillText(name, top + 4, -x - 4);
  }
  ctx.restore();
}

/** A chart that shows its values under the pointer. Dragging zooms in, and a double click zooms out. */
export function liveChart(chart: Chart, parent: HTMLElement, width: number, height: number): uPlot {
  const ranges = chartRanges(chart);
  const value = (_: uPlot, shown: number | null): string =>
    shown === null || shown === undefined ? "" : figure(shown, 5);
  const series = chart.lines.map(({ name, colour, style }, k): uPlot.Series => {
    const stroke = categoryColour(colour ?? k);
    const marked = style === "points" || style === "marked";
    return {
      label: name,
      stroke,
      value,
      width: 1.7,
      dash: style === "dashed" ? [6, 5] : undefined,
      points: { show: marked, size: 5, width: 1, fill: style === "points" ? "transparent" : stroke },
      ...(style === "points" && { paths: () => null }),
    };
  });
  const shown = (y: number): number | null => (Number.isFinite(y) && !(chart.y.log && y <= 0) ? y : null);
  const tables = chart.lines.map(({ x, y }): uPlot.AlignedData => [Array.from(x), Array.from(y, shown)]);
  const options: uPlot.Options = {
    width,
    height,
    legend: { markers: { dash: (_, k) => MARKERS[chart.lines[k - 1].style ?? "solid"] } },
    padding: [10, 18, 0, 0],
    scales: { x: { time: false }, y: { distr: chart.y.log ? 3 : 1, range: [...ranges.y] } },
    axes: [axisOf(chart.x, 24, width / 85), axisOf(chart.y, leftMargin(ticks(ranges.y, 5, chart.y.log)) - 8, 5)],
    series: [{ label: chart.x.label, value, stroke: INK }, ...series],
    hooks: { draw: [(drawn) => drawLandmarks(chart, drawn)] },
  };
  const plot = new uPlot(options, uPlot.join(tables), parent);
  const [min, max]: Range = ranges.x;
  plot.setScale("x", { min, max });
  return plot;
}

/** Saves the chart as the report draws it, since that picture includes its legend. */
export async function saveChart(chart: Chart): Promise<void> {
  const picture = lineChart(chart, { width: 640, height: 400 });
  const image = element("img", { src: `data:image/svg+xml,${encodeURIComponent(picture)}` });
  await image.decode();
  const canvas = element("canvas", { width: 2 * image.width, height: 2 * image.height });
  canvas.getContext("2d")?.drawImage(image, 0, 0, canvas.width, canvas.height);
  savePng(chart.title, canvas);
}
