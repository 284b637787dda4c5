// Brings the records of an interface's halves up to date with the fluids, and with the frozen flux. It visits interfaces.
#include resident/faces

fn visit(c: u32) {
  let volumes = pairOf(HALF_VOLUMES, c);
  for (var half = 0u; half < 2u; half++) {
    let pull = pullOver(volumes.x, volumes.y, real(HALF_GAINS + 2u * c + half));
    let gravity = interfaces[c].halves[half].transmissibility * pull;
    interfaces[c].halves[half].gravity = gravity;
#if HULLS
    interfaces[c].halves[half].peak = peakOf(fields[HALF_ROCKS + 2u * c + half], real(FROZEN_FLUX + c), gravity);
#else
    interfaces[c].halves[half].peak = fluidsOf(volumes[half]).zw;
#endif
  }
}
