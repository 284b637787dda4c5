// The cap on the time classes. A few nearly empty cells, or those at a well, can be thousands of times as fast as the rest.
// They then take the finest class's substeps implicitly, as in the adaptive implicit method (Thomas and Thurnau, SPE J. 23, 1983).
import { STIFF_PRICE, type StiffVolumes } from "../compute/transport.ts";
import type { Foreseen } from "./substep-rates.ts";
import { level } from "./time-classes.ts";

/** Empirical: the cap is never below 2 to this power. */
const LEAST_CAP = 10;

/** Empirical: nor below this many times the pores' mean count, so that what is taken implicitly holds little of the fluid. */
const LEAD = 32;

/** Empirical: the most stiff volumes. One thread of the host, or one workgroup, solves for them all. */
export const MOST_STIFF = 16_384;

/**
 * The finest level to take, where level l has 2^l substeps. `mean` is the count that the pores need on average, and
 * `beyond` gives the number of volumes that need more than a level.
 */
export function cappedLevel(finest: number, mean: number, beyond: (level: number) => number): number {
  let cap = Math.max(LEAST_CAP, level(LEAD * mean));
  while (cap < finest && beyond(cap) > MOST_STIFF) cap++;
  return 2 ** (finest - cap) > STIFF_PRICE ? cap : finest;
}

export interface CappedRates {
  /** Per volume, in 1/s. */
  readonly rate: Float64Array;
  readonly stiff?: StiffVolumes;
}

/** Lowers the rates of the stiff volumes, if a step has any, to that of the finest class. */
export function cappedRates({ rate, steepest }: Foreseen, poreVolume: Float64Array, duration: number): CappedRates {
  let [fastest, flow, pores] = [0, 0, 0];
  for (let i = 0; i < rate.length; i++) {
    fastest = Math.max(fastest, rate[i]);
    flow += poreVolume[i] * rate[i];
    pores += poreVolume[i];
  }
  const fasterThan = (cap: number): number[] => {
    const volumes = [];
    const least = 2 ** cap / duration;
    for (let i = 0; i < rate.length; i++) if (rate[i] > least && level(rate[i] * duration) > cap) volumes.push(i);
    return volumes;
  };
  const finest = level(fastest * duration);
  const cap = cappedLevel(finest, (flow / pores) * duration, (own) => fasterThan(own).length);
  if (cap === finest) return { rate };
  const volumes = Int32Array.from(fasterThan(cap));
  const capped = rate.slice();
  for (const i of volumes) capped[i] = 2 ** cap / duration;
  const stiffness = Float64Array.from(volumes, (i) => Math.max(rate[i], steepest[i]) / capped[i]);
  return { rate: capped, stiff: { volumes, stiffness } };
}

/** Per volume, the rate of explicit updates that would cost as much as its own substeps. It overwrites the capped rates. */
export function chargedRates({ rate, stiff }: CappedRates): Float64Array {
  for (const i of stiff?.volumes ?? []) rate[i] *= STIFF_PRICE;
  return rate;
}
