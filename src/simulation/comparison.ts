import type { Model } from "../model/model.ts";
import type { Snapshot } from "./snapshot.ts";

export interface Difference {
  /** Weighted by pore volume. */
  readonly mean: number;
  readonly max: number;
}

/** |Δs| between two snapshots of one model. */
export function saturationDifference({ mesh }: Model, first: Snapshot, second: Snapshot): Difference {
  let [sum, pores, max] = [0, 0, 0];
  mesh.cellVolume.forEach((volume, cell) => {
    const difference = Math.abs(first.saturation[cell] - second.saturation[cell]);
    sum += volume * first.porosity[cell] * difference;
    pores += volume * first.porosity[cell];
    max = Math.max(max, difference);
  });
  return { mean: sum / pores, max };
}

export async function lastSnapshot(snapshots: AsyncIterable<Snapshot>): Promise<Snapshot> {
  let last: Snapshot | undefined;
  for await (const snapshot of snapshots) last = snapshot;
  if (!last) throw new Error("A run always yields its initial state.");
  return last;
}
