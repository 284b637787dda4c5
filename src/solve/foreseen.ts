import { type CellProperties, TRACE } from "../compute/properties.ts";
import { CAPILLARY } from "../flux/sides.ts";
import type { int } from "../physics/integers.ts";

/** Empirical: an update may change pc by this many times what its slope foresaw. */
const MOST_UNFORESEEN = 2;

function capillaryChange(cells: CellProperties, i: int, saturation: number): number {
  return Math.abs(cells.valueAt(i, saturation, CAPILLARY) - cells.of(i, CAPILLARY));
}

/**
 * Cuts an update that would run up a steep part of pc, where a flux may turn that the linearisation has not seen. Nor
 * may pc move by more than its own size and that at half saturation together.
 */
export function foreseen(cells: CellProperties, i: int, saturation: number, update: number): number {
  const expected = Math.abs(cells.slopeOf(i, CAPILLARY) * update);
  if (!(expected > 0 && Math.abs(update) > TRACE)) return update;
  const size = Math.abs(cells.of(i, CAPILLARY)) + Math.abs(cells.valueAt(i, 0.5, CAPILLARY));
  const allowed = Math.min(MOST_UNFORESEEN * expected, size || Infinity);
  if (!(capillaryChange(cells, i, saturation + update) > allowed)) return update;
  let near = 0;
  for (let far = update; Math.abs(far - near) > Math.abs(far) / 8;) {
    if (capillaryChange(cells, i, saturation + (near + far) / 2) > allowed) far = (near + far) / 2;
    else near = (near + far) / 2;
  }
  return near;
}

/**
 * What an update amounts to. Down a steep end of pc Newton's update falls far short, and half of pc's relative change
 * then says more than its size.
 */
export function extentOf(cells: CellProperties, i: int, update: number): number {
  const capillary = cells.of(i, CAPILLARY);
  const steepness = Math.abs(cells.slopeOf(i, CAPILLARY) / capillary) / 2;
  const isDown =
    update * capillary > 0 && steepness > 1 && Math.abs(capillary) > Math.abs(cells.valueAt(i, 0.5, CAPILLARY));
  return Math.abs(update) * (isDown ? steepness : 1);
}
