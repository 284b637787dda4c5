// The properties of the volumes. After the two slots of transport, `properties` has three more planes.
#include resident/fields
#include properties
#include port

@group(0) @binding(3) var<storage, read> tables: array<vec4f>;
@group(0) @binding(4) var<storage, read> ports: array<Port>;
@group(0) @binding(5) var<storage, read_write> properties: array<vec4f>;
@group(0) @binding(6) var<storage, read_write> sums: array<Sum>;

// λw, λn, pc and α
const SIDES = 2u * TOTAL;
// ρw less the reference density, ρw − ρn, χ and f
const EXTRAS = 3u * TOTAL;
// bw − 1, bn − 1, kw and kn. Small compressions would be lost in b itself.
const FLUIDS = 4u * TOTAL;

fn sideOf(i: u32) -> vec4f {
  return properties[SIDES + i];
}

fn fractionOf(i: u32) -> f32 {
  return properties[EXTRAS + i].w;
}

fn fluidsOf(i: u32) -> vec4f {
#if STORAGE
  return properties[FLUIDS + i];
#else
  return vec4f(0.0, 0.0, 1.0, 1.0);
#endif
}

// r − 1, with r = bw/bn.
fn ratioExcess(i: u32) -> f32 {
  return (fluidsOf(i).x - fluidsOf(i).y) / (1.0 + fluidsOf(i).y);
}

// c − s, with c = s·r/(s·r + 1 − s).
fn shareGain(saturation: f32, ratio: f32) -> f32 {
  return saturation * (1.0 - saturation) * ratio / (1.0 + saturation * ratio);
}

// s − c, with s = c/(c + (1 − c)·r).
fn saturationGain(share: f32, ratio: f32) -> f32 {
  return -share * (1.0 - share) * ratio / (1.0 + (1.0 - share) * ratio);
}

fn saturationOf(share: Sum, ratio: f32) -> Sum {
  return added(share, UNITS * saturationGain(f32(share.whole) / UNITS, ratio));
}

fn sideAt(i: u32, saturation: i32, weights: vec2f) -> vec4f {
  return lookUp(fields[ROCK_OF + i], saturation) * vec4f(weights, vec2f(real(SCALE_OF + i)));
}

// χ, in Pa. EXCESSES has one for each entry of `tables`.
fn excessAt(i: u32, saturation: i32) -> f32 {
  let row = tableRow(fields[ROCK_OF + i], saturation);
  let first = real(EXCESSES + row + 1u);
  return real(SCALE_OF + i) * (first + shareOfRow(row, saturation) * (real(EXCESSES + row + 3u) - first));
}

// The saturations at which the wetting and the nonwetting phase stop, in units.
fn mobileRange(i: u32) -> vec2i {
  return bitcast<vec2i>(pairOf(MOBILE_RANGES, fields[ROCK_OF + i]));
}

// The curves are constant beyond their ends, but rounding alone must not put a volume there.
fn slopeAt(i: u32, saturation: i32) -> vec4f {
  const SLACK = i32(TRACE * UNITS);
  if (saturation <= mobileRange(i).x - SLACK || saturation >= mobileRange(i).y + SLACK) { return vec4f(); }
  let row = tableRow(fields[ROCK_OF + i], min(saturation, mobileRange(i).y - 1));
  return (tables[row + 3u] - tables[row + 1u]) * (tables[row].z * UNITS) * vec4f(fluidsOf(i).zw, vec2f(real(SCALE_OF + i)));
}

// The wetting pressure above the model's level, in Pa.
fn pressureOf(i: u32, potential: u32) -> f32 {
  return inPascals(plus(pairOf(potential, i), pairOf(HYDROSTATIC, i)));
}

// G = (ρw − ρn)·ΔΦ, in Pa.
fn pullOver(a: u32, b: u32, gain: f32) -> f32 {
  return (properties[EXTRAS + a].y + properties[EXTRAS + b].y) / 2.0 * gain;
}

#if HULLS
// (f, m) at the peak of H, as in src/flux/peak.ts. A corner of a hull is f, m and the slope to the next.
fn peakOf(rock: u32, u: f32, gravity: f32) -> vec2f {
  var low = fields[HULL_STARTS + rock];
  var high = fields[HULL_STARTS + rock + 1u] - 1u;
  if (u + gravity * real(HULLS + 3u * high - 1u) >= 0.0) { low = high; }
  while (low < high) {
    let middle = (low + high) / 2u;
    if (u + gravity * real(HULLS + 3u * middle + 2u) > 0.0) { low = middle + 1u; } else { high = middle; }
  }
  return vec2f(real(HULLS + 3u * low), real(HULLS + 3u * low + 1u));
}
#endif
