// On a cell whose centroid lies off a face's normal line, α is first shifted onto that line.
import { limitedShift } from "./formulas.ts";
import { Drives, type Linearized, type Sides } from "./laws.ts";
import { KIRCHHOFF } from "./sides.ts";
import type { int } from "../physics/integers.ts";

const drives = new Drives();

/** The slope of `limitedShift` in α. */
function shiftSlope(kirchhoff: number, shift: number, limited: number, largest: number): number {
  return limited === shift ? 0 : shift > 0 === 2 * kirchhoff < largest ? 1 : -1;
}

/**
 * Adds to a wetting flux what the shifts make of K = θ·(αa − αb), with its derivatives at fixed shifts. K + shift_a −
 * shift_b is kept within what the giving side has of α and the taking side has room for, so the saturation stays in
 * bounds. `gravity` is the G that cancels, in Pa, and `transmissibility` is ∂Fw/∂K.
 */
export function addSkewFlux(
  wetting: Linearized,
  transmissibility: number,
  gravity: number,
  sides: Sides,
  a: int,
  b: int,
  shiftA: number,
  shiftB: number,
  largest: number,
): void {
  const { kirchhoff: plain } = drives.set("balanced", gravity, sides, a, b);
  const alphaA = sides.values[a + KIRCHHOFF];
  const alphaB = sides.values[b + KIRCHHOFF];
  const limitedA = limitedShift(alphaA, shiftA, largest);
  const limitedB = limitedShift(alphaB, shiftB, largest);
  const shifted = plain.value + limitedA - limitedB;
  const bound = shifted > 0 ? Math.min(alphaA, largest - alphaB) : -Math.min(alphaB, largest - alphaA);
  const slopeA = sides.slopes[a + KIRCHHOFF];
  const slopeB = sides.slopes[b + KIRCHHOFF];
  if (Math.abs(shifted) <= Math.abs(bound)) {
    wetting.value += transmissibility * (limitedA - limitedB);
    wetting.byA += transmissibility * shiftSlope(alphaA, shiftA, limitedA, largest) * slopeA;
    wetting.byB -= transmissibility * shiftSlope(alphaB, shiftB, limitedB, largest) * slopeB;
    return;
  }
  const isByA = shifted > 0 === alphaA < largest - alphaB;
  wetting.value += transmissibility * (bound - plain.value);
  wetting.byA += transmissibility * ((isByA ? slopeA : 0) - plain.byA);
  wetting.byB -= transmissibility * ((isByA ? 0 : slopeB) + plain.byB);
}
