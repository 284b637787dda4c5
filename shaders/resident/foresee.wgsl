// The rate that a volume's substeps must follow, as `SubstepRates.foresee` has it.
#include resident/cells
#include resident/rates

// The most by which compression multiplies a volume's rates.
fn rateStretch(i: u32) -> f32 {
#if STORAGE
  let weights = fluidsOf(i).zw;
  var pull = 1.0;
  if (real(DENSITY_CONTRAST) != 0.0) { pull = max(1.0, abs(properties[EXTRAS + i].y / real(DENSITY_CONTRAST))); }
  let byLaw = max(weights / weights.yx, pull * weights);
  let content = 1.0 + min(real(parameters.present + SWELL + i), real(parameters.next + SWELL + i));
  let ratio = 1.0 + ratioExcess(i);
  return max(ratio, 1.0 / ratio) * max(byLaw.x, byLaw.y) / content;
#else
  return 1.0;
#endif
}

fn visit(i: u32) {
  let buoyancy = real(BUOYANCY_RATE + i);
  let diffusion = real(DIFFUSION_RATE + i);
  var rate = real(STEEPEST + i);
#if LOCAL
  let margin = EXCHANGE_MARGIN * (buoyancy + diffusion) / max(TINY, rate);
  if ((rate + buoyancy) * parameters.duration > f32(FEWEST_SUBSTEPS) && margin < 1.0) {
    rate *= slopeShare(i, bitcast<vec2f>(pairOf(RANGES, i)) + vec2f(-margin, margin));
  }
#endif
  var own = 0.0;
#if MEASURED
  own = real(DAMPING + i) / capacityOf(i, plainOf(parameters.saturation, i));
#endif
  let bounds = rateStretch(i) * (rate + buoyancy + vec2f(CERTAIN_SHARE, 1.0) * diffusion);
  setRate(i, max(max(own, bounds.x), min(bounds.y, 1.5 * own)));
}
