// A pass that adds up. Each thread takes one strand of a chunk of volumes, and writes its record: SUMS sums, and then the
// largest value and its volume for each peak. total.wgsl joins the strands, and the host the chunks.

var<private> tallies: array<f32, RECORD>;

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
  let strand = threadIndex(thread);
  if (strand >= parameters.threads) { return; }
  for (var column = SUMS; column < RECORD; column += 2u) { tallies[column] = -0x1p127f; }
  let chunk = fields[CHUNK_OF_STRAND + strand];
  let first = fields[FIRST_STRAND + chunk];
  let strands = fields[FIRST_STRAND + chunk + 1u] - first;
  for (var k = fields[CHUNK_START + chunk] + strand - first; k < fields[CHUNK_START + chunk + 1u]; k += strands) {
    visit(fields[MEMBERS + k]);
  }
  for (var column = 0u; column < RECORD; column++) { setReal(STRAND_RECORDS + RECORD * strand + column, tallies[column]); }
}
