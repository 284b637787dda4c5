// Joins the records of a chunk's strands into one at `output`. It visits a column of a chunk.
#include resident/fields

fn visit(k: u32) {
  let record = parameters.record;
  let column = k % record;
  let first = STRAND_RECORDS + record * fields[FIRST_STRAND + k / record];
  let end = STRAND_RECORDS + record * fields[FIRST_STRAND + k / record + 1u];
  let peak = column - (column - parameters.sums) % 2u;
  var sum = 0.0;
  var best = first;
  for (var at = first; at < end; at += record) {
    if (column < parameters.sums) { sum += real(at + column); } else if (real(at + peak) > real(best + peak)) { best = at; }
  }
  setReal(parameters.output + k, select(real(best + column), sum, column < parameters.sums));
}
