// Writes what is left of a volume's total balance at its place in the spanning tree's depth-first order, exactly.
#include resident/fields

fn visit(i: u32) {
  var excess = Fixed();
  for (var at = firstLink(headOf(i)); isLink(i, at); at += LINK_STRIDE) {
    let link = linkAt(i, at);
    if (link.other < COUNT) { excess = plus(excess, toFixed(link.inward * real(parameters.nextFlux + link.c) * parameters.scale)); }
  }
  if (rimPlace(i) != NONE) { excess = plus(excess, toFixed(real(RIM_INFLOW + rimPlace(i)) * parameters.scale)); }
#if STORAGE
  let rise = inPascals(pairOf(BY_PIECE, fields[PIECE_OF + i]));
  excess = plus(excess, toFixed((real(RELEASED + i) - real(STORING + i) * rise) * parameters.scale));
#endif
  setPair(RUNNING_SUMS, fields[TREE_PLACE + i], excess);
}
