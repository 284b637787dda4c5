// Turns a block of SCAN_BLOCK terms at `source` into their running sums, and writes their total as a term at `output`.
#include resident/fields

fn visit(block: u32) {
  var sum = Fixed();
  for (var k = SCAN_BLOCK * block; k < SCAN_BLOCK * (block + 1u); k++) {
    sum = plus(sum, pairOf(parameters.source, k));
    setPair(parameters.source, k, sum);
  }
  setPair(parameters.output, block, sum);
}
