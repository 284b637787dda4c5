// Wetting-phase fluxes from side a to side b of a face, as in src/flux/formulas.ts.
// A flux F = u·fraction + counter is kept in its two parts, so that a volume can take F − u·f(s) without cancellation.

struct Flux {
  fraction: f32,
  // The part that the phases exchange, in m³/s.
  counter: f32,
}

// F − u·fraction
fn beyond(u: f32, flux: Flux, fraction: f32) -> f32 {
  return u * (flux.fraction - fraction) + flux.counter;
}

// F_first − F_second
fn excess(u: f32, first: Flux, second: Flux) -> f32 {
  return u * (first.fraction - second.fraction) + (first.counter - second.counter);
}

// H = u·f + γ·m, at the point (f, m).
fn advectiveFlux(gravity: f32, point: vec2f) -> Flux {
  return Flux(point.x, gravity * point.y);
}

// Godunov's flux min(H(min(sa, ξ)), H(max(sb, ξ))) for an H with one maximum, at ξ. Each state is a point (f, m).
fn godunovFlux(u: f32, gravity: f32, a: vec2f, b: vec2f, peak: vec2f) -> Flux {
  let supply = select(peak, a, a.x <= peak.x);
  let demand = select(peak, b, b.x >= peak.x);
  let supplyLimits = excess(u, advectiveFlux(gravity, supply), advectiveFlux(gravity, demand)) < 0.0;
  return advectiveFlux(gravity, select(demand, supply, supplyLimits));
}

// F = T·(αa − αb)
fn kirchhoffFlux(transmissibility: f32, kirchhoffA: f32, kirchhoffB: f32) -> f32 {
  return transmissibility * (kirchhoffA - kirchhoffB);
}

// Each mobility upstream of its own phase. Each side is (λw, λn).
fn upstreamMobilities(u: f32, drive: f32, a: vec2f, b: vec2f) -> vec2f {
  var mobility = select(b, a, u >= 0.0);
  if ((u >= 0.0) == (drive >= 0.0)) {
    mobility.y = select(b.y, a.y, u - drive * mobility.x >= 0.0);
  } else {
    mobility.x = select(b.x, a.x, u + drive * mobility.y >= 0.0);
  }
  return mobility;
}

// F = λw/(λw + λn)·(u + c·λn)
fn upwindFlux(u: f32, drive: f32, a: vec2f, b: vec2f) -> Flux {
  let mobility = upstreamMobilities(u, drive, a, b);
  let fraction = fractionalFlow(mobility);
  return Flux(fraction, fraction * drive * mobility.y);
}

// c = d clamped to the interval from 0 to G: the part of capillarity that cancels against gravity.
fn cancelled(gravity: f32, capillary: f32) -> f32 {
  return clamp(capillary, min(gravity, 0.0), max(gravity, 0.0));
}

// θ = 1 − c/d: the share of capillarity that is left once c has cancelled.
fn uncancelledShare(cancelledPart: f32, capillary: f32) -> f32 {
  if (cancelledPart == 0.0) { return 1.0; }
  return (capillary - cancelledPart) / capillary;
}

// A shift in α, cut back so that α stays in [0, α_max] and is not moved at either end.
fn limitedShift(kirchhoff: f32, shift: f32, largest: f32) -> f32 {
  let room = max(0.0, min(kirchhoff, largest - kirchhoff));
  return clamp(shift, -room, room);
}

// How much of a shift counts, from the least and the largest λw·λn around a cell.
fn resolvedShare(least: f32, most: f32) -> f32 {
  if (2.0 * least >= most) { return 1.0; }
  return 2.0 * least / most;
}
