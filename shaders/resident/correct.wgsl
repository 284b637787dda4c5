// Adds what the linear solver has found so far to the potential from which it started.
#include resident/fields

@group(0) @binding(3) var<storage, read> solution: array<Fixed>;

fn visit(i: u32) {
  setPair(parameters.next + POTENTIAL, i, plus(pairOf(FIRST_POTENTIAL, i), solution[i]));
#if STORAGE
  setReal(RELEASED + i, real(FIRST_RELEASED + i) - real(STORING + i) * inPascals(solution[i]));
#endif
}
