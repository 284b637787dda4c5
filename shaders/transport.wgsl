// Forward Euler with time classes, on any network. One thread visits one volume: it evaluates the connections that are
// due, and adds Σ span·(F − u·f(s)) to its saturation. The volume on the other side evaluates the same F from the same
// numbers. Properties have two slots, and a class changes slot as its substep ends, so a tick is one dispatch.
#include grid
#include sum
#include properties
#include port
#include tile
#include connection-flux
#if INTERFACES
#include interface-search
#endif
#if SKEW
#include skew
#endif
#if CURVES
#include cell-curves
#endif
#if STENCIL
#include reconstruction
#endif
#if STIFF
#include stiff
#endif

struct Parameters {
  firstTick: u32,
  endTick: u32,
  firstRow: u32,
  rows: u32,
  classes: u32,
  // The volumes, without and with the ghosts.
  count: u32,
  total: u32,
  interfaceCount: u32,
  // Scales a sum over substeps to the size of a saturation.
  tallyScale: f32,
  // In s.
  duration: f32,
  // Scales a ghost's volumes, in m³, to units.
  ghostWeight: f32,
  // The ticks for which the stiff volumes are solved, and where their records are.
  firstSettled: u32,
  endSettled: u32,
  stiffStart: u32,
  stiffCount: u32,
}

// One class in one tick.
struct Phase {
  // The time until its substep ends, in s.
  left: f32,
  starts: u32,
  slot: u32,
  // The rows that this tick visits. It is the same for every class.
  visited: u32,
  // When its substep ends, as a share of the step.
  end: f32,
}

@group(0) @binding(0) var<uniform> parameters: Parameters;
#if RESIDENT
@group(0) @binding(1) var<storage, read> fields: array<u32>;
#else
@group(0) @binding(1) var<storage, read> phases: array<Phase>;
#endif
// Where each slice starts, then the planes of the rows, then those of their links. See link-tiles.ts.
@group(0) @binding(2) var<storage, read> tile: array<u32>;
@group(0) @binding(3) var<storage, read> tables: array<vec4f>;
@group(0) @binding(4) var<storage, read> ports: array<Port>;
@group(0) @binding(5) var<storage, read_write> properties: array<vec4f>;
// Per volume its saturation, per ghost what it gave, and per port the sum of its volume's f.
@group(0) @binding(6) var<storage, read_write> sums: array<Sum>;
#if INTERFACES
@group(0) @binding(7) var<storage, read_write> interfaces: array<Interface>;
#endif
#if SKEW
@group(0) @binding(8) var<storage, read> skew: array<u32>;
#endif

#if RESIDENT
// Class c takes 2^c substeps, so a tick's number says all. The rows stay in the volumes' order.
fn phaseOf(timeClass: u32, tick: u32) -> Phase {
  let finest = parameters.classes - 1u;
  let taken = tick >> (finest - timeClass);
  let ticksLeft = ((taken + 1u) << (finest - timeClass)) - tick;
  let starts = u32(taken << (finest - timeClass) == tick);
  let visited = fields[VISITED + finest - min(finest, countTrailingZeros(tick))];
  let left = f32(ticksLeft) * parameters.tallyScale * parameters.duration;
  return Phase(left, starts, taken % 2u, visited, f32(tick + ticksLeft) * parameters.tallyScale);
}

fn rowAt(place: u32) -> u32 {
  return fields[VISITING_ORDER + place];
}

fn finestClass() -> u32 {
  return parameters.classes - 1u;
}
#else
fn phaseOf(timeClass: u32, tick: u32) -> Phase {
  return phases[tick * parameters.classes + timeClass];
}

fn rowAt(place: u32) -> u32 {
  return place;
}

fn finestClass() -> u32 {
  return 0u;
}
#endif

fn propertiesOf(i: u32, phase: Phase) -> vec4f {
  return properties[select(0u, phase.slot * parameters.total, i < parameters.count) + i];
}

