import { Facet } from "./facet.ts";
import { type Mesh, OUTSIDE, type Vector3 } from "./mesh.ts";
import { NodeSets } from "./node-sets.ts";
import { type Cells, SHAPE_TABLES } from "./shapes.ts";

/** Cells that do not tile a region. */
export class TilingError extends Error {
  constructor(
    readonly fault: "flat" | "overlap" | "crowded",
    readonly cells: readonly number[],
    readonly at: Vector3,
  ) {
    super(fault);
  }
}

/** A cell is flat if its volume is this small against the one that its longest reach would give. */
const FLAT_SHARE = 1e-13;

export interface Tiling {
  readonly mesh: Mesh;
  /** Finds a face by its nodes. */
  readonly faces: NodeSets;
}

/** Finds the faces and the geometry of cells that meet face to face. Inverted cells are turned round, in place. */
export function tile(dimension: Mesh["dimension"], cells: Cells): Tiling {
  const geometry = measureCells(dimension, cells);
  const { faces, ...faceArrays } = matchFaces(dimension, cells);
  return { mesh: { dimension, ...cells, ...geometry, ...faceArrays, groups: new Map() }, faces };
}

/** Only the faces of a line cannot tell by their own corners which way is out. */
function measureOutward(facet: Facet, localFace: number): void {
  facet.measure();
  if (facet.size === 1 && localFace === 0) facet.normal[0] = -1;
}

/** Sums the cones from a cell's first corner to its faces. */
function measureCells(dimension: number, cells: Cells): Pick<Mesh, "cellCount" | "cellVolume" | "cellCentroid"> {
  const { points, cellShape, cellNodeStart, cellNodes } = cells;
  const cellCount = cellShape.length;
  const cellVolume = new Float64Array(cellCount);
  const cellCentroid = new Float64Array(3 * cellCount);
  const facet = new Facet(points);
  const reach = new Float64Array(3);
  for (let cell = 0; cell < cellCount; cell++) {
    const { faces, mirror } = SHAPE_TABLES[cellShape[cell]];
    const start = cellNodeStart[cell];
    const apex = 3 * cellNodes[start];
    let volume = 0;
    let longest = 0;
    for (let local = 0; local < faces.length; local++) {
      // A flat face through the apex adds nothing.
      if (faces[local].length < 4 && faces[local].includes(0)) continue;
      facet.select(cellNodes, start, faces[local]);
      measureOutward(facet, local);
      let cone = 0;
      for (let d = 0; d < 3; d++) {
        reach[d] = facet.centroid[d] - points[apex + d];
        cone += (reach[d] * facet.normal[d]) / dimension;
        longest = Math.max(longest, Math.abs(reach[d]));
      }
      volume += cone;
      for (let d = 0; d < 3; d++) cellCentroid[3 * cell + d] += (cone * reach[d] * dimension) / (dimension + 1);
    }
    if (!(Math.abs(volume) > FLAT_SHARE * longest ** dimension)) {
      throw new TilingError("flat", [cell], [points[apex], points[apex + 1], points[apex + 2]]);
    }
    for (let d = 0; d < 3; d++) cellCentroid[3 * cell + d] = points[apex + d] + cellCentroid[3 * cell + d] / volume;
    cellVolume[cell] = Math.abs(volume);
    if (volume > 0) continue;
    const turned = mirror.map((corner) => cellNodes[start + corner]);
    cellNodes.set(turned, start);
  }
  return { cellCount, cellVolume, cellCentroid };
}

type Faces = Pick<Mesh, "faceCount" | "faceCells" | "faceNormal" | "faceCentroid"> & Pick<Tiling, "faces">;

function matchFaces(dimension: number, { points, cellShape, cellNodeStart, cellNodes }: Cells): Faces {
  const halfCount = cellShape.reduce((sum, shape) => sum + SHAPE_TABLES[shape].faces.length, 0);
  const faces = new NodeSets(halfCount, 2 ** (dimension - 1));
  const facet = new Facet(points);
  const eachHalf = (visit: (cell: number, local: number, half: number) => void): void => {
    for (let cell = 0, half = 0; cell < cellShape.length; cell++) {
      const corners = SHAPE_TABLES[cellShape[cell]].faces;
      for (let local = 0; local < corners.length; local++) {
        facet.select(cellNodes, cellNodeStart[cell], corners[local]);
        visit(cell, local, half++);
      }
    }
  };
  const faceOf = new Int32Array(halfCount);
  eachHalf((_cell, _local, half) => (faceOf[half] = faces.add(facet.nodes, 0, facet.size)));

  const faceCells = new Int32Array(2 * faces.count).fill(OUTSIDE);
  const faceNormal = new Float64Array(3 * faces.count);
  const faceCentroid = new Float64Array(3 * faces.count);
  eachHalf((cell, local, half) => {
    const face = faceOf[half];
    const { normal, centroid } = facet;
    measureOutward(facet, local);
    const first = faceCells[2 * face];
    const second = faceCells[2 * face + 1];
    let agreement = 0;
    for (let d = 0; d < 3; d++) {
      if (first === OUTSIDE) {
        faceNormal[3 * face + d] = normal[d];
        faceCentroid[3 * face + d] = centroid[d];
      }
      agreement += normal[d] * faceNormal[3 * face + d];
    }
    faceCells[2 * face + (first === OUTSIDE ? 0 : 1)] = cell;
    if (first === OUTSIDE ? agreement > 0 : second === OUTSIDE && agreement < 0) return;
    const at: Vector3 = [centroid[0], centroid[1], centroid[2]];
    if (first === OUTSIDE) throw new TilingError("flat", [cell], at);
    if (second === OUTSIDE) throw new TilingError("overlap", [first, cell], at);
    throw new TilingError("crowded", [first, second, cell], at);
  });
  return { faces, faceCount: faces.count, faceCells, faceNormal, faceCentroid };
}
