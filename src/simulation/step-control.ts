// Chooses the coarse step from two measures of its error: the change in total flux, which is frozen within a step,
// and the curvature of the saturation in time, which backward Euler misses.
import { QUIET_SHARE } from "../pressure/pressure.ts";
import type { History } from "./state.ts";

const FLUX_CHANGE_TARGET = 0.05;

/** A change that was extrapolated counts this much, since only its curvature is then an error. */
export const EXTRAPOLATED_WEIGHT = 0.6;

const SATURATION_ERROR_TARGET = 1e-4;
const SMOOTH_SHARE = 0.5;
const LARGEST_GROWTH = 2;
const DEEPEST_CUT = 0.1;

/** A step is redone if the one that meets the targets is shorter than this share of it. */
const FLUX_REDO_SHARE = 0.2;
const SATURATION_REDO_SHARE = 0.45;

/** A step that forced a seal is cut to this share. */
const BREACH_SHARE = 0.5;

/** A given step draws a warning if the one that meets the targets is shorter than this share of it. */
const UNSAFE_SHARE = 0.2;

export function firstStep(runLength: number): number {
  return runLength / 1000;
}

export function longestStep(runLength: number, implicit: boolean): number {
  return runLength / (implicit ? 25 : 10);
}

/** The step that covers `remaining` in equal parts no longer than `wanted`. */
export function evenStep(remaining: number, wanted: number): number {
  return remaining / Math.max(1, Math.ceil((remaining / wanted) * (1 - 1e-9)));
}

/** e = Σ|u − u_old|/(Σ|u| + 0.03·ΣV/Δt). The second term keeps rounding from counting where nothing flows. */
export function fluxChange(flux: Float64Array, before: Float64Array, poreVolume: number, step: number): number {
  let change = 0;
  let size = (QUIET_SHARE * poreVolume) / step;
  for (let c = 0; c < flux.length; c++) {
    change += Math.abs(flux[c] - before[c]);
    size += Math.abs(flux[c]);
  }
  return change / size;
}

/** E = the pore-volume mean of |Δs − Δs_old·Δt/Δt_old|·Δt/(Δt + Δt_old). */
export function saturationError(change: Float64Array, step: number, pores: Float64Array, history?: History): number {
  const ratio = step / (history?.step ?? step);
  return meanDistance(change, history ? ratio : 0, history?.saturationChange ?? change, pores) * (ratio / (1 + ratio));
}

/** The pore-volume mean of |x − factor·y|. */
function meanDistance(x: Float64Array, factor: number, y: Float64Array, pores: Float64Array): number {
  let sum = 0;
  let total = 0;
  for (let i = 0; i < pores.length; i++) {
    sum += pores[i] * Math.abs(x[i] - factor * y[i]);
    total += pores[i];
  }
  return sum / total;
}

/** Whether backward Euler would stay well within its target, to judge by the step before. */
export function isSmooth(step: number, history?: History): boolean {
  if (history?.saturationError === undefined) return false;
  return history.saturationError * (step / history.step) ** 2 < SMOOTH_SHARE * SATURATION_ERROR_TARGET;
}

export interface Verdict {
  /** The step that would just have met the targets. */
  readonly safeStep: number;
  readonly redo: boolean;
  readonly unsafe: boolean;
  /** Whether the flux changed by more than its target. */
  readonly fluxLimited: boolean;
}

export function judgeStep(step: number, fluxError: number, error: number, breached: boolean): Verdict {
  const byFlux = FLUX_CHANGE_TARGET / fluxError;
  const bySaturation = Math.sqrt(SATURATION_ERROR_TARGET / error);
  const share = Math.min(byFlux, bySaturation, breached ? BREACH_SHARE : Infinity);
  return {
    safeStep: share * step,
    redo: breached || byFlux < FLUX_REDO_SHARE || bySaturation < SATURATION_REDO_SHARE,
    unsafe: breached || share < UNSAFE_SHARE,
    fluxLimited: breached || byFlux < 1,
  };
}

/** The step to propose after taking `step`, which an output may have made shorter than `proposed`. */
export function nextStep(step: number, proposed: number, { safeStep }: Verdict): number {
  return Math.max(DEEPEST_CUT * step, Math.min(safeStep, Math.max(LARGEST_GROWTH * step, proposed)));
}
