import type { Vector3 } from "../mesh/mesh.ts";
import type { Model, Permeability } from "../model/model.ts";

/** What transmissibilities depend on. */
export type Medium = Pick<Model, "mesh" | "fractures" | "permeability" | "halfTransmissibility">;

/** vᵀ·K·w for a cell's permeability. */
export function permeabilityForm(
  { components, values }: Permeability,
  cell: number,
  v: ArrayLike<number>,
  w: ArrayLike<number>,
): number {
  const at = components * cell;
  const diagonal = values[at] * v[0] * w[0] + values[at + 1] * v[1] * w[1] + values[at + 2] * v[2] * w[2];
  if (components === 3) return diagonal;
  return (
    diagonal +
    values[at + 3] * (v[0] * w[1] + v[1] * w[0]) +
    values[at + 4] * (v[0] * w[2] + v[2] * w[0]) +
    values[at + 5] * (v[1] * w[2] + v[2] * w[1])
  );
}

/** Writes a cell's K by rows. */
export function permeabilityTensor(tensor: Float64Array, { components, values }: Permeability, cell: number): void {
  const at = components * cell;
  for (let d = 0; d < 3; d++) tensor[4 * d] = values[at + d];
  tensor[1] = tensor[3] = components === 3 ? 0 : values[at + 3];
  tensor[2] = tensor[6] = components === 3 ? 0 : values[at + 4];
  tensor[5] = tensor[7] = components === 3 ? 0 : values[at + 5];
}

/** T = ta·tb/(ta + tb) */
export function inSeries(halfA: number, halfB: number): number {
  return halfA > 0 && halfB > 0 ? (halfA * halfB) / (halfA + halfB) : 0;
}

const normal = new Float64Array(3);

/** N·K·v, with N the face's area vector and K that of the cell on one side. */
export function conormalAlong({ mesh, permeability }: Medium, face: number, side: 0 | 1, vector: Vector3): number {
  for (let d = 0; d < 3; d++) normal[d] = mesh.faceNormal[3 * face + d];
  return permeabilityForm(permeability, mesh.faceCells[2 * face + side], normal, vector);
}

/** t = K·area/d from a face to the cell on one side, with K along the normal and d the normal distance, in m³. */
export function halfTransmissibility(model: Medium, face: number, side: 0 | 1): number {
  if (model.halfTransmissibility) return model.halfTransmissibility[2 * face + side];
  const { faceCells, faceNormal, faceCentroid, cellCentroid } = model.mesh;
  const cell = faceCells[2 * face + side];
  let areaTimesDistance = 0;
  for (let d = 0; d < 3; d++) {
    normal[d] = faceNormal[3 * face + d];
    areaTimesDistance += normal[d] * (faceCentroid[3 * face + d] - cellCentroid[3 * cell + d]);
  }
  return permeabilityForm(model.permeability, cell, normal, normal) / Math.abs(areaTimesDistance);
}
