// Writes a row of the pressure's matrix and its imbalance, without the ports. It visits the volumes and the wells.
#include resident/fields
#include resident/levels

@group(0) @binding(3) var<storage, read> pattern: array<u32>;
@group(0) @binding(4) var<storage, read_write> values: array<f32>;

fn visit(i: u32) {
  locateParts();
  clearRow(i);
  values[vectorAt(ROW_SUM, i)] = 0.0;
  values[vectorAt(RIGHT, i)] = 0.0;
  if (i >= COUNT) { return; }
  let potential = parameters.next + POTENTIAL;
  var imbalance = 0.0;
  for (var at = firstLink(headOf(i)); isLink(i, at); at += LINK_STRIDE) {
    let link = linkAt(i, at);
    if (link.other >= COUNT) { continue; }
    values[entryOf(i, link.other)] += real(LINE_CONDUCTANCE + link.c);
    imbalance += link.inward * onLine(link.c, dropOver(link, potential));
  }
  setPair(FIRST_POTENTIAL, i, pairOf(potential, i));
#if STORAGE
  imbalance += real(RELEASED + i);
  setReal(FIRST_RELEASED + i, real(RELEASED + i));
  values[vectorAt(ROW_SUM, i)] = real(STORING + i);
#endif
  values[vectorAt(RIGHT, i)] = imbalance;
}
