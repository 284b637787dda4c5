// The sums behind src/stepping/errors.ts and storage-error.ts. `flux` is the present one and `otherFlux` that before.
// `reach` is the step over the last, and `scale` keeps squares of fluxes in range. The properties stand at the end.
#include resident/cells

fn addFluxChanges(link: Link) {
  let fluxes = vec3f(real(parameters.otherFlux + link.c), real(parameters.flux + link.c), real(parameters.nextFlux + link.c));
  let changes = (fluxes.yz - fluxes.xy) * parameters.scale;
  tally(FLOW, abs(fluxes.z));
  tally(FLUX_CHANGE, abs(fluxes.z - fluxes.y));
  tally(TREND_PRODUCT, changes.x * changes.y);
  tally(EARLIER_SQUARES, changes.x * changes.x);
  tally(LATER_SQUARES, changes.y * changes.y);
}

// A volume at an interface may owe its oil to the frozen flux alone.
fn isForced(i: u32, error: f32) -> bool {
  let oil = f32(mobileRange(i).y - sumOf(parameters.next + SATURATION, i).whole) / UNITS;
  let brought = -real(ENDING_BALANCE + i) * parameters.duration / real(PORES + i);
  let unexplained = min(min(-real(parameters.next + CHANGE + i), error), oil);
  return unexplained > max(TRACE, FORCED_SHARE * oil) && brought < FORCED_SHARE * unexplained;
}

// |λ′/λ|
fn mobilitySensitivity(i: u32) -> f32 {
  let slope = slopeAt(i, sumOf(parameters.next + SATURATION, i).whole);
  return abs(slope.x + slope.y) / (sideOf(i).x + sideOf(i).y);
}

#if STORAGE
fn addStorage(i: u32) {
  let present = parameters.present;
  let next = parameters.next;
  let perPascal = real(STORING + i) * parameters.duration;
  let stored = perPascal * inPascals(minus(pairOf(next + POTENTIAL, i), pairOf(present + POTENTIAL, i)));
  setReal(next + STORED + i, stored);
  tally(STORED_NOW, abs(stored));
  tally(STORED_MISSED, abs(stored - parameters.reach * real(present + STORED + i)));
  tally(STORED_SO_FAR, perPascal * abs(pressureOf(i, next + POTENTIAL) - real(INITIAL_PRESSURE + i)));
  let gained = sumChange(sums[i], sumOf(present + SHARE, i));
  setReal(next + DISPLACED + i, gained - number(headOf(i), STORAGE) * fractionOf(i));
}
#endif

fn visit(i: u32) {
  let pores = real(PORES + i);
  let change = real(parameters.next + CHANGE + i);
  let errors = vec2f(
    (change - parameters.reach * real(parameters.present + CHANGE + i)) * (parameters.reach / (1.0 + parameters.reach)),
    (real(ENDING_BALANCE + i) - real(FROZEN_BALANCE + i)) / (pores / parameters.duration + max(0.0, real(DAMPING + i))),
  );
  let squares = errors * errors * min(1.0, pores / real(MEAN_PORES));
  tally(EULER_SUM, pores * abs(errors.x));
  notePeak(EULER_SQUARE, squares.x, i);
  tally(SPLITTING_SUM, pores * abs(errors.y));
  notePeak(SPLITTING_SQUARE, squares.y, i);
  tally(SPLITTING_SQUARES, pores * errors.y * errors.y);
  tally(CHANGE_SQUARES, pores * (change * change + 100.0 * TRACE * TRACE));
  if (rimPlace(i) != NONE) { tally(AT_WELLS, real(RIM_WELL_FLOW + rimPlace(i)) * abs(errors.y) * mobilitySensitivity(i)); }

  for (var at = firstLink(headOf(i)); isLink(i, at); at += LINK_STRIDE) {
    let link = linkAt(i, at);
    if (leads(link)) { addFluxChanges(link); }
    if (link.c >= INTERFACE_COUNT) { continue; }
    if (isForced(i, errors.y)) { notePeak(FORCED, 1.0, i); }
    let least = min(sideOf(link.a).xy, sideOf(link.b).xy);
    if (link.c == fields[TREE_BRANCH + i] / 2u && max(least.x, least.y) < real(TREE_MOBILITY + i)) { tally(BLOCKED_BRANCHES, 1.0); }
  }
#if STORAGE
  addStorage(i);
#endif
}
