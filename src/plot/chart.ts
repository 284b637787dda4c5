import { dateTicks, drawable, linearMap, type Range, rangeOf, rounded, type Tick, ticks } from "./axis.ts";
import { categoryColour } from "./colour.ts";
import * as svg from "./svg.ts";

export interface Line {
  /** A line with no name is left out of the legend. */
  readonly name?: string;
  /** Rising. */
  readonly x: ArrayLike<number>;
  /** A value that is not finite leaves a gap. */
  readonly y: ArrayLike<number>;
  /** An index into the categorical colours. Default: the line's own index. */
  readonly colour?: number;
  /** `points` draws rings alone, and `marked` a line through dots. Default: `solid`. */
  readonly style?: "solid" | "dashed" | "points" | "marked";
  /** A shaded range around the line, such as P10 to P90. */
  readonly band?: { readonly low: ArrayLike<number>; readonly high: ArrayLike<number> };
}

export interface ChartAxis {
  /** The quantity, with its unit. */
  readonly label: string;
  readonly log?: boolean;
  /** Default: that of the data. */
  readonly range?: Range;
  /** Whether that default is widened to hold 0, so that a fall by a third does not look like a stop. */
  readonly withZero?: boolean;
  /** If given, values are days after this date, in ms since 1970, and are marked as dates. */
  readonly start?: number;
}

export function axisTicks({ log, start }: ChartAxis, range: Range, count: number): Tick[] {
  return start === undefined ? ticks(range, count, log) : dateTicks(range, 0.7 * count, start);
}

/** An upright line at a place of note. */
export interface Landmark {
  readonly x: number;
  readonly name: string;
  readonly dashed?: boolean;
}

export interface Chart {
  readonly title: string;
  readonly x: ChartAxis;
  readonly y: ChartAxis;
  readonly lines: readonly Line[];
  /** Rising in x. */
  readonly landmarks?: readonly Landmark[];
}

/** In pixels. */
const LANDMARK_SPACING = 14;

/** The landmarks from pixel `left` to `right`, one per pixel at most. One too close to the last name gets none. */
export function placedLandmarks(chart: Chart, at: (x: number) => number, left: number, right: number): Landmark[] {
  let [lastLine, lastName] = [-Infinity, -Infinity];
  return (chart.landmarks ?? []).flatMap(({ x, name, dashed }) => {
    const pixel = at(x);
    if (pixel < left || pixel > right || (dashed && pixel - lastLine < 1)) return [];
    const named = pixel - lastName >= LANDMARK_SPACING;
    lastLine = pixel;
    if (named) lastName = pixel;
    return [{ x: pixel, name: named ? name : "", dashed }];
  });
}

/** The ranges that a chart shows. */
export function chartRanges({ x, y, lines }: Chart): { x: Range; y: Range } {
  const across = rangeOf(
    lines.map((line) => line.x),
    x.log ? 0 : -Infinity,
  );
  const up = rangeOf(
    [
      y.withZero ? [0] : [],
      ...lines.flatMap(({ y: values, band }) => (band ? [values, band.low, band.high] : [values])),
    ],
    y.log ? 0 : -Infinity,
  );
  return {
    x: x.range ?? (x.log ? rounded(across, 5, true) : drawable(across)),
    y: y.range ?? rounded(up, 5, y.log),
  };
}

/** A chart as SVG. Its size in bytes is bounded by its area, however many points the lines have. */
export function lineChart(chart: Chart, { width = 428, height = 270 } = {}): string {
  const ranges = chartRanges(chart);
  const left = svg.leftMargin(ticks(ranges.y, 5, chart.y.log));
  const box = { left, top: 28, right: width - 18, bottom: height - svg.BOTTOM_MARGIN };
  const x = drawnAxis(chart.x, ranges.x, box.left, box.right, width / 80);
  const y = drawnAxis(chart.y, ranges.y, box.bottom, box.top, 5);
  const lines = chart.lines.map((line, k) => ({ ...line, ink: categoryColour(line.colour ?? k) }));
  const bands = lines.map(({ x: across, band, ink }) => {
    if (!band) return "";
    const outline = [...pixels(across, band.low, x, y), ...pixels(across, band.high, x, y).reverse()];
    return `<path d="${pathThrough(outline.filter((point) => point !== GAP))}Z" fill="${ink}" opacity=".2"/>`;
  });
  // Rings go beneath the lines, which many of them would hide.
  const curves = lines
    .toSorted((p, q) => Number(q.style === "points") - Number(p.style === "points"))
    .map((line) =>
      drawLine((line.style === "points" ? distinctPixels : pixels)(line.x, line.y, x, y), line.ink, line.style),
    );
  const entries = lines.flatMap(({ name, ink, style, band }): svg.LegendEntry[] => {
    const sample = (from: number, level: number): string => {
      const points = (style === "points" ? [9] : [0, 18]).map((step): Pixel => [from + step, level]);
      return (band ? svg.swatch(ink, 0.2)(from, level) : "") + drawLine(points, ink, style);
    };
    return name === undefined ? [] : [{ name, sample }];
  });
  const key = svg.legend(entries, { ...box, top: height });
  // A nested picture clips the lines, with no id that could clash with another chart's on the page.
  const [w, h] = [svg.px(box.right - left + 8), box.bottom - box.top + 8];
  const window = `x="${svg.px(left - 4)}" y="${box.top - 4}" width="${w}" height="${h}"`;
  const plot = `<svg ${window} viewBox="${svg.px(left - 4)} ${box.top - 4} ${w} ${h}">${bands.join("")}${curves.join("")}</svg>`;
  const landmarks = placedLandmarks(chart, x.at, box.left, box.right).map((landmark) => drawLandmark(landmark, box));
  const body = svg.heading(left, chart.title) + svg.axes(box, x, y, true) + landmarks.join("") + plot + key.body;
  return svg.svg(width, height + key.height, chart.title, body);
}

