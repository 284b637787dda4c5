import { type Mesh, Shape } from "./mesh.ts";
import { tile } from "./unstructured.ts";

/** The corners of a box's simplices, which all hold the diagonal from its lowest corner to its highest. */
const TRIANGLES = [0, 1, 2, 0, 2, 3];
const TETRAHEDRA = [0, 1, 2, 6, 0, 2, 3, 6, 0, 3, 7, 6, 0, 7, 4, 6, 0, 4, 5, 6, 0, 5, 1, 6];

/** How many simplices a box is cut into, by its dimension. */
export const SIMPLICES_PER_BOX: readonly number[] = [1, 1, 2, 6];

/** Cuts each box into triangles or tetrahedra, numbered box by box. */
export function simplexMesh(boxes: Mesh): Mesh {
  const { dimension, points } = boxes;
  if (dimension === 1) return boxes;
  const corners = dimension === 2 ? TRIANGLES : TETRAHEDRA;
  const count = SIMPLICES_PER_BOX[dimension] * boxes.cellCount;
  const cellNodes = new Int32Array(corners.length * boxes.cellCount);
  for (let box = 0, at = 0; box < boxes.cellCount; box++) {
    for (const corner of corners) cellNodes[at++] = boxes.cellNodes[boxes.cellNodeStart[box] + corner];
  }
  return tile(dimension, {
    points,
    cellShape: new Uint8Array(count).fill(dimension === 2 ? Shape.triangle : Shape.tetrahedron),
    cellNodeStart: new Int32Array(count + 1).map((_, cell) => (dimension + 1) * cell),
    cellNodes,
  }).mesh;
}
