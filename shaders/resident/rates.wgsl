// What the rates of src/solve/substep-rates.ts have in common, and the time class that follows from one.
#include resident/slopes

// The wetting volume per unit of saturation, in m³.
fn capacityOf(i: u32, saturation: f32) -> f32 {
#if STORAGE
  let whole = 1.0 + saturation * ratioExcess(i);
  return real(PORES + i) * (1.0 + real(parameters.present + SWELL + i)) * (1.0 + ratioExcess(i)) / (whole * whole);
#else
  return real(PORES + i);
#endif
}

// Class c takes 2^c substeps. A hair over a power of two is rounding, and counts as that power.
fn setRate(i: u32, rate: f32) {
  let needed = min(0x1p30f, ceil(max(parameters.fewest, rate * parameters.duration) * (1.0 - 2.0 * ROUNDING)));
  setReal(RATE + i, rate);
  fields[CLASS_OF + i] = 32u - countLeadingZeros(u32(max(1.0, needed)) - 1u);
}
