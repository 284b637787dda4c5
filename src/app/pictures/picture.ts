// What the 2D and 3D pictures share. Each draws onto one plain canvas, which is therefore also the PNG.
import { barTicks, categoryColour, type ColourScale, cssColour, LEVELS } from "../../plot/colour.ts";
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
  /** Follows a drag by some pixels. With `sideways`, a 3D picture slides instead of turning. */
  drag(by: Point, sideways: boolean): void;
  zoom(factor: number, about: Point): void;
  reset(): void;
}

export function write(pen: Pen, text: string, [x, y]: Point, align: CanvasTextAlign = "left", colour = MUTED): void {
  Object.assign(pen, { textAlign: align, textBaseline: "middle", fillStyle: colour, font: `12px ${FONT}` });
  pen.fillText(text, x, y);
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

/** The name stands at the first point, on the side towards the middle of the box. */
export function drawWell(pen: Pen, name: string, track: readonly Point[], box: Box): void {
  const [x, y] = track[0];
  trace(pen, [track], ["#fff", 4.5], [INK, 2]);
  trace(pen, [[track[0], [x + 0.01, y]]], [INK, 11], ["#fff", 7]);
  pen.font = `12px ${FONT}`;
  const width = pen.measureText(name).width + 10;
  const left = x > (box.left + box.right) / 2 ? x - 10 - width : x + 10;
  const middle = Math.min(box.bottom - 11, Math.max(box.top + 11, y));
  pen.fillStyle = "#ffffffe6";
  pen.beginPath();
  pen.roundRect(left, middle - 9, width, 18, 4);
  pen.fill();
  write(pen, name, [left + 5, middle], "left", INK);
}

/** The room that the key takes, to the right of a picture. */
export const KEY_WIDTH = 118;
const BAR_WIDTH = 13;
const NAME_HEIGHT = 20;

export function drawKey(pen: Pen, scale: ColourScale, { right, top, bottom }: Box): void {
  const left = right + 20;
  if (scale.names) {
    const room = Math.floor((pen.canvas.clientHeight - top) / NAME_HEIGHT) - 1;
    scale.names.slice(0, room + 1).forEach((name, k, { length }) => {
      const y = top + NAME_HEIGHT * k;
      if (k === room && length < (scale.names?.length ?? 0)) return write(pen, "and more", [left, y + 7]);
      pen.fillStyle = categoryColour(k);
      pen.fillRect(left, y, BAR_WIDTH, BAR_WIDTH);
      write(pen, name.length > 12 ? `${name.slice(0, 11)}…` : name, [left + BAR_WIDTH + 6, y + 7], "left", INK);
    });
    return;
  }
  const height = Math.max(170, Math.min(380, bottom - top));
  const foot = (top + bottom + height) / 2;
  const gradient = pen.createLinearGradient(0, foot, 0, foot - height);
  for (let level = 0; level < LEVELS; level++) gradient.addColorStop(level / (LEVELS - 1), cssColour(scale.map, level));
  pen.fillStyle = gradient;
  pen.fillRect(left, foot - height, BAR_WIDTH, height);
  let widest = 0;
  for (const { value, label } of barTicks(scale, height / 55)) {
    const y = foot - value * height;
    trace(
      pen,
      [
        [
          [left + BAR_WIDTH, y],
          [left + BAR_WIDTH + 3, y],
        ],
      ],
      [MUTED, 1],
    );
    write(pen, label, [left + BAR_WIDTH + 6, y]);
    widest = Math.max(widest, pen.measureText(label).width);
  }
  writeUpward(pen, scale.label, [left + BAR_WIDTH + widest + 20, foot - height / 2], INK);
}
