// The wetting flux through a connection, from its record and the properties on either side, as in
// src/compute/connection-flux.ts.
#include fluxes

struct Record {
  transmissibility: f32,
  gravity: f32,
  // (f, m) at the peak of H.
  peak: vec2f,
}

// F = God(sa, sb) + T·(αa − αb)
fn godunovKirchhoffFlux(u: f32, record: Record, a: vec4f, b: vec4f) -> Flux {
  let advected = godunovFlux(u, record.gravity, a.xy, b.xy, record.peak);
  return Flux(advected.fraction, advected.counter + kirchhoffFlux(record.transmissibility, a.z, b.z));
}

fn phaseUpwindFlux(u: f32, record: Record, a: vec4f, b: vec4f) -> Flux {
  return upwindFlux(u, record.gravity - record.transmissibility * (a.w - b.w), a.yz, b.yz);
}

// Whether the wetting and the nonwetting phase cannot move.
fn immobile(side: vec4f) -> vec2<bool> {
#if UPWIND
  return side.yz == vec2f();
#else
  return vec2(side.x == 0.0, side.x == 1.0 && side.y == 0.0);
#endif
}

// No exact flux draws a phase from a volume in which it cannot move. A rounded one can, by one part in 1e7 at every
// substep. Both volumes get the same correction, so it conserves volume.
fn withinSupply(u: f32, flux: Flux, a: vec4f, b: vec4f) -> Flux {
  let rates = vec2f(beyond(u, flux, 0.0), -beyond(u, flux, 1.0));
  let drawn = (immobile(a) & (rates > vec2f())) | (immobile(b) & (rates < vec2f()));
  if (drawn.x) { return Flux(0.0, 0.0); }
  if (drawn.y) { return Flux(1.0, 0.0); }
  return flux;
}
