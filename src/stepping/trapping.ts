// The history that hysteresis needs, and what it traps.
import type { VolumeCurves } from "../compute/volume-curves.ts";
import { type CurveSetting, drainageOf, scanningOf } from "../model/cell-curves.ts";
import { branchValue, saturationOn } from "../physics/end-points.ts";
import type { State } from "./state.ts";

/** The least saturations after a step. The curves are turned at them. */
export function driestAfter(
  { driest }: State,
  saturation: Float64Array,
  curves?: VolumeCurves,
): Float64Array | undefined {
  const least = driest?.map((own, i) => Math.min(own, saturation[i]));
  if (least) curves?.turnAt(least);
  return least;
}

/** The nonwetting volume that imbibition would leave behind, in m³ at the reference state. */
export function trappedVolume(
  { saturation, poreVolume, inventory }: Pick<State, "saturation" | "poreVolume" | "inventory">,
  curves: VolumeCurves,
): number {
  let sum = 0;
  for (let i = 0; i < poreVolume.length; i++) {
    const whole = inventory ? inventory.content[i] * (1 - inventory.share[i]) : poreVolume[i] * (1 - saturation[i]);
    if (saturation[i] < 1) sum += (whole * curves.trapped(i, saturation[i])) / (1 - saturation[i]);
  }
  return sum;
}

/** How much of the nonwetting phase is held in the rock, by each of OPM Flow's definitions. */
export interface Trapping {
  /** What imbibition would leave behind. */
  readonly residual: number;
  /** The same, but with hysteresis only where imbibition has begun. */
  readonly imbibed: number;
  /** All that is there, where none of it can flow. */
  readonly immobile: number;
  /** What is already cut off: all but that which would give the present krn in drainage. */
  readonly stranded: number;
}

export const NOTHING_TRAPPED: Trapping = { residual: 0, imbibed: 0, immobile: 0, stranded: 0 };

/** As saturations. With hysteresis, `turning` is the least wetting saturation that the cell had before this one. */
export function cellTrapping(model: CurveSetting, cell: number, saturation: number, turning?: number): Trapping {
  const whole = 1 - saturation;
  const drainage = drainageOf(model, cell);
  const least = Math.min(saturation, turning ?? saturation);
  const scanning = scanningOf(model, cell, least);
  const residual = Math.min(whole, 1 - (scanning?.end ?? drainage.points.residual));
  const imbibed = turning === undefined || saturation > turning ? residual : 0;
  const flowing = scanning
    ? saturationOn(drainage.nonwetting, branchValue(scanning.nonwetting, saturation))
    : saturation;
  const stranded = whole - Math.max(0, drainage.points.residual - Math.max(saturation, flowing));
  return { residual, imbibed, immobile: imbibed === whole ? whole : 0, stranded };
}
