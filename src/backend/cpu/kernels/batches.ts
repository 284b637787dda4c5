// The loops that sort a step's connections into batches, and the one over those that fit none.
import {
  type InterfaceSearches,
  searchedCount,
  wettingWithinRock,
  writeDrives,
  writeRecord,
  writeUnblended,
} from "../../../compute/faces.ts";
import { compiled } from "../../../compute/host.ts";
import type { Network } from "../../../compute/network.ts";
import type { FaceLevels } from "../../../compute/substeps.ts";
import type { TransportStep } from "../../../compute/transport.ts";
import { GRAVITY, RECORD_STRIDE, TOTAL, UPWINDED_A } from "../../../flux/at-total.ts";
import type { int } from "../../../physics/integers.ts";
import type { ConnectionBatch } from "../connection-batch.ts";

/** Fills a batch, and adds to `netInflow` the total flux whose wetting part the batch's kernel brings. */
export type LoadKernel = typeof loadPlain;

export function loadPlain(
  first: int,
  end: int,
  { members, next, ends, data }: ConnectionBatch,
  { levelOf }: FaceLevels,
  { connections: { a, b } }: Network,
  { flux }: TransportStep,
  netInflow: Float64Array,
): void {
  for (let m = first; m < end; m++) {
    const c = members[m];
    const k = next[levelOf[c]]++;
    // The direction is as good as random, so it must not be a branch.
    const backward = +(flux[c] < 0);
    ends[2 * k + backward] = a[c];
    ends[2 * k + 1 - backward] = b[c];
    netInflow[ends[2 * k + 1]] += data[k] = Math.abs(flux[c]);
  }
}

export function loadLevel(
  first: int,
  end: int,
  { members, next, ends, data }: ConnectionBatch,
  { levelOf }: FaceLevels,
  { connections: { a, b, transmissibility } }: Network,
  { flux, terms }: TransportStep,
  netInflow: Float64Array,
): void {
  for (let m = first; m < end; m++) {
    const c = members[m];
    const k = next[levelOf[c]]++;
    const backward = +(flux[c] < 0);
    netInflow[(ends[2 * k + backward] = a[c])] -= flux[c];
    netInflow[(ends[2 * k + 1 - backward] = b[c])] += flux[c];
    data[2 * k] = Math.abs(flux[c]);
    data[2 * k + 1] = terms.diffusion ? transmissibility[c] : 0;
  }
}

export function loadFull(
  first: int,
  end: int,
  { members, next, ends, data, stride }: ConnectionBatch,
  { levelOf }: FaceLevels,
  network: Network,
  step: TransportStep,
  netInflow: Float64Array,
): void {
  const { a, b } = network.connections;
  const { flux } = step;
  // Listed upstream end first, most faces take the same branch of the law. Godunov's needs γ ≥ 0, and shares keep their sides.
  const turns = +(network.fluxKind !== "godunov" && stride < RECORD_STRIDE);
  for (let m = first; m < end; m++) {
    const c = members[m];
    const k = next[levelOf[c]]++;
    if (stride === RECORD_STRIDE) writeRecord(data, stride * k, network, step, c, flux[c]);
    else if (stride === UPWINDED_A) writeUnblended(data, stride * k, network, step, c, flux[c]);
    else writeDrives(data, stride * k, network, step, c, flux[c]);
    const backward = turns * +(flux[c] < 0);
    data[stride * k + TOTAL] *= 1 - 2 * backward;
    data[stride * k + GRAVITY] *= 1 - 2 * backward;
    netInflow[(ends[2 * k + backward] = a[c])] -= flux[c];
    netInflow[(ends[2 * k + 1 - backward] = b[c])] += flux[c];
  }
}

/** Moves the wetting phase across the connections listed in `order`, for the time `span`. */
export function crossSpecial(
  first: int,
  end: int,
  span: number,
  order: Int32Array,
  network: Network,
  searches: InterfaceSearches,
  step: TransportStep,
  properties: Float64Array,
  gain: Float64Array,
): void {
  const { a, b } = network.connections;
  for (let k = first; k < end; k++) {
    const c = order[k];
    const flux =
      c < searchedCount(network)
        ? searches.wettingAtTotal(step, properties, c, step.flux[c])
        : wettingWithinRock(network, step, properties, c, step.flux[c]);
    gain[a[c]] -= span * flux;
    gain[b[c]] += span * flux;
  }
}

compiled({ loadPlain, loadLevel, loadFull, crossSpecial });
