// The drop across an interface, as in src/flux/half-cell.ts. The interface search calls `totalThroughHalves` at every
// pair of traces that it tries, and so leaves the halves of the last.

struct HalfCell {
  drives: Drives,
  // The total fluxes above which both phases leave side a, and below which both leave side b, and ∂δ/∂u beyond them.
  kinks: vec2f,
  resistances: vec2f,
}

var<private> cellExcesses: vec2f;
var<private> isDropGiven: bool;
var<private> givenDrop: f32;
var<private> halfCells: array<HalfCell, 2>;
var<private> foundTotal: f32;

fn halfCell(c: u32, half: u32, a: vec4f, b: vec4f, excesses: vec2f) -> HalfCell {
  // A share of the mobility that turns a half which neither phase can cross into a very steep line.
  const LEAK = 0x1p-40f;
  let record = interfaces[c].halves[half];
  let t = max(TINY, record.transmissibility);
  let drives = drivesOf(record.gravity / t, vec2f(f32(interfaces[c].upwind[half])), a, b, excesses);
  let cell = select(b.xy, a.xy, half == 0u);
  let fromA = select(a.xy, cell, fractionalFlow(a.xy) < fractionalFlow(cell));
  let fromB = select(b.xy, cell, fractionalFlow(b.xy) < fractionalFlow(cell));
  let moving = select(vec2f(fromA.y, fromB.x), vec2f(fromA.x, fromB.y), drives.gravity > 0.0) + LEAK * (cell.x + cell.y);
  let exchanged = t * (weightsOf(record).x - weightsOf(record).y) * drives.kirchhoff;
  let kinks = exchanged + t * abs(drives.gravity) * vec2f(moving.x, -moving.y);
  return HalfCell(drives, kinks, 1.0 / (t * vec2f(fromA.x + fromA.y, fromB.x + fromB.y)));
}

fn halfDrop(half: HalfCell, u: f32) -> f32 {
  let g = half.drives.gravity;
  if (u >= half.kinks.x) { return max(g, 0.0) + (u - half.kinks.x) * half.resistances.x - half.drives.excess; }
  if (u <= half.kinks.y) { return min(g, 0.0) + (u - half.kinks.y) * half.resistances.y - half.drives.excess; }
  return min(g, 0.0) + abs(g) * ((u - half.kinks.y) / (half.kinks.x - half.kinks.y)) - half.drives.excess;
}

fn dropOverHalves(u: f32) -> f32 {
  return halfDrop(halfCells[0], u) + halfDrop(halfCells[1], u);
}

// The halves' drops add up to a function that is linear between their four kinks.
fn totalInSeries(drop: f32) -> f32 {
  const FAR = 0x1p100f;
  let kinks = vec4f(halfCells[0].kinks, halfCells[1].kinks);
  // Each is a flux, and by how much its drop is too large.
  var low = vec2f(-FAR, 0.0);
  var high = vec2f(FAR, 0.0);
  for (var k = 0; k < 4; k++) {
    if (kinks[k] <= low.x || kinks[k] >= high.x) { continue; }
    let point = vec2f(kinks[k], dropOverHalves(kinks[k]) - drop);
    if (point.y <= 0.0) { low = point; } else { high = point; }
  }
  let resistances = halfCells[0].resistances + halfCells[1].resistances;
  if (high.x == FAR) { return low.x - low.y / resistances.x; }
  if (low.x == -FAR) { return high.x - high.y / resistances.y; }
  return (low.x * high.y - high.x * low.y) / (high.y - low.y);
}

// `sides` has cell a, the two traces and cell b. The traces lie `share` of the way on from entry `at` of `tables`.
fn totalThroughHalves(u: f32, c: u32, sides: array<vec4f, 4>, at: u32, share: f32) -> f32 {
  var traces = vec2f(real(EXCESSES + at), real(EXCESSES + at + 1u));
  if (share > 0.0) { traces += share * (vec2f(real(EXCESSES + at + 2u), real(EXCESSES + at + 3u)) - traces); }
  halfCells[0] = halfCell(c, 0u, sides[0], sides[1], vec2f(cellExcesses.x, traces.x));
  halfCells[1] = halfCell(c, 1u, sides[2], sides[3], vec2f(traces.y, cellExcesses.y));
  foundTotal = u;
  if (isDropGiven) { foundTotal = totalInSeries(givenDrop); }
  return foundTotal;
}

fn interfaceDrop(link: Link, u: f32) -> f32 {
  cellExcesses = excessesOn(link);
  _ = interfaceFlux(u, link.c, 0u, sideOf(link.a), sideOf(link.b));
  return dropOverHalves(u);
}

// The traces move with the drop, so the slope is a central difference. Its width leaves it ten bits.
fn interfaceLine(link: Link, drop: f32, withSlope: bool) -> Line {
  let width = 0x1p-13f * pressureScale(link, drop) + 1.0 / PASCAL;
  let a = sideOf(link.a);
  let b = sideOf(link.b);
  var line: Line;
  cellExcesses = excessesOn(link);
  isDropGiven = true;
  for (var k = 0; k < select(1, 3, withSlope); k++) {
    let way = vec3f(0.0, 1.0, -1.0)[k];
    givenDrop = drop + way * width;
    let flux = interfaceFlux(0.0, link.c, 0u, a, b);
    line.conductance += way * foundTotal / (2.0 * width);
    if (k == 0) { line = Line(foundTotal, -beyond(foundTotal, withinSupply(foundTotal, flux, a, b), 1.0), 0.0); }
  }
  isDropGiven = false;
  return line;
}
