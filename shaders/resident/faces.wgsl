// The face law at a given total flux, for the properties as they stand.
#include resident/cells
#include connection-flux
#if INTERFACES
#include interface-search
@group(0) @binding(7) var<storage, read_write> interfaces: array<Interface>;
#endif

fn meanWeights(link: Link) -> vec2f {
  return (fluidsOf(link.a).zw + fluidsOf(link.b).zw) / 2.0;
}

fn recordOf(link: Link, u: f32) -> Record {
  let transmissibility = real(FACE_TRANSMISSIBILITY + link.c);
  let gravity = transmissibility * pullOver(link.a, link.b, real(FACE_GAIN + link.c));
#if HULLS
  return Record(transmissibility, gravity, peakOf(fields[ROCK_OF + link.a], u, gravity));
#else
  return Record(transmissibility, gravity, meanWeights(link));
#endif
}

// The shares of each side's pc that go upwind.
fn upwindedOn(link: Link) -> vec2f {
#if UPWINDED
  return vec2f(number(link.at, UPWINDED), number(link.at, UPWINDED + 1u));
#elif UPWIND
  return vec2f(1.0);
#else
  return vec2f();
#endif
}

fn wettingFlux(link: Link, u: f32, a: vec4f, b: vec4f) -> Flux {
#if INTERFACES
  if (link.c < SEARCHED) { return withinSupply(u, interfaceFlux(u, link.c, link.side, a, b), a, b); }
#endif
#if UPWINDED
  return withinSupply(u, blendedAtTotal(u, recordOf(link, u), upwindedOn(link), a, b), a, b);
#else
  return withinSupply(u, wettingAtTotal(u, recordOf(link, u), a, b), a, b);
#endif
}
