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

/**
 * F = λw/(λw + λn)·(u + c·λn), each mobility taken upstream of its own phase.
 * `drive` is c = γ − T·(pc_a − pc_b), with which gravity and capillarity push the wetting phase toward b.
 */
export function upwindFlux(
  u: number,
  drive: number,
  wettingA: number,
  nonwettingA: number,
  wettingB: number,
  nonwettingB: number,
): number {
  // One phase goes with the total flux. The other goes against it if the drive outweighs u.
  let wetting: number;
  let nonwetting: number;
  if (u >= 0 === drive >= 0) {
    wetting = u >= 0 ? wettingA : wettingB;
    nonwetting = u - drive * wetting >= 0 ? nonwettingA : nonwettingB;
  } else {
    nonwetting = u >= 0 ? nonwettingA : nonwettingB;
    wetting = u + drive * nonwetting >= 0 ? wettingA : wettingB;
  }
  return wetting > 0 ? (wetting / (wetting + nonwetting)) * (u + drive * nonwetting) : 0;
}

/** α + δ, with δ cut back so that the result stays in [0, α_max] and equals α at either end. */
export function shiftedKirchhoff(kirchhoff: number, shift: number, largest: number): number {
  const room = Math.max(0, Math.min(kirchhoff, largest - kirchhoff));
  return kirchhoff + Math.max(-room, Math.min(room, shift));
}
