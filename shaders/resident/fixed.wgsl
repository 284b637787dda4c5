// Whole numbers of 64 bits, low word first. Their sums are exact, and no compiler can simplify them away.

alias Fixed = vec2u;

// A potential is counted in this many units to the pascal.
const PASCAL = 0x1p28f;

fn plus(a: Fixed, b: Fixed) -> Fixed {
  let low = a.x + b.x;
  return Fixed(low, a.y + b.y + u32(low < a.x));
}

fn minus(a: Fixed, b: Fixed) -> Fixed {
  return Fixed(a.x - b.x, a.y - b.y - u32(a.x < b.x));
}

// It rounds toward zero, so that opposite numbers cancel.
fn toFixed(units: f32) -> Fixed {
  let high = floor(abs(units) * 0x1p-32f);
  let size = Fixed(u32(abs(units) - high * 0x1p32f), u32(high));
  return select(size, minus(Fixed(), size), units < 0.0);
}

fn toFloat(a: Fixed) -> f32 {
  let isNegative = a.y >= 0x80000000u;
  let size = select(a, minus(Fixed(), a), isNegative);
  return select(1.0, -1.0, isNegative) * (f32(size.y) * 0x1p32f + f32(size.x));
}

fn inPascals(a: Fixed) -> f32 {
  return toFloat(a) / PASCAL;
}
