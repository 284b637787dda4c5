// The wetting phase's pressure jumps wherever pc changes, which makes the last one a poor start for the next solve
// and a poor judge of upstream sides. In a flood the global pressure changes far less.
import type { Network } from "../compute/network.ts";
import { fractionalFlow } from "../physics/rock-table.ts";
import { type PhaseState, phaseState } from "./formulation.ts";

/** In a flood, the net gain of the wetting phase is at least this share of all change. */
const FLOODING_SHARE = 0.5;

function isFlooding(poreVolume: Float64Array, before: Float64Array, now: Float64Array): boolean {
  let net = 0;
  let gross = 0;
  for (let i = 0; i < poreVolume.length; i++) {
    net += poreVolume[i] * (now[i] - before[i]);
    gross += poreVolume[i] * Math.abs(now[i] - before[i]);
  }
  return net > FLOODING_SHARE * gross;
}

/** Δx = −(1 − f)·Δpc, in Pa, with the mean of f before and after. */
function shift(potential: Float64Array, before: PhaseState, now: PhaseState): void {
  for (let i = 0; i < potential.length; i++) {
    const sum =
      fractionalFlow(before.wetting[i], before.nonwetting[i]) + fractionalFlow(now.wetting[i], now.nonwetting[i]);
    potential[i] -= (1 - sum / 2) * (now.capillary[i] - before.capillary[i]);
  }
}

/**
 * Moves the wetting potential from one saturation to the next at a constant global pressure, if the wetting phase is
 * flooding the model. Where oil invades or a pool settles, the water's own pressure is the steadier.
 */
export function keepGlobalPressure(
  potential: Float64Array,
  network: Network,
  before: Float64Array,
  now: PhaseState,
): void {
  if (isFlooding(network.volumes.poreVolume, before, now.saturation))
    shift(potential, phaseState(network, before), now);
}
