import { counted, figure } from "../diagnostics/wording.ts";
import { fractureMesh, type FractureMesh } from "../mesh/fracture-mesh.ts";
import { faceArea } from "../mesh/mesh.ts";
import { isCornerPoint } from "./mesh.ts";
import type { Cursor } from "./origin.ts";
import type { FractureInput } from "./schema/rock.ts";
import type { Selection } from "./selection.ts";

export type FractureEntry = readonly [name: string, input: FractureInput, cursor: Cursor];

/** The fractures' cells in the order of the entries, and for each the index of its entry. Later entries win a face. */
export function selectFractures(
  entries: readonly FractureEntry[],
  selection: Selection,
): { fractures: FractureMesh; entryOf: readonly number[] } {
  const { mesh } = selection;
  if (isCornerPoint(mesh)) {
    throw entries[0][2].error("a fracture needs cells that meet face to face: a box or a Gmsh mesh, not a GRDECL grid");
  }
  const owner = new Map<number, number>();
  const selected = entries.map(([, { where }, at], entry) => {
    const faces = selection.interiorFaces(where, at);
    for (const face of faces) owner.set(face, entry);
    return faces;
  });
  const kept = selected.map((faces, entry) => [...faces].filter((face) => owner.get(face) === entry));
  entries.forEach(([, { aperture }, at], entry) => {
    if (kept[entry].length === 0) throw at.error("later fractures take all of its faces");
    const isWide = (face: number): boolean =>
      [0, 1].some((side) => aperture * faceArea(mesh, face) > mesh.cellVolume[mesh.faceCells[2 * face + side]]);
    if (!kept[entry].every(isWide)) return;
    at.at("aperture").warn(
      `${figure(aperture)} m is wider than the cells beside all ${counted(kept[entry].length, "face")} of the fracture. ` +
        "A bare number is in m. A zone this wide is better modelled as a rock.",
    );
  });
  const entryOf = kept.flatMap((faces, entry) => faces.map(() => entry));
  const apertures = Float64Array.from(entryOf, (entry) => entries[entry][1].aperture);
  return { fractures: fractureMesh(mesh, Int32Array.from(kept.flat()), apertures), entryOf };
}
