import type { Network } from "../compute/network.ts";

/** How far a volume has moved past the mobile range of its rock. One that started outside it may stay there. */
export function overshoot({ volumes, tables }: Network, i: number, start: number, saturation: number): number {
  const { low, high } = tables[volumes.rock[i]];
  return Math.max(Math.min(low, start) - saturation, saturation - Math.max(high, start), 0);
}

/** The nearest saturation with no overshoot. */
export function withinBounds({ volumes, tables }: Network, i: number, start: number, saturation: number): number {
  const { low, high } = tables[volumes.rock[i]];
  return Math.max(Math.min(low, start), Math.min(Math.max(high, start), saturation));
}
