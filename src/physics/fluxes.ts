// Wetting-phase fluxes from side a to side b of a face, in m³/s.
// u is the total flux and γ = T·(ρw − ρn)·g·Δdepth ≥ 0 the pull of gravity on the wetting phase toward b.

/** H = u·f + γ·m */
export function advectiveFlux(u: number, gravity: number, fraction: number, counterMobility: number): number {
  return u * fraction + gravity * counterMobility;
}

/**
 * Godunov's flux min(H(min(sa, ξ)), H(max(sb, ξ))) for an H with one maximum, at ξ.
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

/** c = γ − T·(pc_a − pc_b), with which gravity and capillarity push the wetting phase toward b. */
export function phaseDrive(gravity: number, transmissibility: number, capillaryA: number, capillaryB: number): number {
  return gravity - transmissibility * (capillaryA - capillaryB);
}

/** F = λw/(λw + λn)·(u + c·λn), for a drive c. */
export function drivenFlux(u: number, drive: number, wetting: number, nonwetting: number): number {
  return wetting > 0 ? (wetting / (wetting + nonwetting)) * (u + drive * nonwetting) : 0;
}

/**
 * |∂F/∂s| of `drivenFlux`, from the slopes in s of its three arguments:
 * ∂F/∂λw = λn·(u + c·λn)/λ², ∂F/∂λn = λw·(c·λw − u)/λ² and ∂F/∂c = λw·λn/λ, where λ = λw + λn.
 */
export function drivenFluxSlope(
  u: number,
  drive: number,
  wetting: number,
  nonwetting: number,
  driveSlope: number,
  wettingSlope: number,
  nonwettingSlope: number,
): number {
  const total = wetting + nonwetting;
  const byMobility =
    wettingSlope * nonwetting * (u + drive * nonwetting) + nonwettingSlope * wetting * (drive * wetting - u);
  return total > 0 ? Math.abs(byMobility + driveSlope * wetting * nonwetting * total) / (total * total) : 0;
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

/** α + δ, with δ cut back so that the result stays in [0, α_max] and equals α at either end. */
export function shiftedKirchhoff(kirchhoff: number, shift: number, largest: number): number {
  const room = Math.max(0, Math.min(kirchhoff, largest - kirchhoff));
  return kirchhoff + Math.max(-room, Math.min(room, shift));
}
