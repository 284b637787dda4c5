// The flux between two rocks: the one that both half cells carry when their traces have equal capillary pressure.
// It follows src/flux/interface-search.ts. A path has two entries of `tables` per node.

struct Interface {
  halves: array<Record, 2>,
  path: i32,
  nodeCount: i32,
  // The segment found last time. Each side keeps its own, and both find the same.
  segment: array<i32, 2>,
  // Per half, 1 if it takes the upwind flux.
  upwind: array<u32, 2>,
}

// The fluxes of the two halves.
struct Halves {
  total: f32,
  outOfA: Flux,
  intoB: Flux,
}

// Those that were tried last.
var<private> foundTraces: array<vec4f, 2>;

fn halfRecord(u: f32, c: u32, half: u32) -> Record {
  var record = interfaces[c].halves[half];
#if HULLS
  record.peak = peakOf(fields[HALF_ROCKS + 2u * c + half], u, record.gravity);
#endif
  return record;
}

fn halfFlux(u: f32, c: u32, half: u32, a: vec4f, b: vec4f) -> Flux {
  let record = halfRecord(u, c, half);
  if (interfaces[c].upwind[half] != 0u) { return upwindAtTotal(u, record, a, b); }
  return wettingAtTotal(u, record, a, b);
}

// With the traces `share` of the way from a node to the next.
fn halvesAt(u: f32, c: u32, a: vec4f, b: vec4f, node: i32, share: f32) -> Halves {
  let at = interfaces[c].path + 2 * node;
  var traceA = tables[at];
  var traceB = tables[at + 1];
  if (share > 0.0) {
    traceA += share * (tables[at + 2] - traceA);
    traceB += share * (tables[at + 3] - traceB);
  }
#if WEIGHTS
  traceA *= vec4f(weightsOf(interfaces[c].halves[0]), 1.0, 1.0);
  traceB *= vec4f(weightsOf(interfaces[c].halves[1]), 1.0, 1.0);
#endif
  foundTraces = array(traceA, traceB);
#if HALF_CELLS
  let total = totalThroughHalves(u, c, u32(at), share);
#else
  let total = u;
#endif
  return Halves(total, halfFlux(total, c, 0u, a, traceA), halfFlux(total, c, 1u, traceB, b));
}

// Fa − Fb. It falls along the path.
fn mismatch(halves: Halves) -> f32 {
  return excess(halves.total, halves.outOfA, halves.intoB);
}

// Of the two fluxes, the one nearer to u·fraction.
fn nearer(halves: Halves, fraction: f32) -> Flux {
  let u = halves.total;
  if (abs(beyond(u, halves.outOfA, fraction)) < abs(beyond(u, halves.intoB, fraction))) { return halves.outOfA; }
  return halves.intoB;
}

// The Pegasus method within a segment, as far as single precision goes.
fn refine(u: f32, c: u32, a: vec4f, b: vec4f, segment: i32, atStart: f32, atEnd: f32) -> Halves {
  const MOST_ITERATIONS = 24;
  let tolerance = 0x1p-22f * (atStart - atEnd);
  // Each is a share and its mismatch.
  var kept = vec2f(0.0, atStart);
  var last = vec2f(1.0, atEnd);
  var halves: Halves;
  for (var iteration = 0; iteration < MOST_ITERATIONS; iteration++) {
    let share = clamp(last.x + (kept.x - last.x) * (last.y / (last.y - kept.y)), 0.0, 1.0);
    halves = halvesAt(u, c, a, b, segment, share);
    let found = mismatch(halves);
    if (abs(found) <= tolerance || abs(share - last.x) < 0x1p-22f) { break; }
    if ((found > 0.0) == (last.y > 0.0)) { kept.y *= last.y / (last.y + found); } else { kept = last; }
    last = vec2f(share, found);
  }
  return halves;
}

fn interfaceFlux(u: f32, c: u32, side: u32, a: vec4f, b: vec4f) -> Flux {
  let nodeCount = interfaces[c].nodeCount;
  // The crossing lies between `low` and `high`. Until an end has been evaluated, it lies outside the path.
  var low = -1;
  var high = nodeCount;
  var atLow: Halves;
  var atHigh: Halves;
  var node = interfaces[c].segment[side];
  for (var reach = 1; high - low > 1; reach = min(4 * reach, nodeCount)) {
    let halves = halvesAt(u, c, a, b, node, 0.0);
    if (mismatch(halves) >= 0.0) {
      low = node;
      atLow = halves;
    } else {
      high = node;
      atHigh = halves;
    }
    if (high == nodeCount) {
      node = min(low + reach, high - 1);
    } else if (low < 0) {
      node = max(high - reach, 0);
    } else {
      node = (low + high) / 2;
    }
  }
  interfaces[c].segment[side] = max(low, 0);
  // At an end of the path, the side that has run out of a phase has the exact flux.
  if (low < 0) { return nearer(atHigh, 0.0); }
  if (high == nodeCount) { return nearer(atLow, 1.0); }
  let found = refine(u, c, a, b, low, mismatch(atLow), mismatch(atHigh));
  // The flatter side is exact where it is constant, which keeps a seal tight.
  let riseOfA = excess(found.total, atLow.outOfA, atHigh.outOfA);
  if (abs(riseOfA) < abs(excess(found.total, atHigh.intoB, atLow.intoB))) { return found.outOfA; }
  return found.intoB;
}
