// The face laws at a given total flux, for two sides in one array. A face's record has u, T and γ. Then, for Godunov's
// flux, come f and H at the peak of H, and for the others the weights kw and kn of compressible fluids. Last are the
// shares of each side's pc that `balanced` takes upwind.
import { advectiveFlux, cancelled, godunovFlux, kirchhoffFlux, uncancelledShare, upwindFlux } from "./formulas.ts";
import type { int } from "../physics/integers.ts";
import { CAPILLARY, FRACTION, KIRCHHOFF, NONWETTING, WETTING } from "./sides.ts";

export const TOTAL: int = 0;
export const TRANSMISSIBILITY: int = 1;
export const GRAVITY: int = 2;
export const PEAK_FRACTION: int = 3;
export const PEAK_FLUX: int = 4;
export const FACE_WETTING: int = 3;
export const FACE_NONWETTING: int = 4;
export const UPWINDED_A: int = 5;
export const UPWINDED_B: int = 6;
export const RECORD_STRIDE: int = 7;

function drivenBetween(u: number, drive: number, sides: Float64Array, a: int, b: int): number {
  // Where both phases leave a, its f is known, and b need not be read.
  const pushed = u + drive * sides[a + NONWETTING];
  if (u > 0 && pushed >= 0 && u >= drive * sides[a + WETTING]) return sides[a + FRACTION] * pushed;
  return upwindFlux(u, drive, sides[a + WETTING], sides[a + NONWETTING], sides[b + WETTING], sides[b + NONWETTING]);
}

/** Each phase upstream of its own potential: the net drive is T·(G − d). */
export function upwindAtTotal(records: Float64Array, at: int, sides: Float64Array, a: int, b: int): number {
  const capillary = records[at + TRANSMISSIBILITY] * (sides[a + CAPILLARY] - sides[b + CAPILLARY]);
  return drivenBetween(records[at + TOTAL], records[at + GRAVITY] - capillary, sides, a, b);
}

/**
 * Gravity and capillarity cancel first. What is left of gravity goes upstream, and of capillarity by Kirchhoff.
 * That exchanges equal volumes, which count by the weights of the two phases.
 */
export function balancedAtTotal(
  records: Float64Array,
  at: int,
  sides: Float64Array,
  a: int,
  b: int,
  wettingWeight: number,
  nonwettingWeight: number,
): number {
  const transmissibility = records[at + TRANSMISSIBILITY];
  const capillary = transmissibility * (sides[a + CAPILLARY] - sides[b + CAPILLARY]);
  const part = cancelled(records[at + GRAVITY], capillary);
  const exchanged =
    uncancelledShare(part, capillary) * kirchhoffFlux(transmissibility, sides[a + KIRCHHOFF], sides[b + KIRCHHOFF]);
  const driven = records[at + TOTAL] - (wettingWeight - nonwettingWeight) * exchanged;
  return drivenBetween(driven, records[at + GRAVITY] - part, sides, a, b) + wettingWeight * exchanged;
}

/**
 * `balancedAtTotal` where a share of each side's pc acts as gravity does, so that the rest has one Kirchhoff potential.
 * With shares of 1 it is the upwind flux. The mobilities need not be the sides' own.
 */
export function blendedAtTotal(
  records: Float64Array,
  at: int,
  sides: Float64Array,
  a: int,
  b: int,
  wettingA: number,
  nonwettingA: number,
  wettingB: number,
  nonwettingB: number,
): number {
  const transmissibility = records[at + TRANSMISSIBILITY];
  const upwindedA = records[at + UPWINDED_A];
  const upwindedB = records[at + UPWINDED_B];
  const gravity =
    records[at + GRAVITY] - transmissibility * (upwindedA * sides[a + CAPILLARY] - upwindedB * sides[b + CAPILLARY]);
  const capillary =
    transmissibility * ((1 - upwindedA) * sides[a + CAPILLARY] - (1 - upwindedB) * sides[b + CAPILLARY]);
  const part = cancelled(gravity, capillary);
  const exchanged =
    uncancelledShare(part, capillary) *
    kirchhoffFlux(transmissibility, (1 - upwindedA) * sides[a + KIRCHHOFF], (1 - upwindedB) * sides[b + KIRCHHOFF]);
  const driven = records[at + TOTAL] - (records[at + FACE_WETTING] - records[at + FACE_NONWETTING]) * exchanged;
  const flux = upwindFlux(driven, gravity - part, wettingA, nonwettingA, wettingB, nonwettingB);
  return flux + records[at + FACE_WETTING] * exchanged;
}

/** `blendedAtTotal` with the sides' own mobilities. */
export function blendedBetween(records: Float64Array, at: int, sides: Float64Array, a: int, b: int): number {
  const wettingA = sides[a + WETTING];
  const wettingB = sides[b + WETTING];
  return blendedAtTotal(records, at, sides, a, b, wettingA, sides[a + NONWETTING], wettingB, sides[b + NONWETTING]);
}

/** H = u·f + γ·m of one side. */
export function advectedBy(records: Float64Array, at: int, sides: Float64Array, side: int): number {
  const fraction = sides[side + FRACTION];
  return advectiveFlux(records[at + TOTAL], records[at + GRAVITY], fraction, fraction * sides[side + NONWETTING]);
}

/** F = God(sa, sb) + T·(αa − αb), for an f and a λn on each side that need not be its own. */
export function godunovBetween(
  records: Float64Array,
  at: int,
  sides: Float64Array,
  a: int,
  b: int,
  fractionA: number,
  nonwettingA: number,
  fractionB: number,
  nonwettingB: number,
): number {
  const fluxA = advectiveFlux(records[at + TOTAL], records[at + GRAVITY], fractionA, fractionA * nonwettingA);
  const fluxB = advectiveFlux(records[at + TOTAL], records[at + GRAVITY], fractionB, fractionB * nonwettingB);
  return (
    godunovFlux(fractionA, fluxA, fractionB, fluxB, records[at + PEAK_FRACTION], records[at + PEAK_FLUX]) +
    kirchhoffFlux(records[at + TRANSMISSIBILITY], sides[a + KIRCHHOFF], sides[b + KIRCHHOFF])
  );
}

export function godunovAtTotal(records: Float64Array, at: int, sides: Float64Array, a: int, b: int): number {
  const fractionA = sides[a + FRACTION];
  const fractionB = sides[b + FRACTION];
  return godunovBetween(records, at, sides, a, b, fractionA, sides[a + NONWETTING], fractionB, sides[b + NONWETTING]);
}
