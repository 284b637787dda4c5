// The flux between two rocks: the one that both half cells carry when their traces have equal capillary pressure.
// It follows `contactFlux` in src/compute/connection-flux.ts. A path has two entries of `tables` per node.

struct Contact {
  halves: array<Record, 2>,
  path: i32,
  nodeCount: i32,
  // The segment found last time. Each side keeps its own, and both find the same.
  bracket: array<i32, 2>,
}

fn between(low: Flux, high: Flux, share: f32) -> Flux {
  return Flux(low.fraction + share * (high.fraction - low.fraction), low.counter + share * (high.counter - low.counter));
}

// Of two fluxes, the one nearer to u·fraction.
fn nearer(u: f32, first: Flux, second: Flux, fraction: f32) -> Flux {
  if (abs(beyond(u, first, fraction)) < abs(beyond(u, second, fraction))) { return first; }
  return second;
}

fn contactFlux(u: f32, c: u32, side: u32, a: vec4f, b: vec4f) -> Flux {
  let halves = contacts[c].halves;
  let path = contacts[c].path;
  let nodeCount = contacts[c].nodeCount;
  // The crossing lies between `low` and `high`. Until an end has been evaluated, it lies outside the path.
  var low = -1;
  var high = nodeCount;
  var outLow: Flux;
  var inLow: Flux;
  var outHigh: Flux;
  var inHigh: Flux;
  var node = contacts[c].bracket[side];
  for (var reach = 1; high - low > 1; reach = min(4 * reach, nodeCount)) {
    let outOfA = godunovKirchhoffFlux(u, halves[0], a, tables[path + 2 * node]);
    let intoB = godunovKirchhoffFlux(u, halves[1], tables[path + 2 * node + 1], b);
    let gap = excess(u, outOfA, intoB);
    if (gap == 0.0) {
      contacts[c].bracket[side] = node;
      return intoB;
    }
    if (gap > 0.0) {
      low = node;
      outLow = outOfA;
      inLow = intoB;
    } else {
      high = node;
      outHigh = outOfA;
      inHigh = intoB;
    }
    if (high == nodeCount) {
      node = min(low + reach, high - 1);
    } else if (low < 0) {
      node = max(high - reach, 0);
    } else {
      node = (low + high) / 2;
    }
  }
  contacts[c].bracket[side] = max(low, 0);
  // Only rounding puts the crossing off the path. The side that has run out of a phase then has the exact flux.
  if (low < 0) { return nearer(u, outHigh, inHigh, 0.0); }
  if (high == nodeCount) { return nearer(u, outLow, inLow, 1.0); }
  let gapLow = excess(u, outLow, inLow);
  let share = gapLow / max(gapLow - excess(u, outHigh, inHigh), 0x1p-126f);
  // The flatter side is exact where it is constant, which keeps a seal tight.
  if (excess(u, outLow, outHigh) < excess(u, inHigh, inLow)) { return between(outLow, outHigh, share); }
  return between(inLow, inHigh, share);
}
