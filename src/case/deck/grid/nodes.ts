import type { Mesh } from "../../../mesh/mesh.ts";
import type { CornerPoints } from "./corner-points.ts";

/** The corners in VTK's order, for right-handed and left-handed i, j, k. */
const RIGHT_HANDED = [0, 1, 3, 2, 4, 5, 7, 6];
const LEFT_HANDED = [4, 5, 7, 6, 0, 1, 3, 2];

/** The four cells round a pillar have at most this many corners on it in one layer. */
const RECENT = 8;

/** The corners of `cells` as nodes. Neighbours in a column or layer share those that coincide. */
export function cornerNodes(
  grid: CornerPoints,
  cells: Int32Array,
  handedness: number,
): Pick<Mesh, "points" | "cellNodes" | "cellNodeStart"> {
  const { dimensions, depths, cornerOffsets } = grid;
  const order = handedness > 0 ? RIGHT_HANDED : LEFT_HANDED;
  const cellNodes = new Int32Array(8 * cells.length);
  // Per pillar, a chain of its nodes from the newest back.
  const newest = new Int32Array((dimensions[0] + 1) * (dimensions[1] + 1)).fill(-1);
  const previous = new Int32Array(cellNodes.length);
  const nodeDepth = new Float64Array(cellNodes.length);
  let count = 0;
  for (let c = 0; c < cells.length; c++) {
    const first = grid.firstCorner(cells[c]);
    for (let n = 0; n < 8; n++) {
      const pillar = grid.pillarOf(cells[c], order[n]);
      const depth = depths[first + cornerOffsets[order[n]]];
      let node = newest[pillar];
      for (let tried = 1; node >= 0 && nodeDepth[node] !== depth; tried++) node = tried < RECENT ? previous[node] : -1;
      if (node < 0) {
        node = count++;
        nodeDepth[node] = depth;
        previous[node] = newest[pillar];
        newest[pillar] = node;
      }
      cellNodes[8 * c + n] = node;
    }
  }
  const points = new Float64Array(3 * count);
  newest.forEach((last, pillar) => {
    for (let node = last; node >= 0; node = previous[node]) grid.placePoint(points, 3 * node, pillar, nodeDepth[node]);
  });
  return { points, cellNodes, cellNodeStart: new Int32Array(cells.length + 1).map((_, cell) => 8 * cell) };
}
