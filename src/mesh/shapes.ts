import { Shape } from "./mesh.ts";

export interface ShapeTable {
  readonly dimension: number;
  /** The corners of each face, in the order that makes its normal point outward. */
  readonly faces: readonly (readonly number[])[];
  /** The order of the corners that turns the cell inside out. */
  readonly mirror: readonly number[];
}

const table = (dimension: number, faces: string, mirror: string): ShapeTable => ({
  dimension,
  faces: faces.split(" ").map((face) => Array.from(face, Number)),
  mirror: Array.from(mirror, Number),
});

/** By the number of the shape. Each digit is a corner. */
export const SHAPE_TABLES: Readonly<Record<number, ShapeTable>> = {
  [Shape.point]: table(0, "", "0"),
  [Shape.line]: table(1, "0 1", "10"),
  [Shape.triangle]: table(2, "01 12 20", "021"),
  [Shape.quadrilateral]: table(2, "01 12 23 30", "0321"),
  [Shape.tetrahedron]: table(3, "021 013 123 032", "0213"),
  [Shape.hexahedron]: table(3, "0321 0154 1265 2376 3047 4567", "03214765"),
  [Shape.prism]: table(3, "021 0143 1254 2035 345", "021354"),
  [Shape.pyramid]: table(3, "0321 014 124 234 304", "03214"),
};

export function cornerCount(shape: number): number {
  return SHAPE_TABLES[shape].mirror.length;
}

/** Cells by their corners alone. */
export interface Cells {
  readonly points: Float64Array;
  readonly cellShape: Uint8Array;
  readonly cellNodeStart: Int32Array;
  readonly cellNodes: Int32Array;
}
