// The curves of src/physics/pressure-curves.ts, as src/resident/pressure-curves.ts packs them.
// Each gives its value less 1 and its slope, at a pressure above the model's level.

// exp(x) − 1
fn growth(x: f32) -> f32 {
  if (abs(x) > 0.125) { return exp(x) - 1.0; }
  return x * (1.0 + x / 2.0 * (1.0 + x / 3.0 * (1.0 + x / 4.0 * (1.0 + x / 5.0 * (1.0 + x / 6.0)))));
}

// After its length and its tail, each row is a pressure, a value and the slope to the next.
fn tabulatedAt(curve: u32, pressure: f32) -> vec2f {
  var low = 0u;
  for (var high = u32(real(curve + 1u)); high - low > 1u;) {
    let middle = (low + high) / 2u;
    if (real(curve + 3u + 3u * middle) <= pressure) { low = middle; } else { high = middle; }
  }
  let row = curve + 3u + 3u * low;
  let linear = vec2f(real(row + 1u) + real(row + 2u) * (pressure - real(row)), real(row + 2u));
  let tail = real(curve + 2u);
  if (1.0 + linear.x >= tail) { return linear; }
  let share = exp((1.0 + linear.x) / tail - 1.0);
  return vec2f(tail * share - 1.0, linear.y * share);
}

fn curveAt(start: u32, pressure: f32) -> vec2f {
  let curve = PRESSURE_CURVES + start;
  let kind = u32(real(curve));
  if (kind == TABULATED) { return tabulatedAt(curve, pressure); }
  let first = real(curve + 1u);
  let slope = real(curve + 2u);
  let bend = real(curve + 3u) * pressure;
  if (kind == QUADRATIC) { return vec2f(first + pressure * (slope + bend / 2.0), slope + bend); }
  let risen = growth(slope / (1.0 + first) * pressure);
  return vec2f(first + (1.0 + first) * risen, slope * (1.0 + risen));
}

// A region of fluids lists bw, bn, kw and kn, and then ρw/bw, ρn/bn and the first less the reference density.
fn fluidRegion(i: u32) -> u32 {
  return PRESSURE_CURVES + pairOf(REGIONS_OF, i).x;
}

fn fluidCurve(i: u32, k: u32, pressure: f32) -> vec2f {
  return curveAt(u32(real(fluidRegion(i) + k)), pressure);
}

// A region of compaction lists the factors on the pore volume and on the permeability.
fn rockCurve(i: u32, k: u32, pressure: f32) -> vec2f {
  return curveAt(u32(real(PRESSURE_CURVES + pairOf(REGIONS_OF, i).y + k)), pressure);
}
