// Faults of a mesh that do not stop a run, but that its maker hardly intended.
import { counted } from "../diagnostics/wording.ts";
import { sweepCells } from "../mesh/adjacency.ts";
import { coordinateTolerance, type Mesh, meshBounds, OUTSIDE } from "../mesh/mesh.ts";
import { detachedWords, pointWords } from "./mesh-words.ts";

type Namer = (cell: number) => string;

const MERGE = "If they should be joined, merge them in Gmsh with BooleanFragments or Coherence.";

export function meshDoubts(mesh: Mesh, nameOf: Namer): string[] {
  const cellWords = (cell: number): string =>
    `${nameOf(cell)}, at ${pointWords(mesh.cellCentroid.subarray(3 * cell), mesh.dimension)}`;
  const detached = Array.from(mesh.groups).flatMap(([name, { detachedAt }]) =>
    detachedAt ? [detachedWords(mesh, name, detachedAt)] : [],
  );
  return [...separateParts(mesh, cellWords), ...seams(mesh), ...concaveCells(mesh, cellWords), ...detached];
}

function separateParts(mesh: Mesh, cellWords: Namer): string[] {
  const { order, parts } = sweepCells(mesh);
  if (parts.length === 1) return [];
  const size = (parts[2] ?? order.length) - parts[1];
  return [
    `the mesh has ${parts.length} disconnected parts, and nothing flows between them. The second has ` +
      `${counted(size, "cell")} and holds ${cellWords(order[parts[1]])}. ${MERGE}`,
  ];
}

/** Boundary faces that coincide, as where surfaces touch but have nodes of their own. */
function seams(mesh: Mesh): string[] {
  const spacing = 1e3 * Math.max(...coordinateTolerance(meshBounds(mesh)));
  const met = new Set<string>();
  const twins: number[] = [];
  for (let face = 0; face < mesh.faceCount; face++) {
    if (mesh.faceCells[2 * face + 1] !== OUTSIDE) continue;
    const key = [0, 1, 2].map((d) => Math.round(mesh.faceCentroid[3 * face + d] / spacing)).join();
    if (met.has(key)) twins.push(face);
    met.add(key);
  }
  if (twins.length === 0) return [];
  const place = pointWords(mesh.faceCentroid.subarray(3 * twins[0]), mesh.dimension);
  return [
    `cells touch without sharing nodes at ${counted(twins.length, "face")}, first at ${place}. That is a wall. ${MERGE}`,
  ];
}

function concaveCells({ faceCells, faceNormal, faceCentroid, cellCentroid }: Mesh, cellWords: Namer): string[] {
  const concave = new Set<number>();
  faceCells.forEach((cell, half) => {
    if (cell === OUTSIDE) return;
    const face = half >> 1;
    let distance = 0;
    for (let d = 0; d < 3; d++)
      distance += faceNormal[3 * face + d] * (faceCentroid[3 * face + d] - cellCentroid[3 * cell + d]);
    if ((half % 2 === 0 ? distance : -distance) <= 0) concave.add(cell);
  });
  const [first] = concave;
  if (concave.size === 0) return [];
  return [
    `the centre lies outside one of its own faces in ${counted(concave.size, "twisted or concave cell")}, ` +
      `first in ${cellWords(first)}. Fluxes there are inaccurate.`,
  ];
}
