import { figure, suggestion } from "../diagnostics/wording.ts";
import { type Bounds, coordinateTolerance, type Mesh, meshBounds, OUTSIDE, type Vector3 } from "../mesh/mesh.ts";
import type { Cursor } from "./origin.ts";
import { type Selector, SIDES, type Where } from "./schema/mesh.ts";

const AXES = ["x", "y", "z"] as const;

type Test = (index: number) => boolean;

/** Finds the cells and faces that a `where` means. */
export class Selection {
  readonly bounds: Bounds;
  readonly tolerance: Vector3;

  /** `rockOf` may still be filling up: a rock can then select from those before it. */
  constructor(
    readonly mesh: Mesh,
    private readonly rockNames: readonly string[],
    private readonly rockOf: Uint16Array,
  ) {
    this.bounds = meshBounds(mesh);
    this.tolerance = coordinateTolerance(this.bounds);
  }

  cells(where: Where, cursor: Cursor): Int32Array {
    return this.select(where, cursor, this.mesh.cellCount, "cell", (selector, at) => [
      ...this.rangeTests(selector, this.mesh.cellCentroid, at),
      ...this.groupTests(selector, "cells", at),
      ...this.rockTests(selector, at),
      ...this.sideTests(selector, at).map((onSide) => this.touching(onSide)),
    ]);
  }

  boundaryFaces(where: Where, cursor: Cursor): Int32Array {
    const { faceCount, faceCells, faceCentroid } = this.mesh;
    return this.select(where, cursor, faceCount, "boundary face", (selector, at) => [
      (face) => faceCells[2 * face + 1] === OUTSIDE,
      ...this.rangeTests(selector, faceCentroid, at),
      ...this.groupTests(selector, "faces", at),
      ...this.rockTests(selector, at).map((inRock) => (face: number) => inRock(faceCells[2 * face])),
      ...this.sideTests(selector, at),
    ]);
  }

  /** The mesh's extent in words, for messages. */
  get extent(): string {
    const { low, high } = this.bounds;
    const spans = AXES.map((axis, d) => `${axis} from ${figure(low[d], 6)} to ${figure(high[d], 6)} m`);
    return `The mesh spans ${spans.slice(0, this.mesh.dimension).join(", ")}.`;
  }

  private select(
    where: Where,
    cursor: Cursor,
    count: number,
    noun: string,
    testsOf: (selector: Selector, cursor: Cursor) => Test[],
  ): Int32Array {
    const chosen = new Uint8Array(count);
    (Array.isArray(where) ? where : [where ?? {}]).forEach((selector, k) => {
      const at = Array.isArray(where) ? cursor.at("where", k) : cursor.at("where");
      const tests = testsOf(selector, at);
      let any = false;
      for (let i = 0; i < count; i++) {
        let passed = 0;
        while (passed < tests.length && tests[passed](i)) passed++;
        if (passed < tests.length) continue;
        chosen[i] = 1;
        any = true;
      }
      if (!any) throw at.error(`this selects no ${noun}; ranges apply to centres. ${this.extent}`);
    });
    const indices = new Int32Array(chosen.reduce((sum, flag) => sum + flag, 0));
    for (let i = 0, k = 0; i < count; i++) if (chosen[i]) indices[k++] = i;
    return indices;
  }

  private requireAxis(axis: number, cursor: Cursor): void {
    if (axis >= this.mesh.dimension) throw cursor.error(`a ${this.mesh.dimension}D mesh has no ${AXES[axis]} axis`);
  }

  private within(centres: Float64Array, axis: number, low: number, high: number): Test {
    const slack = this.tolerance[axis];
    return (i) => centres[3 * i + axis] >= low - slack && centres[3 * i + axis] <= high + slack;
  }

  private rangeTests(selector: Selector, centres: Float64Array, cursor: Cursor): Test[] {
    return AXES.flatMap((name, axis) => {
      const range = selector[name];
      if (range === undefined) return [];
      this.requireAxis(axis, cursor.at(name));
      const [low, high] = typeof range === "number" ? [range, range] : range;
      if (low > high) throw cursor.at(name).error(`a range is [low, high]; write [${high}, ${low}]`);
      return [this.within(centres, axis, low, high)];
    });
  }

  private sideTests({ side }: Selector, cursor: Cursor): Test[] {
    if (side === undefined) return [];
    const axis = SIDES.indexOf(side) >> 1;
    this.requireAxis(axis, cursor.at("side"));
    const plane = (side.endsWith("min") ? this.bounds.low : this.bounds.high)[axis];
    return [this.within(this.mesh.faceCentroid, axis, plane, plane)];
  }

  /** The cells that have a face that passes a test. */
  private touching(test: Test): Test {
    const touches = new Uint8Array(this.mesh.cellCount);
    for (let face = 0; face < this.mesh.faceCount; face++) if (test(face)) touches[this.mesh.faceCells[2 * face]] = 1;
    return (cell) => touches[cell] === 1;
  }

  private groupTests({ group }: Selector, kind: "cells" | "faces", cursor: Cursor): Test[] {
    if (group === undefined) return [];
    const { groups, cellCount, faceCount } = this.mesh;
    const members = groups.get(group)?.[kind];
    if (!members)
      throw cursor.at("group").error(`the mesh has no group "${group}". ${suggestion(group, [...groups.keys()])}`);
    const detachedAt = kind === "faces" && groups.get(group)?.detachedAt;
    if (detachedAt) throw cursor.at("group").error(detachedWords(this.mesh, group, detachedAt));
    if (members.length === 0) throw cursor.at("group").error(`group "${group}" holds no ${kind}`);
    const isMember = new Uint8Array(kind === "cells" ? cellCount : faceCount);
    for (const member of members) isMember[member] = 1;
    return [(i) => isMember[i] === 1];
  }

  private rockTests({ rock }: Selector, cursor: Cursor): Test[] {
    if (rock === undefined) return [];
    const index = this.rockNames.indexOf(rock);
    if (index < 0) throw cursor.at("rock").error(`there is no rock "${rock}". ${suggestion(rock, this.rockNames)}`);
    return [(cell) => this.rockOf[cell] === index];
  }
}

/** "(0.5, 1.5)", for messages. */
export function pointWords(point: ArrayLike<number>, dimension: number): string {
  return `(${Array.from({ length: dimension }, (_, d) => figure(point[d], 6)).join(", ")})`;
}

/** "cell 12, at (0.5, 1.5)", for messages. Cells count from 1 there. */
export function cellWords({ cellCentroid, dimension }: Mesh, cell: number): string {
  return `cell ${cell + 1}, at ${pointWords(cellCentroid.subarray(3 * cell), dimension)}`;
}

export function detachedWords({ dimension }: Mesh, group: string, at: Vector3): string {
  const command = dimension === 3 ? "Surface{…} In Volume{…}" : "Curve{…} In Surface{…}";
  return (
    `group "${group}" is not embedded in the mesh: its element at ${pointWords(at, dimension)} is no face of a cell. ` +
    `Embed it in Gmsh, with ${command} or BooleanFragments.`
  );
}
