import { type Mesh, OUTSIDE } from "./mesh.ts";

/** Cell c has the halves `halves[start[c]]` up to `halves[start[c + 1]]`. Half 2f + side is that side of face f. */
export interface CellHalves {
  readonly start: Int32Array;
  readonly halves: Int32Array;
}

const known = new WeakMap<Mesh, CellHalves>();

export function cellHalves(mesh: Mesh): CellHalves {
  const found = known.get(mesh);
  if (found) return found;
  const { cellCount, faceCells } = mesh;
  const start = new Int32Array(cellCount + 1);
  for (const cell of faceCells) if (cell !== OUTSIDE) start[cell + 1]++;
  for (let cell = 0; cell < cellCount; cell++) start[cell + 1] += start[cell];
  const next = start.slice();
  const halves = new Int32Array(start[cellCount]);
  for (let half = 0; half < faceCells.length; half++) {
    if (faceCells[half] !== OUTSIDE) halves[next[faceCells[half]]++] = half;
  }
  known.set(mesh, { start, halves });
  return { start, halves };
}

export interface Sweep {
  /** The cells, breadth first, which keeps neighbours close together. */
  readonly order: Int32Array;
  /** Where each connected part starts in `order`. A part starts with its lowest cell. */
  readonly parts: readonly number[];
}

/** Visits all cells, crossing the faces that are open. */
export function sweepCells(mesh: Mesh, isOpen: (face: number) => boolean = () => true): Sweep {
  const { start, halves } = cellHalves(mesh);
  const order = new Int32Array(mesh.cellCount);
  const seen = new Uint8Array(mesh.cellCount);
  const parts: number[] = [];
  for (let seed = 0, next = 0, end = 0; seed < mesh.cellCount; seed++) {
    if (seen[seed]) continue;
    parts.push(end);
    seen[seed] = 1;
    for (order[end++] = seed; next < end; next++) {
      for (let k = start[order[next]]; k < start[order[next] + 1]; k++) {
        const neighbour = mesh.faceCells[halves[k] ^ 1];
        if (neighbour === OUTSIDE || seen[neighbour] || !isOpen(halves[k] >> 1)) continue;
        seen[neighbour] = 1;
        order[end++] = neighbour;
      }
    }
  }
  return { order, parts };
}
