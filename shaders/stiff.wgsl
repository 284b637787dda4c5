// Backward Euler for the stiff volumes in one tick, as in src/backend/cpu/kernels/stiff.ts, but by Jacobi's sweeps in one
// workgroup. From `stiffStart` on, `sums` has the evaluations with the serial rounds, and an unsettled row plus 1. Then each
// volume has its row with its stiffness, its content with what it owes, the same at the tick's start, and its secant slope.

// Derived: four roundings of f.
const TOLERANCE = 0x1p-22f * UNITS;

// Over the threads, in one sweep: a row that moved plus 1, the evaluations, and the most in one thread.
var<workgroup> movedRow: atomic<u32>;
var<workgroup> allEvaluations: atomic<u32>;
var<workgroup> mostEvaluations: atomic<u32>;
var<workgroup> unsettled: u32;
var<private> evaluations: u32;

fn stiffRecord(k: u32) -> u32 {
  return parameters.stiffStart + STIFF_HEADER + STIFF_SUMS * k;
}

// Returns whether the volume moved.
fn solveVolume(record: u32, tick: u32, time: f32) -> bool {
  let row = u32(sums[record].whole);
  let first = sums[record + 2u];
  var last = sums[record + 1u];
  var slope = sums[record + 3u].rest;
  var content = last.whole;
  var bracket = vec2i(content - i32(UNITS), content + i32(UNITS));
  var secants = 0u;
  for (; ; secants++) {
    let own = sideAt(headOf(row), content, time);
    let isTwoPhase = fractionalFlow(own.xy) > 0.0 && fractionalFlow(own.xy) < 1.0;
    let owed = select(0.0, first.rest, isTwoPhase) + f32(first.whole - content) + gainOf(row, tick, own, false);
    if (secants > 0u) { slope = max(1.0, (last.rest - owed) / f32(content - last.whole)); }
    last = Sum(content, owed);
    if (abs(owed) <= TOLERANCE * select(1.0, sums[record].rest, isTwoPhase) || secants == MOST_SECANTS) { break; }
    bracket = select(vec2i(bracket.x, content), vec2i(content, bracket.y), owed > 0.0);
    content += i32(sign(owed) * clamp(abs(owed) / slope, TOLERANCE / 2.0, UNITS));
    if (content <= bracket.x || content >= bracket.y) { content = bracket.x + (bracket.y - bracket.x) / 2; }
    if (content == last.whole) { break; }
  }
  sums[record + 1u] = last;
  sums[record + 3u].rest = slope;
  evaluations += secants + 1u;
  return secants > 0u;
}

fn settle(lane: u32, tick: u32) {
  let phase = phaseOf(finestClass(), tick);
  let header = parameters.stiffStart;
  for (var sweep = 1u; ; sweep++) {
    for (var k = lane; k < parameters.stiffCount; k += WORKGROUP) {
      let record = stiffRecord(k);
      let row = u32(sums[record].whole);
      if (sweep == 1u) { sums[record + 2u] = sums[record + 1u]; }
      properties[phase.slot * parameters.total + row] = sideAt(headOf(row), sums[record + 1u].whole, phase.end);
    }
    storageBarrier();
    evaluations = 0u;
    for (var k = lane; k < parameters.stiffCount; k += WORKGROUP) {
      if (solveVolume(stiffRecord(k), tick, phase.end)) { atomicMax(&movedRow, u32(sums[stiffRecord(k)].whole) + 1u); }
    }
    atomicAdd(&allEvaluations, evaluations);
    atomicMax(&mostEvaluations, evaluations);
    workgroupBarrier();
    if (lane == 0u) {
      sums[header].whole += i32(atomicExchange(&allEvaluations, 0u));
      sums[header].rest += f32(atomicExchange(&mostEvaluations, 0u));
      let moved = atomicExchange(&movedRow, 0u);
      if (sweep == MOST_SWEEPS) { sums[header + 1u].whole = i32(moved); }
      // A step that has failed is not worth more sweeps.
      unsettled = select(0u, moved, sums[header + 1u].whole == 0);
    }
    storageBarrier();
    if (workgroupUniformLoad(&unsettled) == 0u) { break; }
  }
}
