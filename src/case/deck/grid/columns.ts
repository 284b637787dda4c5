// Which cells are joined up and down a column, across pinched-out and removed ones.
import { counted } from "../../../diagnostics/wording.ts";
import { OUTSIDE } from "../../../mesh/mesh.ts";
import type { Deck } from "../deck.ts";
import type { CornerPoints } from "./corner-points.ts";

/** Layers that are closer than this, in m, touch. Exported depths are rounded to about this. */
const TOUCHING = 1.001e-3;

export interface Pinch {
  /** An inactive cell up to this thick, in m, is bridged. Without PINCH it is negative. */
  readonly threshold: number;
  /** Whether cells that MINPV removed are bridged however thick they are. */
  readonly acrossRemoved: boolean;
  /** The widest gap that is bridged, in m. */
  readonly widest: number;
  /** Whether the least MULTZ of the bridged cells applies, and not only that of the cell above them. */
  readonly leastMultiplier: boolean;
}

export function readPinch(deck: Deck, unit: number): Pinch {
  const record = deck.record("PINCH");
  if (!record) return { threshold: -1, acrossRemoved: true, widest: Infinity, leastMultiplier: false };
  record.choice(4, "the way to find the transmissibility", ["TOPBOT"], "TOPBOT");
  return {
    threshold: unit * record.notNegative(1, "the threshold thickness", 0.001 / unit),
    acrossRemoved: record.choice(2, "the gap option", ["GAP", "NOGAP"], "GAP") === "GAP",
    widest: unit * record.notNegative(3, "the widest gap", Infinity),
    leastMultiplier: record.choice(5, "the MULTZ option", ["TOP", "ALL"], "TOP") === "ALL",
  };
}

/** Per active cell, the active cell joined to its bottom, or `OUTSIDE`. `removed` marks what MINPV took out. */
export function cellsBelow(
  deck: Deck,
  grid: CornerPoints,
  { cells, activeOf, removed }: { cells: Int32Array; activeOf: Int32Array; removed?: Uint8Array },
  pinch: Pinch,
): Int32Array {
  const layer = grid.dimensions[0] * grid.dimensions[1];
  const bridged = (cell: number): boolean =>
    (pinch.acrossRemoved && removed?.[cell] === 1) ||
    grid.faceDepth(cell, 1) - grid.faceDepth(cell, 0) <= pinch.threshold;
  let parted = 0;
  const below = cells.map((cell) => {
    let next = cell + layer;
    while (next < activeOf.length && activeOf[next] === OUTSIDE && bridged(next)) next += layer;
    if (next >= activeOf.length || activeOf[next] === OUTSIDE) return OUTSIDE;
    const widest = next === cell + layer ? Math.max(TOUCHING, pinch.threshold) : pinch.widest;
    if (grid.faceDepth(next, 0) - grid.faceDepth(cell, 1) <= widest) return activeOf[next];
    if (next === cell + layer) parted++;
    return OUTSIDE;
  });
  if (parted > 0) {
    deck.warn(
      `A gap parts ${counted(parted, "cell")} from the layer below, and nothing flows across it. PINCH closes gaps.`,
    );
  }
  return below;
}
