// The key to a picture's colours: beside it, or beneath it on a canvas too narrow to spare the width.
import { barTicks, categoryColour, type ColourScale, cssColour, LEVELS } from "../../plot/colour.ts";
import { type Box, FONT, INK, MUTED } from "../../plot/svg.ts";
import { type Pen, type Point, trace, write, writeUpward } from "./picture.ts";

// In pixels.
const BAR_WIDTH = 13;
const NAME_HEIGHT = 20;
const NARROW_CANVAS = 480;
const ROWS_BENEATH = 3;

const isBeneath = (pen: Pen): boolean => pen.canvas.clientWidth < NARROW_CANVAS;

/** The width of one name with its swatch. */
function entryWidth(pen: Pen, names: readonly string[]): number {
  pen.font = `12px ${FONT}`;
  return Math.ceil(names.reduce((most, name) => Math.max(most, pen.measureText(name).width), 0)) + 30;
}

/** What the key leaves of the canvas, as its right and bottom edges. */
export function roomBesideKey(pen: Pen, { names = [] }: ColourScale): Pick<Box, "right" | "bottom"> {
  const { clientWidth: width, clientHeight: height } = pen.canvas;
  if (isBeneath(pen)) return { right: width - 18, bottom: height - 4 - ROWS_BENEATH * NAME_HEIGHT };
  return { right: width - Math.max(118, Math.min(width / 2, entryWidth(pen, names) + 16)), bottom: height - 4 };
}

/** `picture` is the part of the canvas that the picture has filled. */
export function drawKey(pen: Pen, scale: ColourScale, picture: Box): void {
  const { clientWidth: width, clientHeight: height } = pen.canvas;
  const { names } = scale;
  if (isBeneath(pen)) {
    // A map's axis lies under its frame.
    const top = Math.min(picture.bottom + 46, height - ROWS_BENEATH * NAME_HEIGHT);
    if (!names) return drawLevelBar(pen, scale, 40, width - 40, top);
    const columns = Math.max(1, Math.floor((width - 20) / entryWidth(pen, names)));
    return drawNames(pen, names, [20, top], ROWS_BENEATH, columns);
  }
  const left = picture.right + 20;
  if (names) drawNames(pen, names, [left, picture.top], Math.floor((height - picture.top) / NAME_HEIGHT), 1);
  else drawUprightBar(pen, scale, left, picture);
}

function drawNames(pen: Pen, names: readonly string[], [left, top]: Point, rows: number, columns: number): void {
  const [room, spacing] = [rows * columns, entryWidth(pen, names)];
  names.slice(0, room).forEach((name, k) => {
    const [x, y] = [left + spacing * (k % columns), top + NAME_HEIGHT * Math.floor(k / columns)];
    if (k === room - 1 && names.length > room) return write(pen, "and more", [x, y + 7]);
    pen.fillStyle = categoryColour(k);
    pen.fillRect(x, y, BAR_WIDTH, BAR_WIDTH);
    write(pen, name, [x + BAR_WIDTH + 6, y + 7], "left", INK);
  });
}

function gradientOf(pen: Pen, { map }: ColourScale, low: Point, high: Point): CanvasGradient {
  const gradient = pen.createLinearGradient(...low, ...high);
  for (let level = 0; level < LEVELS; level++) gradient.addColorStop(level / (LEVELS - 1), cssColour(map, level));
  return gradient;
}

const drawTick = (pen: Pen, from: Point, to: Point): void => trace(pen, [[from, to]], [MUTED, 1]);

function drawUprightBar(pen: Pen, scale: ColourScale, left: number, { top, bottom }: Box): void {
  const height = Math.max(170, Math.min(380, bottom - top));
  const [foot, edge] = [Math.max(top + height, (top + bottom + height) / 2), left + BAR_WIDTH];
  pen.fillStyle = gradientOf(pen, scale, [0, foot], [0, foot - height]);
  pen.fillRect(left, foot - height, BAR_WIDTH, height);
  let widest = 0;
  for (const { value, label } of barTicks(scale, height / 55)) {
    const y = foot - value * height;
    drawTick(pen, [edge, y], [edge + 3, y]);
    write(pen, label, [edge + 6, y]);
    widest = Math.max(widest, pen.measureText(label).width);
  }
  writeUpward(pen, scale.label, [edge + widest + 20, foot - height / 2], INK);
}

function drawLevelBar(pen: Pen, scale: ColourScale, left: number, right: number, top: number): void {
  const edge = top + BAR_WIDTH;
  pen.fillStyle = gradientOf(pen, scale, [left, 0], [right, 0]);
  pen.fillRect(left, top, right - left, BAR_WIDTH);
  for (const { value, label } of barTicks(scale, (right - left) / 80)) {
    const x = left + value * (right - left);
    drawTick(pen, [x, edge], [x, edge + 3]);
    write(pen, label, [x, edge + 12], "center");
  }
  write(pen, scale.label, [(left + right) / 2, edge + 30], "center", INK);
}
