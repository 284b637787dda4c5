// The four functions of saturation that a flux reads, as in src/compute/properties.ts:
//   godunov: f, m, α, pc
//   upwind:  f, λw, λn, pc
// Each rock's part of `tables` starts with its lowest saturation, its intervals per unit, and its largest α.

const ROCK_ENTRIES = INTERVALS + 3u;

fn lookUp(rock: u32, saturation: i32) -> vec4f {
  let range = tables[ROCK_ENTRIES * rock];
  // The lowest saturation comes in two parts, since an f32 does not hold all its digits.
  let above = saturation - i32(range.x) - i32(range.y);
  let position = clamp(f32(above) * range.z, 0.0, f32(INTERVALS));
  let node = u32(position);
  let below = tables[ROCK_ENTRIES * rock + 1u + node];
  return below + (position - f32(node)) * (tables[ROCK_ENTRIES * rock + 2u + node] - below);
}

fn largestKirchhoff(rock: u32) -> f32 {
  return tables[ROCK_ENTRIES * rock].w;
}
