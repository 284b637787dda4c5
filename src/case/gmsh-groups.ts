import { type MshContent, physicalKey } from "../formats/msh-content.ts";
import { Facet } from "../mesh/facet.ts";
import type { Group, Vector3 } from "../mesh/mesh.ts";
import { cornerCount, SHAPE_TABLES } from "../mesh/shapes.ts";
import type { Tiling } from "../mesh/unstructured.ts";

/** A file's elements, with their corners as nodes of the mesh. */
export interface Elements {
  readonly content: MshContent;
  readonly corners: Int32Array;
  /** Those of the mesh, followed by the ones that no cell uses. */
  readonly points: Float64Array;
  /** Per element of the highest dimension, its cell. */
  readonly cellOf: Int32Array;
}

interface Members {
  readonly cells: number[];
  readonly faces: number[];
  others?: { count: number; measure: number };
  detachedAt?: Vector3;
}

/** The physical groups, by their names or else by their numbers. */
export function gmshGroups(
  { content, corners, points, cellOf }: Elements,
  { mesh, faces }: Tiling,
): Map<string, Group> {
  const groups = new Map<string, Members>();
  const byNumber = new Map<number, Members>();
  const groupOf = (dimension: number, tag: number): Members => {
    let group = byNumber.get(4 * tag + dimension);
    if (group) return group;
    const name = content.names.get(physicalKey(dimension, tag)) ?? String(tag);
    group = groups.get(name) ?? { cells: [], faces: [] };
    groups.set(name, group);
    byNumber.set(4 * tag + dimension, group);
    return group;
  };

  const facet = new Facet(points);
  let end = 0;
  content.shapes.forEach((shape, element) => {
    const start = end;
    end += cornerCount(shape);
    const { dimension } = SHAPE_TABLES[shape];
    for (const tag of content.physicals[element]) {
      const group = groupOf(dimension, tag);
      const face = dimension === mesh.dimension - 1 ? faces.find(corners, start, end) : -1;
      if (dimension === mesh.dimension) group.cells.push(cellOf[element]);
      else if (face >= 0) group.faces.push(face);
      else {
        facet.select(corners, start, [0, 1, 2, 3].slice(0, end - start));
        facet.measure();
        group.others ??= { count: 0, measure: 0 };
        group.others.count++;
        group.others.measure += measureOf(facet, points);
        const [x, y, z] = facet.centroid;
        if (dimension === mesh.dimension - 1) group.detachedAt ??= [x, y, z];
      }
    }
  });
  const distinct = (list: number[]): Int32Array =>
    Int32Array.from(list)
      .sort()
      .filter((member, k, sorted) => k === 0 || member !== sorted[k - 1]);
  return new Map(
    Array.from(groups, ([name, group]) => [
      name,
      { ...group, cells: distinct(group.cells), faces: distinct(group.faces) },
    ]),
  );
}

/** The area or length, and 0 for a point. */
function measureOf({ size, nodes, normal }: Facet, points: Float64Array): number {
  if (size > 2) return Math.hypot(...normal);
  return Math.hypot(...[0, 1, 2].map((d) => points[3 * nodes[size - 1] + d] - points[3 * nodes[0] + d]));
}
