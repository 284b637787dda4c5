import { firstRatioOf, type FrozenStorage } from "../compute/fluid-factors.ts";
import { highOf, lowOf, type Network } from "../compute/network.ts";
import { saturationOf, shareOf } from "../physics/share.ts";
import type { int } from "../physics/integers.ts";

/** Derived: how far rounding in double precision may carry a saturation past its bounds in one coarse step. */
export const ROUNDOFF = 1e-9;

/** A bound on the saturation after compression. An immobile phase keeps its amount while the volume's content grows. */
function squeezed(storage: FrozenStorage, i: int, bound: number, toward: 0 | 1): number {
  const { fluids, content, endContent } = storage;
  const kept = Math.min(1, content[i] / endContent[i]);
  const ratio = fluids.ratio(i);
  const first = firstRatioOf(storage, i);
  const share = shareOf(bound, toward ? Math.max(ratio, first) : Math.min(ratio, first));
  return saturationOf(toward + kept * (share - toward), ratio);
}

/** The nearest saturation within the mobile range of a volume. One that started outside it may stay there. */
export function withinRange(network: Network, i: int, start: number, saturation: number): number {
  return Math.min(Math.max(saturation, Math.min(lowOf(network, i), start)), Math.max(highOf(network, i), start));
}

/** `withinRange`, as far as compression moves its ends. */
export function withinBounds(
  network: Network,
  i: int,
  start: number,
  saturation: number,
  storage?: FrozenStorage,
): number {
  const nearest = withinRange(network, i, start, saturation);
  if (!storage || nearest === saturation) return nearest;
  if (saturation < nearest) return Math.max(saturation, squeezed(storage, i, nearest, 0));
  return Math.min(saturation, squeezed(storage, i, nearest, 1));
}

/** How far a volume has moved past those bounds. */
export function overshoot(
  network: Network,
  i: int,
  start: number,
  saturation: number,
  storage?: FrozenStorage,
): number {
  return Math.abs(saturation - withinBounds(network, i, start, saturation, storage));
}
