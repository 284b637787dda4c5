// Raises the rate of a volume that turned out to need shorter substeps, and adds up what the step has changed.
// `saturation` is that from which transport started, and `scale` the rounding that a bound allows.
#include resident/cells
#include resident/rates

// How far compression moves a bound on the saturation `toward` 0 or 1, as in src/solve/bounds.ts.
fn squeeze(i: u32, bound: f32, toward: f32) -> f32 {
#if STORAGE
  let grown = max(0.0, number(headOf(i), STORAGE));
  let ratios = vec2f(ratioExcess(i), real(FIRST_RATIO + i));
  let first = shareGain(bound, select(min(ratios.x, ratios.y), max(ratios.x, ratios.y), toward > 0.0));
  let second = first + grown / (1.0 + grown) * (toward - bound - first);
  return second + saturationGain(bound + second, ratios.x);
#else
  return 0.0;
#endif
}

fn overshoot(i: u32, start: i32, end: i32) -> f32 {
  let least = min(mobileRange(i).x, start);
  let most = max(mobileRange(i).y, start);
  if (end < least) { return f32(least - end) / UNITS + squeeze(i, f32(least) / UNITS, 0.0); }
  if (end > most) { return f32(end - most) / UNITS - squeeze(i, f32(most) / UNITS, 1.0); }
  return 0.0;
}

fn visit(i: u32) {
  let end = sumOf(parameters.next + SATURATION, i).whole;
  let saturation = f32(end) / UNITS;
  let taken = f32(1u << fields[CLASS_OF + i]) / parameters.duration;
#if MEASURED
  let needed = real(DAMPING + i) / capacityOf(i, saturation);
#else
  let needed = real(STEEPEST + i) * slopeShare(i, vec2f(fractionOf(i)));
#endif
  // A stiff volume is stable at any rate.
  let excess = select(needed / taken, 0.0, fields[CLASS_OF + i] > parameters.cap);
  let isUnstable = excess > 2.0 || overshoot(i, sumOf(parameters.saturation, i).whole, end) > parameters.scale;
  if (isUnstable || excess > 1.0) { setRate(i, clamp(excess, 2.0, 16.0) * taken); }
  if (isUnstable) { notePeak(RAISED, 1.0, i); }
  notePeak(WETTEST, saturation, i);
  notePeak(DRIEST, -saturation, i);
  var content = real(PORES + i);
#if STORAGE
  let swell = real(parameters.present + SWELL + i);
  tally(CONTENT_GAIN, content * (real(parameters.next + SWELL + i) - swell));
  content *= 1.0 + swell;
#endif
  tally(WETTING_GAIN, content * sumChange(sums[i], sumOf(parameters.present + SHARE, i)));
}