fn recordOf(link: u32, u: f32) -> Record {
  // Without gravity H is monotone, and peaks at one end.
  var record = Record(0.0, 0.0, vec2f(select(0.0, 1.0, u >= 0.0), 0.0));
#if TRANSMISSIBILITY
  record.transmissibility = number(link, TRANSMISSIBILITY);
#endif
#if GRAVITY
  record.gravity = number(link, GRAVITY);
#endif
#if PEAK
  record.peak = vec2f(number(link, PEAK), number(link, PEAK + 1u));
#endif
#if WEIGHTS
  record.peak = vec2f(number(link, WEIGHTS), number(link, WEIGHTS + 1u));
#endif
  return record;
}

fn hasTraces(link: u32) -> bool {
#if INTERFACES
  return word(link, CONNECTION) < parameters.interfaceCount;
#else
  return false;
#endif
}

fn shiftsOf(link: u32, a: vec4f, b: vec4f, tick: u32) -> vec2f {
  var shifts = vec2f();
#if SKEW
  shifts.x = skewShift(a, 2u * word(link, CONNECTION), word(link, ROCKS) & 0xffffu, tick);
  shifts.y = skewShift(b, 2u * word(link, CONNECTION) + 1u, word(link, ROCKS) >> 16u, tick);
#endif
  return shifts;
}

// `side` is 0 if the visiting volume is side a.
fn linkFlux(link: u32, u: f32, side: u32, a: vec4f, b: vec4f, shifts: vec2f) -> Flux {
#if INTERFACES
  if (hasTraces(link)) {
    return interfaceFlux(u, word(link, CONNECTION), side, vec4f(a.xyz, a.w + shifts.x), vec4f(b.xyz, b.w + shifts.y));
  }
#endif
  let record = recordOf(link, u);
#if UPWINDED
  var flux = blendedAtTotal(u, record, vec2f(number(link, UPWINDED), number(link, UPWINDED + 1u)), a, b);
#else
  var flux = wettingAtTotal(u, record, a, b);
#endif
#if THRESHOLD
  flux = thresholdAtTotal(u, record, number(link, THRESHOLD), flux, a, b);
#endif
#if SKEW
  let largest = largestKirchhoff(word(link, ROCKS) & 0xffffu);
  flux.counter += exchangeWeight(record, flux.fraction) * skewFlux(record, a, b, shifts.x - shifts.y, largest);
#endif
  return flux;
}

// The side of a volume whose sum stands at `sum`, when the share `time` of the step has passed.
fn sideAt(head: u32, sum: i32, time: f32) -> vec4f {
  var saturation = sum;
  var weights = vec2f(1.0);
#if STORAGE
  // The sum is m = Mw/W_start, and s = m/(m + (W/W_start − m)·r). Adding s − m keeps the digits of m.
  let grown = number(head, STORAGE) * time;
  let inverse = number(head, STORAGE + 1u) + number(head, STORAGE + 2u) * time;
  let beyondOne = -inverse / (1.0 + inverse);
  let m = f32(sum) / UNITS;
  let excess = grown + beyondOne * (f32(i32(UNITS) - sum) / UNITS + grown);
  saturation -= i32(round(clamp(UNITS * m * excess / (1.0 + excess), -ESCAPED, ESCAPED)));
  weights = vec2f(number(head, STORAGE + 3u), number(head, STORAGE + 4u));
#endif
#if CURVES
  return lookUpOwn(head, saturation) * vec4f(weights, 1.0, 1.0);
#else
  let side = lookUp(word(head, KIND) >> 16u, saturation);
  return vec4f(side.xy * weights, side.zw * number(head, CAPILLARY_SCALE));
#endif
}

