// The face law at a given drop in the potential, and its inverse, as in src/flux/laws.ts.
#include resident/faces
#include resident/flux-slopes
#if HALF_CELLS
#include resident/half-cells
#endif

// g, X and K
fn drivesOn(link: Link) -> vec3f {
  let pull = pullOver(link.a, link.b, real(FACE_GAIN + link.c));
  let drives = drivesOf(pull, upwindedOn(link), standing(link.a), standing(link.b));
  return vec3f(drives.gravity.x, drives.excess.x, drives.kirchhoff.x);
}

// What the true density of the wetting phase adds to a drop, in Pa.
fn headOn(link: Link) -> f32 {
  return (properties[EXTRAS + link.a].x + properties[EXTRAS + link.b].x) / 2.0 * real(FACE_GAIN + link.c);
}

// The size of the pressures that meet in a connection's law, to which its rounding is proportional, in Pa.
fn pressureScale(link: Link, drop: f32) -> f32 {
  let capillary = vec2f(sideOf(link.a).z, sideOf(link.b).z);
  let spread = select(abs(capillary.x - capillary.y), abs(capillary.x) + abs(capillary.y), link.c < SEARCHED);
  return abs(drop) + abs(pullOver(link.a, link.b, real(FACE_GAIN + link.c))) + spread;
}

// u and its nonwetting part in m³/s, and ∂u/∂δ in m³/(Pa·s).
struct Line {
  total: f32,
  nonwetting: f32,
  conductance: f32,
}

fn lineAt(link: Link, drop: f32) -> Line {
#if HALF_CELLS
  if (link.c < SEARCHED) { return interfaceLine(link, drop + headOn(link)); }
#endif
  let drives = drivesOn(link);
  let transmissibility = real(FACE_TRANSMISSIBILITY + link.c);
  let drops = drop + headOn(link) + drives.y - vec2f(0.0, drives.x);
  let fromA = (sign(drops) + 1.0) / 2.0;
  let conductances = transmissibility * (fromA * sideOf(link.a).xy + (1.0 - fromA) * sideOf(link.b).xy);
  let exchanged = transmissibility * drives.z * meanWeights(link);
  let total = dot(conductances, drops) + (exchanged.x - exchanged.y);
  return Line(total, conductances.y * drops.y - exchanged.y, conductances.x + conductances.y);
}

// δ = (u/T − (kw − kn)·K + λn·g)/(λw + λn) − X, in Pa.
fn dropAtTotal(link: Link, total: f32) -> f32 {
#if HALF_CELLS
  if (link.c < SEARCHED) { return interfaceDrop(link, total) - headOn(link); }
#endif
  let drives = drivesOn(link);
  let weights = meanWeights(link);
  let u = total / max(TINY, real(FACE_TRANSMISSIBILITY + link.c)) - (weights.x - weights.y) * drives.z;
  let mobility = upstreamMobilities(u, drives.x, sideOf(link.a).xy, sideOf(link.b).xy);
  let whole = mobility.x + mobility.y;
  return select(0.0, (u + mobility.y * drives.x) / max(TINY, whole), whole > 0.0) - drives.y - headOn(link);
}
