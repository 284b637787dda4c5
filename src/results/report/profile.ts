import { rangeOf } from "../../plot/axis.ts";
import type { Chart, Landmark, Line } from "../../plot/chart.ts";
import { cellCentre, cellRange, type Extent, lineAxis } from "../../plot/extent.ts";
import type { Body } from "../../plot/section.ts";
import { fieldScale } from "./quantities.ts";
import type { Reference } from "./reference.ts";
import type { Scene } from "./scene.ts";
import { inUnit, lengthUnit, type Unit } from "./units.ts";

/** Draws the fields of a mesh that is a single row of cells as curves. */
export class Profile {
  /** The cells in order along the axis, and their centres. */
  readonly cells: Int32Array;
  readonly x: Float64Array;

  constructor(
    private readonly body: Body,
    private readonly extent: Extent,
  ) {
    const { geometry } = body;
    const centres = Float64Array.from(geometry.cellShape, (_, cell) => cellCentre(geometry, cell, extent.spread[0]));
    this.cells = Int32Array.from(centres.keys()).sort((p, q) => centres[p] - centres[q]);
    this.x = Float64Array.from(this.cells, (cell) => centres[cell]);
  }

  /** Each curve has one value per cell, in the mesh's order. */
  chart(
    field: string,
    curves: readonly { name: string; values: ArrayLike<number> }[],
    scene: Scene,
    reference?: Reference,
    unit?: Unit,
  ): Chart {
    const axis = lineAxis(this.extent) ?? "";
    const { label, per = 1, log, names } = fieldScale(field, rangeOf(curves.map(({ values }) => values)), scene, unit);
    const along = (value: (cell: number) => number): Float64Array => Float64Array.from(this.cells, value);
    const lines: Line[] = names
      ? names.map((name, rock) => ({
          name,
          x: this.x,
          y: along((cell) => (curves[0].values[cell] === rock ? rock + 1 : NaN)),
        }))
      : curves.map(({ name, values }) => ({ name, x: this.x, y: along((cell) => values[cell] / per) }));
    const [x, y] = [axis, field].map((name) => (reference?.against === axis ? reference.table.get(name) : undefined));
    if (x && y)
      lines.push({
        name: "reference",
        x: inUnit(x, lengthUnit(scene).size),
        y: inUnit(y, per),
        colour: 7,
        style: "points",
      });
    return {
      title: label,
      x: { label: `${axis} (${this.body.unit})`, range: this.extent.ranges[this.extent.spread[0]] },
      y: names
        ? { label: "Rock number", range: [0, names.length + 1] }
        : { label, log, range: field === "saturation" ? [0, 1] : undefined },
      lines,
      landmarks: this.landmarks(scene),
    };
  }

  /** Wells, fractures across the row, and interfaces, each of which is named after the rock that follows. */
  private landmarks({ rocks }: Scene): Landmark[] {
    const { geometry, rockOf = [], fractures, wells = [] } = this.body;
    const [axis] = this.extent.spread;
    const marks: Landmark[] = wells.map(({ name, path }) => ({ x: path[0][axis], name }));
    for (let k = 0; fractures && k < fractures.cellShape.length; k++) {
      const [from, to] = cellRange(fractures, k, axis);
      if (from === to) marks.push({ x: from, name: "fracture" });
    }
    this.cells.forEach((cell, k) => {
      if (k === 0 || rockOf[cell] === rockOf[this.cells[k - 1]]) return;
      marks.push({ x: cellRange(geometry, cell, axis)[0], name: rocks[rockOf[cell]].name, dashed: true });
    });
    return marks.sort((p, q) => p.x - q.x);
  }
}
