// The potential from which a solve starts: `potential`, with the global pressure kept from the saturation `source` to
// `saturation`. The host gives that of the rim.
#include resident/cells

fn visit(i: u32) {
  let fall = excessAt(i, sumOf(parameters.source, i).whole) - excessAt(i, sumOf(parameters.saturation, i).whole);
  var potential = plus(pairOf(parameters.potential, i), toFixed(PASCAL * fall));
  if (rimPlace(i) != NONE) { potential = pairOf(RIM_POTENTIALS, rimPlace(i)); }
  setPair(parameters.next + POTENTIAL, i, potential);
}
