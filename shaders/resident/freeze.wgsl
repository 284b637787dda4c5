// Freezes the total flux for a step: in a volume's links, in what it stores, and in its advective rate.
#include resident/faces
#include resident/slopes

fn visit(i: u32) {
  let head = headOf(i);
  let place = rimPlace(i);
  // What enters and what leaves.
  var flows = vec2f();
  var net = Fixed();
  for (var at = firstLink(head); isLink(i, at); at += LINK_STRIDE) {
    let link = linkAt(i, at);
    let u = carriedFlux(link.c);
    if (leads(link)) { setReal(FROZEN_FLUX + link.c, u); }
    flows += max(vec2f(), vec2f(link.inward, -link.inward) * u);
    if (link.other < COUNT) { net = plus(net, toFixed(link.inward * u * parameters.scale)); }
    let record = recordOf(link, u);
    setNumber(at, FLUX, u);
#if TRANSMISSIBILITY
    setNumber(at, TRANSMISSIBILITY, record.transmissibility);
#endif
#if GRAVITY
    setNumber(at, GRAVITY, record.gravity);
#endif
#if PEAK
    setNumber(at, PEAK, record.peak.x);
    setNumber(at, PEAK + 1u, record.peak.y);
#elif WEIGHTS
    setNumber(at, WEIGHTS, record.peak.x);
    setNumber(at, WEIGHTS + 1u, record.peak.y);
#endif
  }
  let ends = vec2f(min(fractionOf(i), parameters.least), max(fractionOf(i), parameters.most));
  setPair(RANGES, i, bitcast<vec2u>(ends));
  if (place != NONE) {
    flows.x += ports[place].inflow;
    net = plus(net, toFixed(real(RIM_INFLOW + place) * parameters.scale));
  }
#if STORAGE
  let stored = toFloat(net) / parameters.scale;
  let swell = real(parameters.present + SWELL + i);
  let gained = stored * parameters.duration / real(PORES + i);
  let first = real(FIRST_RATIO + i);
  flows.x -= stored;
  setReal(parameters.next + SWELL + i, swell + gained);
  setNumber(head, WEIGHT, UNITS / (real(PORES + i) * (1.0 + swell)));
  setNumber(head, STORAGE, gained / (1.0 + swell));
  setNumber(head, STORAGE + 1u, -first / (1.0 + first));
  setNumber(head, STORAGE + 2u, (first - ratioExcess(i)) / ((1.0 + first) * (1.0 + ratioExcess(i))));
  setNumber(head, STORAGE + 3u, fluidsOf(i).z);
  setNumber(head, STORAGE + 4u, fluidsOf(i).w);
#endif
  setReal(STEEPEST + i, max(flows.x, flows.y) * steepestSlope(i) / real(PORES + i));
}
