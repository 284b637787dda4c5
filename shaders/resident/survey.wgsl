// A pass that adds up. Each workgroup takes one chunk of volumes, and the host sums the chunks in double precision.
// A chunk's record has SUMS sums, and then the largest value and its volume for each peak.

var<private> tallies: array<f32, RECORD>;
var<workgroup> byLane: array<array<f32, RECORD>, WORKGROUP>;

fn tally(column: u32, term: f32) {
  tallies[column] += term;
}

fn notePeak(column: u32, value: f32, i: u32) {
  if (value <= tallies[column]) { return; }
  tallies[column] = value;
  tallies[column + 1u] = f32(i);
}

@compute @workgroup_size(WORKGROUP)
fn main(thread: Thread) {
  let chunk = thread.group.y * thread.groups.x + thread.group.x;
  for (var column = SUMS; column < RECORD; column += 2u) { tallies[column] = -0x1p127f; }
  let end = select(0u, fields[CHUNK_START + chunk + 1u], chunk < CHUNKS);
  for (var k = fields[CHUNK_START + chunk] + thread.lane; k < end; k += WORKGROUP) { visit(fields[MEMBERS + k]); }
  byLane[thread.lane] = tallies;
  workgroupBarrier();

  let column = thread.lane;
  let at = SURVEY + RECORD * chunk + column;
  if (column >= RECORD || chunk >= CHUNKS) { return; }
  if (column < SUMS) {
    var sum = 0.0;
    for (var lane = 0u; lane < WORKGROUP; lane++) { sum += byLane[lane][column]; }
    setReal(at, sum);
    return;
  }
  let peak = column - (column - SUMS) % 2u;
  var best = 0u;
  for (var lane = 1u; lane < WORKGROUP; lane++) { best = select(best, lane, byLane[lane][peak] > byLane[best][peak]); }
  setReal(at, byLane[best][column]);
}
