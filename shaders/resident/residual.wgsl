// A volume's wetting balance under the total flux `flux`, into `output`, and its damping, as in
// src/equations/residual.ts. The damping is a difference quotient toward the middle of the mobile range.
#include resident/faces

// In units. It is half an interval of the tables, and leaves the quotient twelve bits.
const PROBE = 0x10000;

fn isOnePhase(a: vec4f, b: vec4f) -> bool {
  return a.z == b.z && any(immobile(a) & immobile(b));
}

fn visit(i: u32) {
  let saturation = sumOf(parameters.saturation, i).whole;
  let probe = select(-PROBE, PROBE, 2 * saturation < mobileRange(i).x + mobileRange(i).y);
  var rates = vec2f();
  for (var k = 0; k < 2; k++) {
    var own = sideOf(i);
    if (k == 1) { own = sideAt(i, saturation + probe, fluidsOf(i).zw); }
    let fraction = fractionalFlow(own.xy);
    for (var at = firstLink(headOf(i)); isLink(i, at); at += LINK_STRIDE) {
      let link = linkAt(i, at);
      let other = sideOf(link.other);
      if (link.other < COUNT && isOnePhase(sideOf(i), other)) { continue; }
      let u = real(parameters.flux + link.c);
      let flux = wettingFlux(link, u, select(other, own, link.side == 0u), select(own, other, link.side == 0u));
      rates[k] += link.inward * beyond(u, flux, fraction);
    }
    if (rimPlace(i) != NONE) { rates[k] += injected(ports[rimPlace(i)], fraction); }
  }
  setReal(parameters.output + i, rates.x);
  setReal(DAMPING + i, (rates.x - rates.y) * UNITS / f32(probe));
}
