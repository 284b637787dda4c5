// Writes the fluxes of a linear solve, and adds up how far they are from the face law, at the share `reach` of the way
// from the lines' drops. `flux` is that from which their change is counted.
#include resident/drops
#if STORAGE
#include resident/storage
#endif

// Whether a flux would bring oil across an interface where the law lets none across.
fn forcesSeal(link: Link, u: f32, law: Line) -> bool {
  let oil = -beyond(u, wettingFlux(link, u, sideOf(link.a), sideOf(link.b)), 1.0);
  let isNotable = abs(oil) * parameters.duration > TRACE * real(PORES + select(link.a, link.b, oil > 0.0));
  return isNotable && abs(law.nonwetting) <= ROUNDING * abs(oil);
}

fn visit(i: u32) {
  let potential = parameters.next + POTENTIAL;
  for (var at = firstLink(headOf(i)); isLink(i, at); at += LINK_STRIDE) {
    let link = linkAt(i, at);
    if (!leadsInterior(link)) { continue; }
    let c = link.c;
    // The solve has balanced the first flux as it was rounded, so only its correction is added.
    let correction = minus(minus(pairOf(potential, i), pairOf(potential, link.b)), minus(pairOf(FIRST_POTENTIAL, i), pairOf(FIRST_POTENTIAL, link.b)));
    let u = onLine(c, dropOver(link, FIRST_POTENTIAL)) + real(LINE_CONDUCTANCE + c) * inPascals(correction);
    setReal(parameters.nextFlux + c, u);
    let drop = dropOver(link, potential);
    let change = drop - real(LINE_DROP + c);
    let law = lineAt(link, drop - (1.0 - parameters.reach) * change);
    let rounding = ROUNDING * real(LINE_CONDUCTANCE + c) * pressureScale(link, drop);
    tally(MISMATCH, max(0.0, abs(law.total - u) - rounding));
    tally(FLOW, abs(u));
    tally(FLUX_CHANGE, abs(u - real(parameters.flux + c)));
    tally(FIRST_SLOPE, (real(LINE_FLUX + c) - u) * change);
    tally(SLOPE, (law.total - u) * change);
#if CAPILLARY
    if (c < INTERFACE_COUNT && forcesSeal(link, u, law)) { tally(FORCED_SEALS, 1.0); }
#endif
  }
  let pores = real(PORES + i);
  tally(FALL, pores * inPascals(minus(pairOf(parameters.present + POTENTIAL, i), pairOf(potential, i))));
#if WATER
  let weight = pores * max(0x1p-52f, f32(i32(UNITS) - sumOf(parameters.saturation, i).whole) / UNITS);
  tally(WEIGHED_PRESSURE, weight * (pressureOf(i, potential) + sideOf(i).z));
#else
  let weight = pores;
  tally(WEIGHED_PRESSURE, weight * pressureOf(i, potential));
#endif
  tally(PRESSURE_WEIGHT, weight);
#if STORAGE
  let release = releaseOf(i);
  let released = real(RELEASED + i);
  tally(STORAGE_EXCESS, abs(release.rate - released) - STORAGE_TOLERANCE * abs(released) - release.rounding);
  tally(RELEASE, released);
  tally(STORAGE_CONDUCTANCE, real(STORING + i));
#endif
}
