import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { boxMesh, equalEdges } from "../../src/mesh/box.ts";
import { Shape } from "../../src/mesh/mesh.ts";
import { SHAPE_TABLES } from "../../src/mesh/shapes.ts";
import { simplexMesh } from "../../src/mesh/simplex.ts";
import { scratch } from "./runs.ts";

const GMSH_TYPES = { 1: 15, 3: 1, 5: 2, 9: 3, 10: 4, 12: 5, 13: 6, 14: 7 };

/** An MSH 2.2 file. An element is [shape, its nodes counted from 0, its physical tag]. */
export function mshText(points, elements, names = []) {
  const section = (name, rows) => `$${name}\n${[rows.length, ...rows].join("\n")}\n$End${name}\n`;
  const nodeRows = points.map(([x, y = 0, z = 0], k) => `${k + 1} ${x} ${y} ${z}`);
  const elementRows = elements.map(([shape, nodes, tag = 0], k) =>
    [k + 1, GMSH_TYPES[shape], 2, tag, 1, ...nodes.map((n) => n + 1)].join(" "),
  );
  const sections = [section("PhysicalNames", names), section("Nodes", nodeRows), section("Elements", elementRows)];
  return `$MeshFormat\n2.2 0 8\n$EndMeshFormat\n${sections.join("")}`;
}

export function saved(content, name = "mesh.msh") {
  const file = join(scratch(), name);
  writeFileSync(file, content);
  return file;
}

/** The unit square or cube as points and elements of one shape, with `cells` boxes along each axis. */
export function unitGrid(shape, cells) {
  const boxes = boxMesh(cells.map((count) => equalEdges(1, count)));
  const mesh = shape === Shape.triangle || shape === Shape.tetrahedron ? simplexMesh(boxes) : boxes;
  const points = Array.from({ length: mesh.points.length / 3 }, (_, k) => [
    ...mesh.points.subarray(3 * k, 3 * k + cells.length),
  ]);
  const elements = Array.from(mesh.cellShape).flatMap((_, cell) => {
    const nodes = [...mesh.cellNodes.subarray(mesh.cellNodeStart[cell], mesh.cellNodeStart[cell + 1])];
    const picked = (corners) => corners.map((corner) => nodes[corner]);
    if (shape === Shape.prism) return [picked([0, 1, 2, 4, 5, 6]), picked([0, 2, 3, 4, 6, 7])];
    if (shape !== Shape.pyramid) return [nodes];
    const apex = points.push([...mesh.cellCentroid.subarray(3 * cell, 3 * cell + 3)]) - 1;
    return SHAPE_TABLES[Shape.hexahedron].faces.map((base) => [...picked(base), apex]);
  });
  return { points, elements: elements.map((nodes) => [shape, nodes]) };
}

/**
 * A file of `unitGrid` with its points moved irregularly, by up to `share` of a box, but not off the sides. The cells
 * stay as distorted under refinement. Shapes with quadrilateral faces are only distorted in x and y, to keep those flat.
 */
export function distortedMesh(shape, cells, share = 0.2) {
  const { points, elements } = unitGrid(shape, cells);
  const extruded = cells.length === 3 && shape !== Shape.tetrahedron;
  const moved = points.map((point) => {
    const seed = point
      .slice(0, extruded ? 2 : 3)
      .reduce((sum, own, d) => sum + own * cells[d] * [12.9898, 78.233, 37.719][d], 0);
    return point.map((own, d) =>
      own === 0 || own === 1 || (extruded && d === 2)
        ? own
        : own + (share / cells[d]) * Math.sin(43758.5 * Math.sin(seed + d)),
    );
  });
  return saved(mshText(moved, elements));
}

export const centroids = ({ cellCentroid, cellCount }) =>
  Array.from({ length: cellCount }, (_, cell) => [...cellCentroid.subarray(3 * cell, 3 * cell + 3)]);

/** The volume-weighted mean of |value − exact(centroid)|. */
export function meanError(mesh, values, exact) {
  const errors = centroids(mesh).map((centre, cell) => mesh.cellVolume[cell] * Math.abs(values[cell] - exact(centre)));
  return errors.reduce((sum, error) => sum + error) / mesh.cellVolume.reduce((sum, volume) => sum + volume);
}
