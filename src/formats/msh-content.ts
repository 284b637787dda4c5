import { Shape } from "../mesh/mesh.ts";
import { cornerCount } from "../mesh/shapes.ts";
import type { MshScanner } from "./msh-scanner.ts";

/** Per shape, Gmsh's element types and their node counts, the first order first. Corners come before other nodes. */
const TYPES_BY_SHAPE: Readonly<Record<number, Readonly<Record<number, number>>>> = {
  [Shape.point]: { 15: 1 },
  [Shape.line]: { 1: 2, 8: 3, 26: 4, 27: 5, 28: 6 },
  [Shape.triangle]: { 2: 3, 9: 6, 20: 9, 21: 10, 22: 12, 23: 15, 24: 15, 25: 21 },
  [Shape.quadrilateral]: { 3: 4, 10: 9, 16: 8, 36: 16, 37: 25 },
  [Shape.tetrahedron]: { 4: 4, 11: 10, 29: 20, 30: 35, 31: 56 },
  [Shape.hexahedron]: { 5: 8, 12: 27, 17: 20, 92: 64, 93: 125 },
  [Shape.prism]: { 6: 6, 13: 18, 18: 15 },
  [Shape.pyramid]: { 7: 5, 14: 14, 19: 13 },
};

export interface ElementType {
  readonly shape: number;
  readonly nodeCount: number;
}

const ELEMENT_TYPES = new Map(
  Object.entries(TYPES_BY_SHAPE).flatMap(([shape, types]) =>
    Object.entries(types).map(([type, nodeCount]) => [Number(type), { shape: Number(shape), nodeCount }] as const),
  ),
);

export function elementType(scanner: MshScanner, type: number): ElementType {
  const found = ELEMENT_TYPES.get(type);
  if (found) return found;
  throw scanner.error(
    `element type ${type} is not supported. Use lines, triangles, quadrilaterals, tetrahedra, hexahedra, prisms or ` +
      "pyramids of first or second order.",
  );
}

/** What a Gmsh file holds, whichever its version. It grows as the file is read. */
export class MshContent {
  readonly points: number[] = [];
  /** Per element: its tag, its shape and its physical tags. */
  readonly tags: number[] = [];
  readonly shapes: number[] = [];
  readonly physicals: (readonly number[])[] = [];
  /** The corners of all elements, as indices of points. */
  readonly corners: number[] = [];
  /** By `physicalKey`. */
  readonly names = new Map<string, string>();
  hasHighOrder = false;
  /** Format 2.2 writes an element once for each of its groups. */
  repeatsElements = false;
  private readonly nodeOfTag = new Map<number, number>();

  constructor(private readonly scanner: MshScanner) {}

  addNodeTag(tag: number): void {
    if (this.nodeOfTag.has(tag)) throw this.scanner.error(`node ${tag} is defined twice`);
    this.nodeOfTag.set(tag, this.nodeOfTag.size);
  }

  /** Reads the coordinates of the next node whose tag has been added. */
  readPoint(): void {
    this.points.push(this.scanner.real(), this.scanner.real(), this.scanner.real());
  }

  readElement(tag: number, type: ElementType, physicals: readonly number[], nextNodeTag: () => number): void {
    const corners = cornerCount(type.shape);
    for (let k = 0; k < type.nodeCount; k++) {
      const nodeTag = nextNodeTag();
      if (k >= corners) continue;
      const node = this.nodeOfTag.get(nodeTag);
      if (node === undefined)
        throw this.scanner.error(`element ${tag} uses node ${nodeTag}, which $Nodes does not list`);
      this.corners.push(node);
    }
    this.hasHighOrder ||= type.nodeCount > corners;
    this.tags.push(tag);
    this.shapes.push(type.shape);
    this.physicals.push(physicals);
  }
}

/** One tag may name a rock and also a boundary, so tags count only with their dimension. */
export function physicalKey(dimension: number, tag: number): string {
  return `${dimension} ${tag}`;
}
