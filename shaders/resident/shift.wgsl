// Adds to a volume's potential the shift of its piece.
#include resident/fields

fn visit(i: u32) {
  let potential = parameters.next + POTENTIAL;
  setPair(potential, i, plus(pairOf(potential, i), pairOf(BY_PIECE, fields[PIECE_OF + i])));
}
