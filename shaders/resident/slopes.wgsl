// The largest f′ of a volume's rock, as in src/solve/rates.ts: per band of f, from it on, and then up to it.

fn slopeInBand(i: u32, list: u32, fraction: f32) -> f32 {
  let band = u32(clamp(fraction * f32(BANDS), 0.0, f32(BANDS - 1u)));
  return real(SLOPES + (2u * fields[ROCK_OF + i] + list) * BANDS + band);
}

fn steepestSlope(i: u32) -> f32 {
  return slopeInBand(i, 0u, 0.0);
}

// The share of that which the volume can meet within a range of f.
fn slopeShare(i: u32, range: vec2f) -> f32 {
  let ends = saturate(range);
  let factor = fluidsOf(i).w / fluidsOf(i).z;
  let unweighted = ends * factor / (ends * factor + (1.0 - ends));
  return min(slopeInBand(i, 0u, unweighted.x), slopeInBand(i, 1u, unweighted.y)) / steepestSlope(i);
}
