// Sets what transport starts from. It visits the volumes, the ghosts, the rim's sums of f and the stiff volumes' header.
#include resident/cells

fn visit(i: u32) {
  sums[i] = Sum(0, 0.0);
  if (i < COUNT) { sums[i] = sumOf(parameters.present + SHARE, i); }
  if (i < TOTAL) { properties[i] = sideOf(i); }
}
