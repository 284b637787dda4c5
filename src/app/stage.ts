import { FONT, INK } from "../plot/svg.ts";
import { byId, savePng } from "./dom.ts";
import { drawKey, roomBesideKey } from "./pictures/key.ts";
import { type Paint, type Pen, type Picked, type Picture, type Point, trace, write } from "./pictures/picture.ts";

const ARROWS: Readonly<Record<string, Point>> = {
  ArrowLeft: [-1, 0],
  ArrowRight: [1, 0],
  ArrowUp: [0, -1],
  ArrowDown: [0, 1],
};
const ZOOMS: Readonly<Record<string, number>> = { "+": 1.25, "=": 1.25, "-": 0.8 };

/** The canvas on which a picture is drawn, and the pointer and keys that move and probe it. */
export class Stage {
  private readonly canvas = byId<HTMLCanvasElement>("picture");
  private shown?: { picture: Picture; paint: Paint; title: string };
  /** The cell that the probe stays on, once a click or a key has put it there. */
  private pinned?: Picked;
  private requested = false;

  constructor(private readonly onProbe: (picked: Picked | undefined) => void) {
    const { canvas } = this;
    let dragged = 0;
    canvas.onpointerdown = ({ pointerId }) => {
      dragged = 0;
      canvas.setPointerCapture(pointerId);
    };
    canvas.onpointermove = ({ buttons, movementX, movementY, offsetX, offsetY, shiftKey }) => {
      if (buttons === 0) return this.onProbe(this.pinned ?? this.shown?.picture.pick([offsetX, offsetY]));
      dragged += Math.hypot(movementX, movementY);
      this.change((picture) => picture.drag([movementX, movementY], shiftKey || buttons !== 1));
    };
    canvas.onclick = ({ offsetX, offsetY }) => {
      if (dragged < 3) this.pin(this.shown?.picture.pick([offsetX, offsetY]));
    };
    canvas.onpointerleave = () => this.onProbe(this.pinned);
    canvas.oncontextmenu = (event) => event.preventDefault();
    canvas.onwheel = (event) => {
      event.preventDefault();
      this.change((picture) => picture.zoom(Math.exp(-event.deltaY / 500), [event.offsetX, event.offsetY]));
    };
    canvas.onkeydown = (event) => this.press(event);
    byId("reset").onclick = () => this.change((picture) => picture.reset());
  }

  /** Forgets the picture and the probe, whose cell may not be in the next model. */
  clear(): void {
    [this.shown, this.pinned] = [undefined, undefined];
  }

  show(picture: Picture, paint: Paint, title: string): void {
    this.shown = { picture, paint, title };
    this.draw(devicePixelRatio);
  }

  /** At twice the size on screen, and without the probe. */
  save(name: string): void {
    this.draw(Math.max(2, devicePixelRatio), false);
    savePng(name, this.canvas);
    this.draw(devicePixelRatio);
  }

  private press(event: KeyboardEvent): void {
    const { key, shiftKey, ctrlKey, metaKey, altKey } = event;
    const at = this.marker ?? ([0.43 * this.canvas.clientWidth, this.canvas.clientHeight / 2] as const);
    if (ctrlKey || metaKey || altKey) return;
    const [dx, dy] = ARROWS[key] ?? [];
    if (key in ARROWS && shiftKey) this.change((picture) => picture.drag([-24 * dx, -24 * dy], false));
    else if (key in ARROWS) this.pin(this.neighbour(at, [dx, dy]));
    else if (key in ZOOMS) this.change((picture) => picture.zoom(ZOOMS[key], at));
    else if (key === "0") this.change((picture) => picture.reset());
    else if (key === "Escape") this.pin(undefined);
    else return;
    event.preventDefault();
  }

  private get marker(): Point | undefined {
    return this.pinned && this.shown?.picture.locate(this.pinned);
  }

  /** The first other cell in a direction. At the edge, the probe stays. */
  private neighbour([x, y]: Point, [dx, dy]: Point): Picked | undefined {
    const { pinned, shown } = this;
    for (let reach = 1; reach < this.canvas.clientWidth; reach = Math.ceil(1.2 * reach)) {
      const met = shown?.picture.pick([x + reach * dx, y + reach * dy]);
      if (met && (met.cell !== pinned?.cell || met.part !== pinned.part)) return met;
    }
    return pinned;
  }

  private pin(picked: Picked | undefined): void {
    this.pinned = picked;
    this.draw(devicePixelRatio);
  }

  private change(action: (picture: Picture) => void): void {
    if (this.shown) action(this.shown.picture);
    if (this.requested) return;
    this.requested = true;
    requestAnimationFrame(() => {
      this.requested = false;
      this.draw(devicePixelRatio);
    });
  }

  private draw(density: number, withProbe = true): void {
    const { canvas, shown } = this;
    const { clientWidth: width, clientHeight: height } = canvas;
    if (!shown || width === 0) return;
    Object.assign(canvas, { width: Math.round(density * width), height: Math.round(density * height) });
    const pen = canvas.getContext("2d") as Pen;
    pen.scale(density, density);
    Object.assign(pen, { fillStyle: "#fff" }).fillRect(0, 0, width, height);
    const filled = shown.picture.draw(
      pen,
      { left: 10, top: 48, ...roomBesideKey(pen, shown.paint.scale) },
      shown.paint,
    );
    drawKey(pen, shown.paint.scale, filled);
    Object.assign(pen, { font: `600 14px ${FONT}`, fillStyle: INK, textAlign: "left", textBaseline: "middle" });
    const titleWidth = pen.measureText(shown.title).width;
    const left = Math.max(10, Math.min(filled.left, width - titleWidth - 10));
    pen.fillText(shown.title, left, filled.top - (shown.picture.caption ? 31 : 17), width - 20);
    write(pen, shown.picture.caption, [left, filled.top - 13]);
    const { marker } = this;
    if (marker && withProbe) {
      const arms = Object.values(ARROWS).map(([dx, dy]) =>
        [4, 11].map((r): Point => [marker[0] + r * dx, marker[1] + r * dy]),
      );
      trace(pen, arms, [INK, 3.5], ["#fff", 1.5]);
    }
    this.onProbe(this.pinned);
  }
}
