// A volume's wetting balance under the total flux `flux`, into `output`, and its damping, as in
// src/equations/residual.ts. The properties stand at `saturation`.
#include resident/faces
#include resident/flux-slopes

fn isOnePhase(a: vec4f, b: vec4f) -> bool {
  return a.z == b.z && any(immobile(a) & immobile(b));
}

fn visit(i: u32) {
  let own = Sloped(sideOf(i), slopeAt(i, sumOf(parameters.saturation, i).whole), vec2f());
  let fraction = fractionOf(i);
  var rate = 0.0;
  var damping = 0.0;
  for (var at = firstLink(headOf(i)); isLink(i, at); at += LINK_STRIDE) {
    let link = linkAt(i, at);
    if (link.other < COUNT && isOnePhase(own.side, sideOf(link.other))) { continue; }
    let u = real(parameters.flux + link.c);
    // Only the derivative by this volume is read, so its slope serves for both sides.
    let a = Sloped(sideOf(link.a), own.slope, vec2f());
    let b = Sloped(sideOf(link.b), own.slope, vec2f());
    rate += link.inward * beyond(u, wettingFlux(link, u, a.side, b.side), fraction);
    var slope = fluxSlopes(u, recordOf(link, u), upwindedOn(link), a, b)[link.side];
#if INTERFACES
    if (link.c < SEARCHED) { slope = interfaceSlope(link, u, own); }
#endif
    damping -= link.inward * (slope - u * fractionSlope(own));
  }
  if (rimPlace(i) != NONE) {
    rate += injected(ports[rimPlace(i)], fraction);
    damping += ports[rimPlace(i)].inflow * fractionSlope(own);
  }
  setReal(parameters.output + i, rate);
  setReal(DAMPING + i, damping);
}
