// A running sum that loses nothing to long runs of small terms. Compilers remove the correction from Kahan's sum, but
// cannot see through the integer. A saturation is counted in units of 1/UNITS.

struct Sum {
  whole: i32,
  rest: f32,
}

fn added(sum: Sum, term: f32) -> Sum {
  let whole = round(term);
  let rest = sum.rest + (term - whole);
  let carry = round(rest);
  return Sum(sum.whole + i32(whole) + i32(carry), rest - carry);
}

// An unstable saturation stops this far out, where the host will see it, instead of wrapping round into range.
const ESCAPED = 3.5 * UNITS;

fn boundedChange(saturation: i32, change: f32) -> f32 {
  return select(clamp(change, -ESCAPED, ESCAPED), 0.0, abs(f32(saturation)) > ESCAPED);
}
