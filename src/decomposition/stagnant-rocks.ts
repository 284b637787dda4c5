// Rocks without advection: fluid moves in them by capillarity alone.
import type { Network } from "../compute/network.ts";
import type { Formulation } from "../equations/formulation.ts";

/** Empirical: the share of their mobility that they keep: next to no flow, but their pressure stays defined. */
const TRACE_MOBILITY = 1e-10;

/** Closes the rocks marked in `stagnant` to the total flux. */
export function withoutTotalFlux(
  inner: Formulation,
  { volumes, connections }: Network,
  stagnant: readonly boolean[],
): Formulation {
  const openness = (volume: number): number => (stagnant[volumes.rock[volume]] ? TRACE_MOBILITY : 1);
  return {
    totalAtDrop(c, drop) {
      const total = inner.totalAtDrop(c, drop);
      const share = Math.min(openness(connections.a[c]), openness(connections.b[c]));
      total.set(share * total.value, share * total.byGiven, share * total.byA, share * total.byB);
      return total;
    },
    startsFromFlux: false,
    isGlobal: inner.isGlobal,
    openness,
  };
}
