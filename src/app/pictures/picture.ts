// What the 2D and 3D pictures share. Each draws onto one plain canvas, which is therefore also the PNG.
import type { ColourScale } from "../../plot/colour.ts";
import { leaderEnd, placeLabels } from "../../plot/labels.ts";
import type { MapValues } from "../../plot/map.ts";
import { type Box, FONT, INK, MUTED } from "../../plot/svg.ts";

export type Pen = CanvasRenderingContext2D;
export type Point = readonly [x: number, y: number];

export interface Paint {
  readonly values: MapValues;
  readonly scale: ColourScale;
  readonly interfaces: boolean;
  /** Three components per cell, to draw as arrows. */
  readonly velocity?: ArrayLike<number>;
}

export interface Picked {
  readonly part: keyof MapValues;
  readonly cell: number;
}

export interface Picture {
  /** Says how the picture is stretched or cut, after it has been drawn. */
  readonly caption: string;
  /** Returns the part of the box that it filled. */
  draw(pen: Pen, box: Box, paint: Paint): Box;
  pick(at: Point): Picked | undefined;
  /** Where a cell is drawn, if it is on view. */
  locate(picked: Picked): Point | undefined;
  /** Follows a drag by some pixels. With `sideways`, a 3D picture slides instead of turning. */
  drag(by: Point, sideways: boolean): void;
  zoom(factor: number, about: Point): void;
  reset(): void;
}

export function write(pen: Pen, text: string, [x, y]: Point, align: CanvasTextAlign = "left", colour = MUTED): void {
  Object.assign(pen, { textAlign: align, textBaseline: "middle", fillStyle: colour, font: `12px ${FONT}` });
  // Text that would run off the canvas is set narrower.
  pen.fillText(text, x, y, align === "left" ? Math.max(1, pen.canvas.clientWidth - x - 4) : undefined);
}

export function writeUpward(pen: Pen, text: string, [x, y]: Point, colour = MUTED): void {
  pen.save();
  pen.translate(x, y);
  pen.rotate(-Math.PI / 2);
  write(pen, text, [0, 0], "center", colour);
  pen.restore();
}

export function trace(
  pen: Pen,
  lines: Iterable<readonly Point[]>,
  ...strokes: [colour: string, width: number][]
): void {
  pen.beginPath();
  for (const line of lines) line.forEach(([x, y], k) => (k === 0 ? pen.moveTo(x, y) : pen.lineTo(x, y)));
  for (const [strokeStyle, lineWidth] of strokes) {
    Object.assign(pen, { strokeStyle, lineWidth, lineCap: "round", lineJoin: "round" });
    pen.stroke();
  }
}

/** Each name stands near the first point of its track. */
export function drawWells(pen: Pen, wells: readonly { name: string; track: readonly Point[] }[], frame: Box): void {
  pen.font = `12px ${FONT}`;
  const heads = wells.map(({ name, track: [[x, y]] }) => ({ x, y, width: pen.measureText(name).width + 10 }));
  const places = placeLabels(heads, frame);
  const tracks = wells.map(({ track }) => track);
  const leaders = places.flatMap((box, k) => (box ? [[tracks[k][0], leaderEnd(heads[k], box)]] : []));
  const dots = heads.map(({ x, y }): Point[] => [0, 0.01].map((step) => [x + step, y]));
  trace(pen, tracks, ["#fff", 4.5], [INK, 2]);
  trace(pen, leaders, ["#fff", 2.5], [INK, 1]);
  trace(pen, dots, [INK, 11], ["#fff", 7]);
  places.forEach((box, k) => {
    if (!box) return;
    pen.fillStyle = "#ffffffe6";
    pen.beginPath();
    pen.roundRect(box.left, box.top, box.right - box.left, box.bottom - box.top, 4);
    pen.fill();
    write(pen, wells[k].name, [box.left + 5, (box.top + box.bottom) / 2], "left", INK);
  });
}
