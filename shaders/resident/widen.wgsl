// One Jacobi sweep of the ranges of f, as in src/solve/fraction-range.ts, from `source` to `output`.
#include resident/cells

fn visit(i: u32) {
  var entering = 0.0;
  var wetting = vec2f();
  if (rimPlace(i) != NONE) {
    entering = ports[rimPlace(i)].inflow;
    wetting = vec2f(entering * ports[rimPlace(i)].fraction);
  }
  for (var at = firstLink(headOf(i)); isLink(i, at); at += LINK_STRIDE) {
    let link = linkAt(i, at);
    let u = link.inward * number(at, FLUX);
    if (u <= 0.0) { continue; }
    entering += u;
    if (link.other >= COUNT) { wetting += u * fractionOf(link.other); }
    else { wetting += u * bitcast<vec2f>(pairOf(parameters.source, link.other)); }
  }
  let own = fractionOf(i);
  let mixed = select(vec2f(own), wetting / max(TINY, entering), entering > 0.0);
  setPair(parameters.output, i, bitcast<vec2u>(vec2f(min(own, mixed.x), max(own, mixed.y))));
}
