import { along, type Mesh, OUTSIDE, type Vector3 } from "./mesh.ts";

/** A cell that a segment passes through, and the share of the segment that lies in it. */
export interface Crossing {
  readonly cell: number;
  readonly share: number;
}

/** The cells along a segment, in order, found by clipping it with every face. Cells are taken to be convex. */
export function cellsAlong(mesh: Mesh, from: Vector3, to: Vector3): Crossing[] {
  const { faceCells, faceNormal, faceCentroid } = mesh;
  const direction: Vector3 = [to[0] - from[0], to[1] - from[1], to[2] - from[2]];
  const enter = new Float64Array(mesh.cellCount);
  const leave = new Float64Array(mesh.cellCount).fill(1);
  const clip = (cell: number, clearance: number, approach: number): void => {
    if (approach > 0) leave[cell] = Math.min(leave[cell], clearance / approach);
    else if (approach < 0) enter[cell] = Math.max(enter[cell], clearance / approach);
    else if (clearance < 0) leave[cell] = -1;
  };
  for (let face = 0; face < mesh.faceCount; face++) {
    let clearance = 0;
    for (let d = 0; d < 3; d++) clearance += faceNormal[3 * face + d] * (faceCentroid[3 * face + d] - from[d]);
    const approach = along(direction, faceNormal, face);
    clip(faceCells[2 * face], clearance, approach);
    if (faceCells[2 * face + 1] !== OUTSIDE) clip(faceCells[2 * face + 1], -clearance, -approach);
  }
  const crossings: Crossing[] = [];
  for (let cell = 0; cell < mesh.cellCount; cell++) {
    if (leave[cell] > enter[cell]) crossings.push({ cell, share: leave[cell] - enter[cell] });
  }
  return crossings.sort((p, q) => enter[p.cell] - enter[q.cell]);
}