// What a volume with the side `own` gains in a tick, in units. If it `isTaken`, the ghosts and the port note their part.
fn gainOf(row: u32, tick: u32, own: vec4f, isTaken: bool) -> f32 {
  let i = parameters.firstRow + row;
  let head = headOf(row);
  let end = endOf(row);
  let phase = phaseOf(word(head, KIND) & 0xffffu, tick);
  let fraction = fractionalFlow(own.xy);
  // UNITS/V
  let weight = number(head, WEIGHT);

  var gain = 0.0;
  // Both volumes round what the phases exchange alike. Summed apart, it cancels exactly in a steady flow.
  var exchanged = 0.0;
  for (var link = firstLink(head); link < end; link += LINK_STRIDE) {
    let j = word(link, NEIGHBOUR);
    if (j == NONE) { break; }
    let otherPhase = phaseOf(word(link, CLASS_AND_SIDE) & 0xffffu, tick);
    if ((phase.starts | otherPhase.starts) == 0u) { continue; }
    let side = word(link, CLASS_AND_SIDE) >> 16u;
    let other = propertiesOf(j, otherPhase);
    let a = select(other, own, side == 0u);
    let b = select(own, other, side == 0u);
    let u = number(link, FLUX);
    let shifts = shiftsOf(link, a, b, tick);
#if STENCIL
    let trendA = select(trendOf(j, otherPhase), trendOf(i, phase), side == 0u);
    let trendB = select(trendOf(i, phase), trendOf(j, otherPhase), side == 0u);
    let onA = select(onFace(link, 0u, a, trendA, trendB, tick), a, hasTraces(link));
    let onB = select(onFace(link, 1u, b, trendB, trendA, tick), b, hasTraces(link));
    let flux = withinSupply(u, linkFlux(link, u, side, onA, onB, shifts), a, b);
#else
    let flux = withinSupply(u, linkFlux(link, u, side, a, b, shifts), a, b);
#endif
    let span = select(1.0, -1.0, side == 0u) * min(phase.left, otherPhase.left);
    gain += span * (u * (flux.fraction - fraction));
    exchanged += span * flux.counter;
    if (isTaken && j >= parameters.count) {
      sums[j] = added(sums[j], span * beyond(u, flux, fraction) * parameters.ghostWeight);
    }
  }

  let port = word(head, PORT);
  if (phase.starts != 0u && port != NONE) {
    gain += phase.left * injected(ports[port], fraction);
    let tally = parameters.total + port;
    if (isTaken) { sums[tally] = added(sums[tally], fraction * UNITS * parameters.tallyScale); }
  }
#if RESIDENT
#if STORAGE
  // What a volume stores has its own f. No port says so here.
  if (phase.starts != 0u) { gain += number(head, STORAGE) * UNITS / weight * fraction * (phase.left / parameters.duration); }
#endif
#endif
  return (gain + exchanged) * weight;
}

fn visit(row: u32, tick: u32) {
  let i = parameters.firstRow + row;
  let head = headOf(row);
  let phase = phaseOf(word(head, KIND) & 0xffffu, tick);
  let saturation = added(sums[i], boundedChange(sums[i].whole, gainOf(row, tick, propertiesOf(i, phase), true)));
  sums[i] = saturation;
  let next = sideAt(head, saturation.whole, phase.end);
  properties[(1u - phase.slot) * parameters.total + i] = next;
#if STENCIL
  properties[(3u - phase.slot) * parameters.total + i] = followed(trendOf(i, phase), next);
#endif
}

@compute @workgroup_size(WORKGROUP)
fn main(thread: Thread) {
#if FUSED
  // Ticks that visit few volumes are taken by one workgroup, with a barrier in place of a dispatch.
  for (var tick = parameters.firstTick; ; tick++) {
#if STIFF
    if (tick >= parameters.firstSettled && tick < parameters.endSettled) { settle(thread.lane, tick); }
#endif
    if (tick == parameters.endTick) { break; }
    for (var row = thread.lane; row < phaseOf(0u, tick).visited; row += WORKGROUP) { visit(rowAt(row), tick); }
    storageBarrier();
  }
#else
  let row = threadIndex(thread);
  if (row < parameters.rows) { visit(rowAt(row), parameters.firstTick); }
#endif
}
