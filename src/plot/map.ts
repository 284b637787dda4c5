import { linearMap, ticks } from "./axis.ts";
import { barTicks, categoryColour, type ColourScale, cssColour, levelOf, LEVELS, levelsOf } from "./colour.ts";
import { AXIS_NAMES } from "./extent.ts";
import { leaderEnd, placeLabels } from "./labels.ts";
import { pngUrl } from "./png.ts";
import type { Polygons } from "./polygons.ts";
import { rasterize } from "./raster.ts";
import { drawnShape, type Section } from "./section.ts";
import * as svg from "./svg.ts";

/** One value for each of a section's polygons, as `valuesOn` picks them. */
export interface MapValues {
  readonly cells: ArrayLike<number>;
  readonly fractures?: ArrayLike<number>;
}

/** A picture is stretched to stay within this ratio of its sides. */
const FLATTEST = 3.5;
/** Pixels of the image to one of the picture, where cells are not equal boxes. */
const SHARPNESS = 1.3;
/** More lines than this would only hide the map. */
const MOST_LINES = 8000;
const BAR_HEIGHT = 32;
const LABEL_HEIGHT = 16;

/** Draws maps of one section as SVG. The cells are an image inside it, so its size does not grow with the mesh. */
export class MapPainter {
  /** Says how the maps are stretched, if they are. */
  readonly stretch: string;
  private readonly box: svg.Box;
  private readonly x: svg.DrawnAxis;
  private readonly y: svg.DrawnAxis;
  private readonly columns: number;
  private readonly pixels: Int32Array;
  private readonly interfaces: string;

  /** The map fits a square of `size` pixels, without its axes. */
  constructor(
    readonly section: Section,
    size = 300,
  ) {
    const { axes, across, up, lattice } = section;
    const { shape, stretch } = drawnShape(section, FLATTEST);
    this.stretch = stretch;
    const [width, height] = [size * Math.min(1, shape), size / Math.max(1, shape)].map(Math.round);
    const upTicks = ticks(up, Math.max(2, height / 50));
    const left = Math.round(svg.leftMargin(upTicks));
    this.box = { left, top: 26, right: left + width, bottom: 26 + height };
    const [xLabel, yLabel] = axes.map((axis) => `${AXIS_NAMES[axis]} (${section.unit})`);
    const acrossTicks = ticks(across, width / (20 + svg.leftMargin(ticks(across, 4))));
    this.x = { label: xLabel, ticks: acrossTicks, at: linearMap(across, left, left + width) };
    this.y = { label: yLabel, ticks: upTicks, at: linearMap(up, this.box.bottom, this.box.top) };
    const [columns, rows] = [width, height].map((side, k) =>
      Math.min(Math.round(SHARPNESS * side), lattice?.[k] ?? Infinity),
    );
    this.columns = columns;
    this.pixels = rasterize(section.cells, { axes, across, up, width: columns, height: rows });
    this.interfaces = section.interfaces ? [...this.segments(section.interfaces, true).keys()].join("") : "";
  }

  draw(values: MapValues, scale: ColourScale, title: string, { withBar = false, heading = title } = {}): string {
    const { left, top, right, bottom } = this.box;
    const image = pngUrl(this.pixels, this.columns, levelsOf(scale, values.cells), scale.map);
    const width = Math.max(right + 20, left + 1.15 * svg.textWidth(heading), withBar ? left + 220 : 0);
    const height = bottom + svg.BOTTOM_MARGIN;
    const bar = { left, top: height, right: width - 20, bottom };
    const key = withBar ? (heading === scale.label ? barParts : labelledBar)(scale, bar) : { body: "", height: 0 };
    const body = [
      svg.heading(left, heading),
      `<image x="${left}" y="${top}" width="${right - left}" height="${bottom - top}" preserveAspectRatio="none" `,
      `style="image-rendering:pixelated" href="${image}"/>`,
      svg.stroke(this.interfaces, "#fff", 0.8, ' opacity=".85"'),
      this.fractures(values.fractures, scale),
      svg.stroke(`M${left} ${top}H${right}V${bottom}H${left}Z`, svg.MUTED, 0.6),
      this.wells(),
      svg.axes(this.box, this.x, this.y, false),
      key.body,
    ];
    return svg.svg(width, height + key.height, `${scale.label}: ${title}`, body.join(""));
  }

