// The range that each volume's fractional flow keeps when a frozen total flux carries it. By the maximum principle it stays
// between its start and the mixture of the extremes that reach it from upstream. Well behind a front f′ is then far
// below its peak, and those are the volumes that carry the most flow.
import { compiled } from "../compute/host.ts";
import type { Network } from "../compute/network.ts";
import type { CellProperties } from "../compute/properties.ts";
import type { Rounds } from "../compute/ranges.ts";
import type { TransportStep } from "../compute/transport.ts";
import { FRACTION } from "../flux/sides.ts";
import type { int } from "../physics/integers.ts";

/**
 * Empirical: the Jacobi sweeps that carry the ranges downstream, an even number. They start from all that is injected,
 * which leaves little to carry, and a range that comes out too narrow only has the step redone.
 */
export const WIDENINGS = 4;

/**
 * Per volume and ghost, the least and the most f. It is shared with the host of `cells`, and the caller frees it.
 * `rounds` has the interior connections.
 */
export function fractionRanges(
  network: Network,
  cells: CellProperties,
  rounds: Rounds,
  step: TransportStep,
): Float64Array {
  const { host } = cells;
  const { volumes, connections } = network;
  const total = volumes.rock.length;
  const { least = 0, most = 1 } = step.injected ?? {};
  const [ranges, entering, flux] = [host.reals(2 * total), host.reals(3 * total), host.share(step.flux)];
  const injection = host.reals(2 * volumes.count);
  host.inParallel(startRanges, total, ranges, injection, cells, step, volumes.count, least, most);
  const all = [...rounds, [[connections.interiorCount, connections.count] as const]];
  for (let sweep = 0; sweep < WIDENINGS; sweep++) {
    host.inRounds(carryRanges, all, entering, ranges, network, flux);
    host.inParallel(mixRanges, volumes.count, ranges, entering, injection, cells);
  }
  host.free(entering, injection);
  if (flux !== step.flux) host.free(flux);
  return ranges;
}

/** Also sets what the ports inject into each volume, and its wetting part, in m³/s. */
function startRanges(
  first: int,
  end: int,
  ranges: Float64Array,
  injection: Float64Array,
  cells: CellProperties,
  { inflow, wettingInflow, storage, duration }: TransportStep,
  volumeCount: int,
  least: number,
  most: number,
): void {
  for (let i = first; i < end; i++) {
    const own = cells.of(i, FRACTION);
    ranges[2 * i] = ranges[2 * i + 1] = own;
    if (i >= volumeCount) continue;
    ranges[2 * i] = Math.min(own, least);
    ranges[2 * i + 1] = Math.max(own, most);
    const stored = storage ? (storage.endContent[i] - storage.content[i]) / duration : 0;
    injection[2 * i] = Math.max(0, inflow[i] + stored);
    injection[2 * i + 1] = wettingInflow[i];
  }
}

/** Adds to `entering`, per volume, the total flux from upstream, and its wetting part at the least and at the most. */
function carryRanges(
  first: int,
  end: int,
  entering: Float64Array,
  ranges: Float64Array,
  { connections: { a, b } }: Network,
  flux: Float64Array,
): void {
  for (let c = first; c < end; c++) {
    const down = b[c] + (a[c] - b[c]) * +(flux[c] < 0);
    const up = a[c] + b[c] - down;
    const u = Math.abs(flux[c]);
    entering[3 * down] += u;
    entering[3 * down + 1] += u * ranges[2 * up];
    entering[3 * down + 2] += u * ranges[2 * up + 1];
  }
}

/** It clears `entering`. */
function mixRanges(
  first: int,
  end: int,
  ranges: Float64Array,
  entering: Float64Array,
  injection: Float64Array,
  cells: CellProperties,
): void {
  for (let i = first; i < end; i++) {
    const own = cells.of(i, FRACTION);
    const whole = entering[3 * i] + injection[2 * i];
    const low = entering[3 * i + 1] + injection[2 * i + 1];
    const high = entering[3 * i + 2] + injection[2 * i + 1];
    ranges[2 * i] = low < whole * own ? Math.max(0, low / whole) : own;
    ranges[2 * i + 1] = high > whole * own ? high / whole : own;
    entering[3 * i] = entering[3 * i + 1] = entering[3 * i + 2] = 0;
  }
}

compiled({ startRanges, carryRanges, mixRanges });
