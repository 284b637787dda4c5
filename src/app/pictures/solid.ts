import * as three from "three";
import { figure } from "../../diagnostics/wording.ts";
import { AXIS_NAMES, type Extent } from "../../plot/extent.ts";
import { rockOutlines, skin } from "../../plot/outlines.ts";
import { cut, flatCells, type Plane, type Polygons } from "../../plot/polygons.ts";
import type { Body } from "../../plot/section.ts";
import { type Box, INK } from "../../plot/svg.ts";
import { drawWells, type Paint, type Pen, type Picked, type Picture, type Point, write } from "./picture.ts";
import { linesOf, Surface } from "./surface.ts";

/** The whole mesh with the planes cutting parts away, the planes alone, or only some cells. */
export type Showing =
  | { readonly mode: "block" | "slices"; readonly planes: readonly Plane[] }
  | { readonly mode: "swept"; readonly keep: (cell: number) => boolean };

/** A flatter model is stretched upward to this share of its width. */
const LEAST_HEIGHT = 0.25;
const START = { around: -2.15, above: 0.45, distance: 2.1 };
const RADIANS_PER_PIXEL = 0.007;

// A page may hold only a few WebGL contexts, so every picture uses this one.
let shared: three.WebGLRenderer | undefined;

function renderer(): three.WebGLRenderer {
  try {
    shared ??= new three.WebGLRenderer({ antialias: true, alpha: true });
  } catch {
    throw new Error("3D views need WebGL 2, which this browser does not offer. Choose a map instead.");
  }
  // Colours are already those of the screen, and must pass through unchanged.
  return Object.assign(shared, { outputColorSpace: three.LinearSRGBColorSpace, localClippingEnabled: true });
}

export class SolidPicture implements Picture {
  readonly caption: string;
  private readonly camera = new three.PerspectiveCamera(30, 1, 0.02, 50);
  private readonly centre: three.Vector3;
  private readonly stretch: three.Vector3;
  private readonly target = new three.Vector3();
  private orbit = { ...START };
  private box: Box = { left: 0, top: 0, right: 1, bottom: 1 };
  private outside?: Polygons;
  private surfaces: Surface[] = [];
  private lines: ReturnType<typeof linesOf>[] = [];
  private interfaces: ReturnType<typeof linesOf>[] = [];

  constructor(
    private readonly body: Body,
    private readonly extent: Extent,
  ) {
    const [x, y, z] = extent.ranges.map(([low, high]) => high - low);
    const upward = Math.max(1, Math.floor((LEAST_HEIGHT * Math.max(x, y)) / z));
    this.caption = upward > 1 ? `z stretched ${upward} times` : "";
    this.centre = new three.Vector3(...extent.ranges.map(([low, high]) => (low + high) / 2));
    this.stretch = new three.Vector3(1, 1, upward).divideScalar(Math.hypot(x, y, upward * z));
    this.camera.up.set(0, 0, 1);
  }

  show(showing: Showing): void {
    this.clear();
    const { geometry, fractures } = this.body;
    const planes = showing.mode === "swept" ? [] : showing.planes;
    // What is cut away lies towards the camera's first position.
    const halves = (showing.mode === "block" ? planes : []).map(({ axis, at }) => {
      const normal = new three.Vector3().setComponent(axis, axis === 2 ? -1 : 1);
      return new three.Plane().setFromNormalAndCoplanarPoint(normal, this.toScene([at, at, at], 0));
    });
    if (showing.mode === "swept") this.addCells(skin(geometry, showing.keep), []);
    if (showing.mode === "block") this.addCells((this.outside ??= skin(geometry)), halves);
    planes.forEach((plane, k) => {
      const others = halves.filter((_, own) => own !== k);
      this.addCells(cut(geometry, plane), others);
      if (fractures) this.lines.push(this.linesAlong(cut(fractures, plane), 0xffffff, others));
    });
    if (fractures) {
      const sheets = flatCells(fractures);
      this.surfaces.push(new Surface(sheets, "fractures", this.toScene, halves));
      this.lines.push(this.linesAlong(rockOutlines(sheets, new Uint8Array(sheets.cell.length)), 0xffffff, halves));
    }
    const ends = [0, 1, 2].flatMap((axis) => this.edgesAlong(axis).flat());
    this.lines.push(linesOf(ends, 0xaab2bd));
  }

  /** Frees what the graphics card holds. */
  clear(): void {
    for (const { geometry, material } of [...this.surfaces, ...this.lines, ...this.interfaces]) {
      geometry.dispose();
      material.dispose();
    }
    [this.surfaces, this.lines, this.interfaces] = [[], [], []];
  }

  draw(pen: Pen, box: Box, paint: Paint): Box {
    this.box = box;
    const [width, height] = [box.right - box.left, box.bottom - box.top];
    const { camera } = this;
    // The lens is such that the box fills the picture from the first position.
    Object.assign(camera, { aspect: width / height, zoom: 1 }).updateProjectionMatrix();
    this.aim(START, new three.Vector3());
    const corners = this.edgesAlong(0)
      .flat()
      .map((corner) => corner.project(camera));
    camera.zoom = 1 / Math.max(...corners.flatMap(({ x, y }) => [Math.abs(x) / 0.8, Math.abs(y) / 0.88]));
    camera.updateProjectionMatrix();
    this.aim(this.orbit, this.target);
    for (const surface of this.surfaces) surface.paint(paint);
    const gl = renderer();
    gl.setDrawingBufferSize(width, height, pen.getTransform().a);
    gl.render(
      new three.Scene().add(...this.surfaces, ...this.lines, ...(paint.interfaces ? this.interfaces : [])),
      camera,
    );
    pen.drawImage(gl.domElement, box.left, box.top, width, height);

    for (const axis of [0, 1, 2]) this.labelAxis(pen, axis);
    const wells = (this.body.wells ?? []).map(({ name, path }) => {
      const head = [path[0][0], path[0][1], this.extent.ranges[2][1]];
      return { name, track: [head, ...path].map((point) => this.onScreen(this.toScene(point, 0))) };
    });
    drawWells(pen, wells, box);
    return box;
  }