  /** The distinct strokes that lines make at the picture's resolution, each with the index of its line. */
  private segments({ start, corners }: Polygons, insideOnly: boolean): Map<string, number> {
    const { left, top, right, bottom } = this.box;
    const [u, v] = this.section.axes;
    const found = new Map<string, number>();
    for (let line = 0; line + 1 < start.length; line++) {
      const [[x0, y0], [x1, y1]] = [start[line], start[line] + 1]
        .map((k) => [this.x.at(corners[3 * k + u]), this.y.at(corners[3 * k + v])].map((at) => Math.round(2 * at) / 2))
        .sort((p, q) => p[0] - q[0] || p[1] - q[1]);
      const onFrame = (x0 === x1 && (x0 === left || x0 === right)) || (y0 === y1 && (y0 === top || y0 === bottom));
      if ((x0 !== x1 || y0 !== y1) && !(insideOnly && onFrame)) found.set(`M${x0} ${y0}L${x1} ${y1}`, line);
      if (insideOnly && found.size > MOST_LINES) return new Map();
    }
    return found;
  }

  private fractures(values: ArrayLike<number> | undefined, scale: ColourScale): string {
    if (!this.section.fractures) return "";
    const segments = this.segments(this.section.fractures, false);
    const byLevel = new Map<number, string>();
    for (const [path, line] of values ? segments : []) {
      const level = levelOf(scale, values?.[line] ?? 0);
      byLevel.set(level, (byLevel.get(level) ?? "") + path);
    }
    const cores = [...byLevel].map(([level, path]) => svg.stroke(path, cssColour(scale.map, level), 2));
    return svg.stroke([...segments.keys()].join(""), "#fff", 3.6, ' stroke-linecap="round"') + cores.join("");
  }

  private wells(): string {
    const [u, v] = this.section.axes;
    const { wells } = this.section;
    const tracks = wells.map(({ path }) => path.map((at) => [svg.px(this.x.at(at[u])), svg.px(this.y.at(at[v]))]));
    const heads = tracks.map(([[x, y]], k) => ({ x, y, width: svg.textWidth(wells[k].name) + 4 }));
    const line = (points: readonly (readonly number[])[], width: number): string => {
      const path = `M${points.map((point) => point.map(svg.px).join(" ")).join("L")}`;
      return svg.stroke(path, "#fff", width + 2) + svg.stroke(path, svg.INK, width);
    };
    const places = placeLabels(heads, this.box);
    const leaders = places.map((box, k) => (box ? line([tracks[k][0], leaderEnd(heads[k], box)], 0.6) : ""));
    const names = places.map((box, k) => {
      if (!box) return "";
      const y = (box.top + box.bottom) / 2;
      // A plate keeps the name legible on dark cells.
      const plate = svg.stroke(`M${svg.px(box.left)} ${svg.px(y)}H${svg.px(box.right)}`, "#fff", 14, ' opacity=".9"');
      return plate + svg.text((box.left + box.right) / 2, y + 4, wells[k].name, "middle", ` fill="${svg.INK}"`);
    });
    const rings = heads.map(
      ({ x, y }) => `<circle cx="${x}" cy="${y}" r="3.5" fill="#fff" stroke="${svg.INK}" stroke-width="1.5"/>`,
    );
    return [...tracks.map((track) => line(track, 1.5)), ...leaders, ...rings, ...names].join("");
  }
}

function barParts(scale: ColourScale, box: svg.Box): { body: string; height: number } {
  const { left, top, right } = box;
  if (scale.names) {
    return svg.legend(
      scale.names.map((name, k) => ({ name, sample: svg.swatch(categoryColour(k)) })),
      box,
    );
  }
  const levels = new Uint8Array(LEVELS).map((_, level) => level);
  const image = pngUrl(Int32Array.from(levels), LEVELS, levels, scale.map);
  const at = linearMap([0, 1], left, right);
  const marks = barTicks(scale, (right - left) / 70);
  const body = [
    `<image x="${left}" y="${top + 3}" width="${right - left}" height="10" preserveAspectRatio="none" href="${image}"/>`,
    svg.stroke(marks.map(({ value }) => `M${svg.px(at(value))} ${top + 13}v4`).join(""), svg.MUTED),
    ...marks.map(({ value, label }) => svg.text(at(value), top + 28, label, "middle")),
  ];
  return { body: body.join(""), height: BAR_HEIGHT };
}

function labelledBar(scale: ColourScale, box: svg.Box): { body: string; height: number } {
  const { body, height } = barParts(scale, { ...box, top: box.top + LABEL_HEIGHT });
  const label = svg.text(box.left, box.top + 13, scale.label, "start", ` fill="${svg.INK}"`);
  return { body: label + body, height: LABEL_HEIGHT + height };
}

/** The key to a colour scale, as a picture of its own. */
export function colourBar(scale: ColourScale, width = 400): string {
  const { body, height } = labelledBar(scale, { left: 24, top: 0, right: width - 24, bottom: 0 });
  return svg.svg(width, height, scale.label, body);
}
