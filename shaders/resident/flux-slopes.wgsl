// The derivatives of the wetting flux at a given total: by its two sides, and by that total. They are those of
// `linearizeAtTotal` in src/flux/laws.ts, each of one branch of the law.
#include resident/drives

// f′ = (λw′·λn − λw·λn′)/λ²
fn fractionSlope(own: Sloped) -> f32 {
  let mobility = own.side.x + own.side.y;
  return (own.slope.x * own.side.y - own.side.x * own.slope.y) / mobility / mobility;
}

#if HULLS
fn fluxSlopes(u: f32, record: Record, upwinded: vec2f, a: Sloped, b: Sloped) -> vec3f {
  let points = array(advectedPoint(a.side), advectedPoint(b.side));
  let peak = record.peak.x;
  // A side that sits at a peak at the end of its range is the upstream one.
  let counts = vec2(points[0].x <= peak && peak > 0.0, points[1].x >= peak && peak < 1.0);
  let drives = vec2f(u, record.gravity);
  let fluxes = vec2f(dot(drives, points[0]), dot(drives, points[1]));
  let isA = counts.x && (!counts.y || fluxes.x <= fluxes.y);
  let limits = any(counts) && (peak == 0.0 || peak == 1.0 || select(fluxes.y, fluxes.x, isA) <= dot(drives, record.peak));
  let own = Sloped(select(b.side, a.side, isA), select(b.slope, a.slope, isA), vec2f());
  let counterSlope = fractionSlope(own) * own.side.y + fractionalFlow(own.side.xy) * own.slope.y;
  let slope = select(0.0, dot(drives, vec2f(fractionSlope(own), counterSlope)), limits);
  let bySide = select(vec2f(0.0, slope), vec2f(slope, 0.0), isA) + record.transmissibility * vec2f(a.slope.w, -b.slope.w);
  return vec3f(bySide, select(peak, fractionalFlow(own.side.xy), limits));
}
#else
fn fluxSlopes(total: f32, record: Record, upwinded: vec2f, a: Sloped, b: Sloped) -> vec3f {
  let t = record.transmissibility;
  let drives = drivesOf(record.gravity / max(TINY, t), upwinded, a, b);
  let u = total - (weightsOf(record).x - weightsOf(record).y) * t * drives.kirchhoff.x;
  let drive = t * drives.gravity.x;
  let fromA = vec2(u + drive * select(a.side.y, b.side.y, drive >= 0.0) >= 0.0, u - drive * select(a.side.x, b.side.x, drive <= 0.0) >= 0.0);
  let mobility = select(b.side.xy, a.side.xy, fromA);
  let f = fractionalFlow(mobility);
  // ∂F/∂λw = (1 − f)·(u + drive·λn)/λ, ∂F/∂λn = f·(drive·λw − u)/λ and ∂F/∂drive = f·λn.
  var byMobility = select(b.slope.xy, a.slope.xy, fromA) * vec2f((1.0 - f) * (u + drive * mobility.y), f * (drive * mobility.x - u));
  byMobility = select(vec2f(), byMobility / max(TINY, mobility.x + mobility.y), mobility.x + mobility.y > 0.0);
  let bySide = vec2f(dot(byMobility, vec2f(fromA)), dot(byMobility, vec2f(!fromA)));
  return vec3f(bySide + t * (f * mobility.y * drives.gravity.yz + exchangeWeight(record, f) * drives.kirchhoff.yz), f);
}
#endif

#if INTERFACES
// A half's sides a and b.
fn alongHalf(half: u32, cell: Sloped, trace: Sloped) -> array<Sloped, 2> {
  if (half == 0u) { return array(cell, trace); }
  return array(trace, cell);
}

// A trace that the search has just found, with its slopes per segment of the path.
fn foundTrace(link: Link, half: u32) -> Sloped {
  let c = link.c;
  let at = u32(interfaces[c].path + 2 * min(interfaces[c].segment[link.side], interfaces[c].nodeCount - 2)) + half;
  let rise = (tables[at + 2u] - tables[at]) * vec4f(weightsOf(interfaces[c].halves[half]), 1.0, 1.0);
  return Sloped(foundTraces[half], rise, vec2f(0.0, real(EXCESSES + at + 2u) - real(EXCESSES + at)));
}

fn halfFluxSlopes(c: u32, half: u32, u: f32, cell: Sloped, trace: Sloped) -> vec3f {
  let sides = alongHalf(half, cell, trace);
  return fluxSlopes(u, halfRecord(u, c, half), vec2f(f32(interfaces[c].upwind[half])), sides[0], sides[1]);
}

// By the saturation of the volume `own` that meets the link. The halves share a change as conductances in series do.
fn interfaceSlope(link: Link, u: f32, own: Sloped) -> f32 {
  var byCell = vec2f();
  var stiffness = vec2f();
  for (var half = 0u; half < 2u; half++) {
    let cell = Sloped(sideOf(select(link.b, link.a, half == 0u)), own.slope, vec2f());
    let slopes = halfFluxSlopes(link.c, half, u, cell, foundTrace(link, half));
    byCell[half] = slopes[half];
    stiffness[half] = max(0.0, select(slopes.x, -slopes.y, half == 0u));
  }
  let both = stiffness.x + stiffness.y;
  return byCell[link.side] * select(0.5, stiffness[1u - link.side] / max(TINY, both), both > 0.0);
}
#endif
