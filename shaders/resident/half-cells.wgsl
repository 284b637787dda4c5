// The drop across an interface, as in src/flux/half-cell.ts. The interface search calls `totalThroughHalves` at every
// pair of traces that it tries, and so leaves the halves of the last.

struct HalfCell {
  drives: Drives,
  // The mobilities that stand for those of side a and of side b, and whether the trace has its own.
  mobilities: vec4f,
  isTraced: bool,
  // The total fluxes above which both phases leave side a, and below which both leave side b, and ∂δ/∂u beyond them.
  kinks: vec2f,
  resistances: vec2f,
}

var<private> cells: array<Sloped, 2>;
var<private> isDropGiven: bool;
var<private> givenDrop: f32;
var<private> halfCells: array<HalfCell, 2>;
var<private> foundTotal: f32;
var<private> foundExcesses: vec2f;

// A share of the mobility that turns a half which neither phase can cross into a very steep line.
const LEAK = 0x1p-40f;

fn halfCell(c: u32, half: u32, trace: Sloped) -> HalfCell {
  let record = interfaces[c].halves[half];
  let t = max(TINY, record.transmissibility);
  let sides = alongHalf(half, cells[half], trace);
  let drives = drivesOf(record.gravity / t, vec2f(f32(interfaces[c].upwind[half])), sides[0], sides[1]);
  let cell = cells[half].side.xy;
  // A trace counts as no drier than its cell.
  let isTraced = fractionalFlow(trace.side.xy) >= fractionalFlow(cell);
  let onFace = select(cell, trace.side.xy, isTraced);
  let mobilities = select(vec4f(onFace, cell), vec4f(cell, onFace), half == 0u);
  let moving = select(mobilities.yz, mobilities.xw, drives.gravity.x > 0.0) + LEAK * (cell.x + cell.y);
  let exchanged = t * (weightsOf(record).x - weightsOf(record).y) * drives.kirchhoff.x;
  let kinks = exchanged + t * abs(drives.gravity.x) * vec2f(moving.x, -moving.y);
  return HalfCell(drives, mobilities, isTraced, kinks, 1.0 / (t * (mobilities.xz + mobilities.yw)));
}

fn halfDrop(half: HalfCell, u: f32) -> f32 {
  let g = half.drives.gravity.x;
  let excess = half.drives.excess.x;
  if (u >= half.kinks.x) { return max(g, 0.0) + (u - half.kinks.x) * half.resistances.x - excess; }
  if (u <= half.kinks.y) { return min(g, 0.0) + (u - half.kinks.y) * half.resistances.y - excess; }
  return min(g, 0.0) + abs(g) * ((u - half.kinks.y) / (half.kinks.x - half.kinks.y)) - excess;
}

// ∂δ/∂u, and ∂δ/∂τ along the path. With λ = λw + λn, ∂δ/∂λw = −φw/λ, ∂δ/∂λn = −φn/λ and ∂δ/∂g = λn/λ.
fn halfDropSlopes(c: u32, half: u32, trace: Sloped, u: f32) -> vec2f {
  let own = halfCell(c, half, trace);
  let record = interfaces[c].halves[half];
  let g = own.drives.gravity;
  let fromA = vec2(u >= own.kinks.x) | (vec2(u > own.kinks.y) & vec2(g.x > 0.0, g.x < 0.0));
  let mobility = select(own.mobilities.zw, own.mobilities.xy, fromA);
  let whole = mobility.x + mobility.y + LEAK * (cells[half].side.x + cells[half].side.y);
  let drops = halfDrop(own, u) + own.drives.excess.x - vec2f(0.0, g.x);
  let byMobilities = dot(select(vec2f(), trace.slope.xy, (fromA == vec2(half == 1u)) & vec2(own.isTraced)), drops);
  let side = 2u - half;
  let exchanged = (weightsOf(record).x - weightsOf(record).y) * own.drives.kirchhoff[side];
  let byTrace = (mobility.y * g[side] - byMobilities - exchanged) / whole - own.drives.excess[side];
  return vec2f(1.0 / (max(TINY, record.transmissibility) * whole), byTrace);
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

// For `foundTraces`, which lie `share` of the way on from entry `at` of `tables`.
fn totalThroughHalves(u: f32, c: u32, at: u32, share: f32) -> f32 {
  for (var half = 0u; half < 2u; half++) {
    var excess = real(EXCESSES + at + half);
    if (share > 0.0) { excess += share * (real(EXCESSES + at + half + 2u) - excess); }
    foundExcesses[half] = excess;
    halfCells[half] = halfCell(c, half, Sloped(foundTraces[half], vec4f(), vec2f(excess, 0.0)));
  }
  foundTotal = u;
  if (isDropGiven) { foundTotal = totalInSeries(givenDrop); }
  return foundTotal;
}

fn searchAt(link: Link, u: f32) -> Flux {
  cells = array(standing(link.a), standing(link.b));
  return interfaceFlux(u, link.c, 0u, cells[0].side, cells[1].side);
}

fn interfaceDrop(link: Link, u: f32) -> f32 {
  _ = searchAt(link, u);
  return dropOverHalves(u);
}

// The trace τ is eliminated from dFa = dFb and dδa + dδb = dδ, as in src/flux/interface-search.ts.
fn interfaceLine(link: Link, drop: f32) -> Line {
  isDropGiven = true;
  givenDrop = drop;
  let flux = searchAt(link, 0.0);
  isDropGiven = false;
  let u = foundTotal;
  var drops = vec2f();
  // ∂(Fb − Fa)/∂τ and ∂(Fa − Fb)/∂u
  var fluxes = vec2f();
  for (var half = 0u; half < 2u; half++) {
    var trace = foundTrace(link, half);
    trace.excess.x = foundExcesses[half];
    drops += halfDropSlopes(link.c, half, trace, u);
    let slopes = halfFluxSlopes(link.c, half, u, cells[half], trace);
    fluxes += select(vec2f(slopes.x, -slopes.z), vec2f(-slopes.y, slopes.z), half == 0u);
  }
  let determinant = fluxes.x * drops.x + drops.y * fluxes.y;
  // Where the fluxes do not fix the trace, it does not matter.
  let conductance = select(1.0 / drops.x, fluxes.x / max(TINY, determinant), determinant > 0.0);
  return Line(u, -beyond(u, withinSupply(u, flux, cells[0].side, cells[1].side), 1.0), conductance);
}
