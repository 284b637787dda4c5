// Wetting-phase fluxes from side a to side b of a face, in m³/s. shaders/fluxes.wgsl has the same names.
// u is the total flux, G = (ρw − ρn)·g·Δdepth the pull of gravity on the wetting phase toward b, γ = T·G, and
// d = pc_a − pc_b.
import { fractionalFlow } from "../physics/mobility.ts";

/** H = u·f + γ·m */
export function advectiveFlux(u: number, gravity: number, fraction: number, counterMobility: number): number {
  return u * fraction + gravity * counterMobility;
}

/**
 * Godunov's flux min(H(min(sa, ξ)), H(max(sb, ξ))) for an H with one maximum, at ξ, and γ ≥ 0.
 * f rises with s, so each side is compared with the peak by its fractional flow.
 */
export function godunovFlux(
  fractionA: number,
  fluxA: number,
  fractionB: number,
  fluxB: number,
  peakFraction: number,
  peakFlux: number,
): number {
  const supply = fractionA < peakFraction ? fluxA : peakFlux;
  const demand = fractionB > peakFraction ? fluxB : peakFlux;
  return supply < demand ? supply : demand;
}

/** F = T·(αa − αb) */
export function kirchhoffFlux(transmissibility: number, kirchhoffA: number, kirchhoffB: number): number {
  return transmissibility * (kirchhoffA - kirchhoffB);
}

/** c = d clamped to the interval from 0 to G: the part of capillarity that cancels against gravity. */
export function cancelled(gravity: number, capillary: number): number {
  const low = gravity < 0 ? gravity : 0;
  const high = gravity > 0 ? gravity : 0;
  return capillary < low ? low : capillary > high ? high : capillary;
}

/** θ = 1 − c/d: the share of capillarity that is left once c has cancelled. */
export function uncancelledShare(cancelledPart: number, capillary: number): number {
  return cancelledPart === 0 ? 1 : 1 - cancelledPart / capillary;
}

/** F = λw/(λw + λn)·(u + T·g·λn), for a net drive T·g on the wetting phase. */
export function drivenFlux(u: number, drive: number, wetting: number, nonwetting: number): number {
  return fractionalFlow(wetting, nonwetting) * (u + drive * nonwetting);
}

/** Whether a phase flows from a to b, given the drive on it and the other phase's mobilities (Brenier and Jaffré). */
export function leavesA(u: number, drive: number, otherA: number, otherB: number): boolean {
  return u + drive * (drive >= 0 ? otherB : otherA) >= 0;
}

/** `drivenFlux`, with each mobility taken upstream of its own phase. */
export function upwindFlux(
  u: number,
  drive: number,
  wettingA: number,
  nonwettingA: number,
  wettingB: number,
  nonwettingB: number,
): number {
  const wetting = leavesA(u, drive, nonwettingA, nonwettingB) ? wettingA : wettingB;
  const nonwetting = leavesA(u, -drive, wettingA, wettingB) ? nonwettingA : nonwettingB;
  return drivenFlux(u, drive, wetting, nonwetting);
}

/** A shift in α, cut back so that α stays in [0, α_max] and is not moved at either end. */
export function limitedShift(kirchhoff: number, shift: number, largest: number): number {
  const room = Math.max(0, Math.min(kirchhoff, largest - kirchhoff));
  return Math.max(-room, Math.min(room, shift));
}

/**
 * min(1, 2·least/most) of λw·λn over a cell and its neighbours: how much of a shift counts. It is 1 wherever the mesh
 * resolves the mobilities. Elsewhere a gradient means little, and would undo the flux that holds water against gravity.
 */
export function resolvedShare(least: number, most: number): number {
  return 2 * least >= most ? 1 : (2 * least) / most;
}
