import { counted } from "../diagnostics/wording.ts";
import { boxMesh, equalEdges } from "../mesh/box.ts";
import type { Mesh, Vector3 } from "../mesh/mesh.ts";
import { MOST_CELLS } from "./limits.ts";
import type { Cursor } from "./origin.ts";
import type { MeshInput } from "./schema/mesh.ts";

export function buildMesh({ box }: MeshInput, cursor: Cursor): Promise<Mesh> {
  return Promise.resolve(boxMesh(boxEdges(box, cursor.at("box"))));
}

function boxEdges({ size, cells, edges }: MeshInput["box"], cursor: Cursor): Float64Array[] {
  const counts = edges?.map(({ length }) => length - 1) ?? cells ?? [];
  const total = counts.reduce((product, count) => product * count, 1);
  if (total > MOST_CELLS) {
    const message = `${counted(total, "cell")} are more than the limit of ${counted(MOST_CELLS, "cell")}`;
    throw cursor.at(edges ? "edges" : "cells").error(message);
  }
  if (edges) {
    if (size || cells) throw cursor.error("give either edges, or size and cells, but not both");
    return edges.map((list, axis) => {
      const fall = list.findIndex((edge, i) => i > 0 && edge <= list[i - 1]);
      if (fall > 0)
        throw cursor.at("edges", axis, fall).error(`edges must rise, but ${list[fall]} follows ${list[fall - 1]}`);
      return Float64Array.from(list);
    });
  }
  if (!size || !cells) throw cursor.error("give size and cells, or edges");
  if (size.length !== cells.length) {
    throw cursor
      .at("cells")
      .error(`has ${cells.length} entries but size has ${size.length}; give one per axis in both`);
  }
  return size.map((length, axis) => equalEdges(length, cells[axis]));
}

/** A point or vector with one entry per dimension of the mesh, filled up with zeros. */
export function meshVector({ dimension }: Mesh, entries: readonly number[], cursor: Cursor): Vector3 {
  if (entries.length !== dimension) {
    throw cursor.error(
      `the mesh is ${dimension}D, so this needs ${counted(dimension, "value")}, not ${entries.length}`,
    );
  }
  return [entries[0], entries[1] ?? 0, entries[2] ?? 0];
}