  /** The middle of the cell's face that is nearest the camera. */
  locate(picked: Picked): Point | undefined {
    const { position } = this.camera;
    const [nearest] = this.surfaces
      .flatMap((surface) => surface.middlesOf(picked))
      .sort((p, q) => p.distanceTo(position) - q.distanceTo(position));
    return nearest && this.onScreen(nearest);
  }

  pick([x, y]: Point): Picked | undefined {
    const { left, top, right, bottom } = this.box;
    const ray = new three.Raycaster();
    ray.setFromCamera(
      new three.Vector2((2 * (x - left)) / (right - left) - 1, 1 - (2 * (y - top)) / (bottom - top)),
      this.camera,
    );
    return ray
      .intersectObjects<Surface>(this.surfaces)
      .map((hit) => hit.object.picked(hit))
      .find((picked) => picked);
  }

  drag([dx, dy]: Point, sideways: boolean): void {
    const { orbit, camera, box } = this;
    if (sideways) {
      const perPixel = camera.getViewSize(orbit.distance, new three.Vector2()).y / (box.bottom - box.top);
      this.target.add(new three.Vector3(-dx, dy, 0).multiplyScalar(perPixel).applyQuaternion(camera.quaternion));
      return;
    }
    orbit.around -= RADIANS_PER_PIXEL * dx;
    orbit.above = three.MathUtils.clamp(orbit.above + RADIANS_PER_PIXEL * dy, -1.55, 1.55);
  }

  zoom(factor: number): void {
    this.orbit.distance = three.MathUtils.clamp(this.orbit.distance / factor, 0.1, 10);
  }

  reset(): void {
    this.orbit = { ...START };
    this.target.set(0, 0, 0);
  }

  private readonly toScene = (corners: ArrayLike<number>, corner: number): three.Vector3 =>
    new three.Vector3()
      .fromArray(corners, 3 * corner)
      .sub(this.centre)
      .multiply(this.stretch);

  private aim({ around, above, distance }: typeof START, target: three.Vector3): void {
    const { camera } = this;
    camera.position.set(Math.cos(above) * Math.cos(around), Math.cos(above) * Math.sin(around), Math.sin(above));
    camera.position.multiplyScalar(distance).add(target);
    camera.lookAt(target);
    camera.updateMatrixWorld();
  }

  private onScreen(point: three.Vector3): Point {
    const { left, top, right, bottom } = this.box;
    const { x, y } = point.clone().project(this.camera);
    return [left + ((x + 1) * (right - left)) / 2, top + ((1 - y) * (bottom - top)) / 2];
  }

  private addCells(polygons: Polygons, halves: three.Plane[]): void {
    const { rockOf } = this.body;
    this.surfaces.push(new Surface(polygons, "cells", this.toScene, halves));
    if (rockOf) this.interfaces.push(this.linesAlong(rockOutlines(polygons, rockOf), 0xffffff, halves));
  }

  private linesAlong({ start, corners }: Polygons, colour: number, halves: three.Plane[]): ReturnType<typeof linesOf> {
    const ends = start
      .slice(0, -1)
      .flatMap((first) => [this.toScene(corners, first), this.toScene(corners, first + 1)]);
    return linesOf(ends, colour, halves);
  }

  /** The four edges of the bounding box along an axis, each from its low end to its high one. */
  private edgesAlong(axis: number): three.Vector3[][] {
    return [0, 1, 2, 3].map((edge) =>
      [0, 1].map((end) => {
        const sides = [end, edge & 1, edge >> 1];
        return this.toScene(
          this.extent.ranges.map((range, own) => range[sides[(own + 3 - axis) % 3]]),
          0,
        );
      }),
    );
  }

  /** On the lowest edge in the picture, or for z the leftmost. */
  private labelAxis(pen: Pen, axis: number): void {
    const outward = ([from, to]: Point[]): number => (axis === 2 ? -from[0] - to[0] : from[1] + to[1]);
    const edges = this.edgesAlong(axis).map((edge) => edge.map((end) => this.onScreen(end)));
    const [from, to] = edges.sort((p, q) => outward(q) - outward(p))[0];
    const length = Math.hypot(to[0] - from[0], to[1] - from[1]);
    const centre = this.onScreen(new three.Vector3());
    const normal = [(from[1] - to[1]) / length, (to[0] - from[0]) / length];
    const side = Math.sign(normal[0] * (from[0] - centre[0]) + normal[1] * (from[1] - centre[1]));
    const align = Math.abs(normal[0]) < 0.3 ? "center" : side * normal[0] < 0 ? "right" : "left";
    const put = (text: string, share: number, colour?: string): void => {
      const [x, y] = [0, 1].map((d) => from[d] + share * (to[d] - from[d]) + 12 * side * normal[d]);
      const isCut = align === "right" && x >= 0 && x < pen.measureText(text).width + 2;
      write(pen, text, [isCut ? 2 : x, y], isCut ? "left" : align, colour);
    };
    put(`${AXIS_NAMES[axis]} (${this.body.unit})`, 0.5, INK);
    if (length > 60)
      this.extent.ranges[axis].forEach((value, end) => put(figure(value, 7), Math.abs(end - 12 / length)));
  }
}