function drawLandmark({ x, name, dashed }: Landmark, { top, bottom }: svg.Box): string {
  const line = svg.stroke(`M${svg.px(x)} ${top}V${bottom}`, svg.MUTED, 1, dashed ? ' stroke-dasharray="3 3"' : "");
  return line + (name && svg.text(top + 4, -x - 4, name, "start", ' transform="rotate(90)"'));
}

function drawnAxis(axis: ChartAxis, range: Range, from: number, to: number, count: number): svg.DrawnAxis {
  const { label, log } = axis;
  const place = linearMap(log ? [Math.log(range[0]), Math.log(range[1])] : range, from, to);
  return { label, ticks: axisTicks(axis, range, count), at: log ? (value) => place(Math.log(value)) : place };
}

type Pixel = readonly [number, number];
const GAP: Pixel = [NaN, NaN];

/** Of the points in one column of pixels, only the first, lowest, highest and last can be seen. */
function pixels(xs: ArrayLike<number>, ys: ArrayLike<number>, x: svg.DrawnAxis, y: svg.DrawnAxis): Pixel[] {
  const kept: Pixel[] = [];
  for (let i = 0; i < xs.length;) {
    const column = Math.floor(x.at(xs[i]));
    let [first, lowest, highest, last] = [-1, -1, -1, -1];
    do {
      if (!Number.isFinite(column + y.at(ys[i]))) continue;
      if (first < 0) first = lowest = highest = i;
      if (ys[i] < ys[lowest]) lowest = i;
      if (ys[i] > ys[highest]) highest = i;
      last = i;
    } while (++i < xs.length && Math.floor(x.at(xs[i])) === column);
    if (first < 0) kept.push(GAP);
    else
      for (const k of new Set([first, Math.min(lowest, highest), Math.max(lowest, highest), last]))
        kept.push([svg.px(x.at(xs[k])), svg.px(y.at(ys[k]))]);
  }
  return kept;
}

/** Every point, but for those that fall on the very pixel of another. */
function distinctPixels(xs: ArrayLike<number>, ys: ArrayLike<number>, x: svg.DrawnAxis, y: svg.DrawnAxis): Pixel[] {
  const points = Array.from(xs, (value, i): Pixel => [svg.px(x.at(value)), svg.px(y.at(ys[i]))]);
  const finite = points.filter((point) => point.every(Number.isFinite));
  return [...new Map(finite.map((point) => [point.map(Math.round).join(), point])).values()];
}

function pathThrough(points: readonly Pixel[]): string {
  return points
    .map((point, k) => {
      if (point === GAP) return "";
      // A stroke of no length shows a lone point as a dot.
      return k === 0 || points[k - 1] === GAP ? `M${point[0]} ${point[1]}h0` : `L${point[0]} ${point[1]}`;
    })
    .join("");
}

function drawLine(points: readonly Pixel[], ink: string, style: Line["style"]): string {
  const round = ' stroke-linejoin="round" stroke-linecap="round"';
  const line = svg.stroke(pathThrough(points), ink, 1.7, round + (style === "dashed" ? ' stroke-dasharray="5 4"' : ""));
  if (style !== "points" && style !== "marked") return line;
  const marks = points.map((point) => (point === GAP ? "" : `<circle cx="${point[0]}" cy="${point[1]}" r="2.6"/>`));
  return `${style === "marked" ? line : ""}<g stroke="${ink}" fill="${style === "marked" ? ink : "none"}">${marks.join("")}</g>`;
}
