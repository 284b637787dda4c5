// Sends the excess of all that hangs from a volume along its branch of the spanning tree, as src/solve/flux-balance.ts
// does. What rounding leaves of a whole piece's balance is shared among its pores.
#include resident/fields

// The sum of the terms before a place.
fn sumBefore(place: u32) -> Fixed {
  var sum = Fixed();
  var level = 0u;
  for (var count = place; count > 0u; count /= SCAN_BLOCK) {
    if (count % SCAN_BLOCK > 0u) { sum = plus(sum, pairOf(fields[SCAN_STARTS + level], count - 1u)); }
    level++;
  }
  return sum;
}

fn sumBetween(first: u32, end: u32) -> f32 {
  return toFloat(minus(sumBefore(end), sumBefore(first))) / parameters.scale;
}

fn visit(i: u32) {
  let half = fields[TREE_BRANCH + i];
  if (half == NONE) { return; }
  let piece = PIECE_START + fields[PIECE_OF + i];
  let left = sumBetween(fields[piece], fields[piece + 1u]);
  let excess = sumBetween(fields[TREE_PLACE + i], fields[TREE_END + i]) - real(TREE_SHARE + i) * left;
  let at = parameters.nextFlux + half / 2u;
  setReal(at, real(at) + select(-excess, excess, half % 2u == 0u));
}
