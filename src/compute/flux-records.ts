// What a flux needs to know of a connection during one coarse step: u, T, γ, and f and H at the peak of H.
// A contact under the Godunov flux has one such record for each half.
import { peakCorner, type PeakHull } from "../physics/flux-peak.ts";
import { advectiveFlux } from "../physics/fluxes.ts";
import type { Network } from "./network.ts";
import type { TransportStep } from "./transport.ts";
import { RECORD_STRIDE } from "./volume-fluxes.ts";

export { RECORD_STRIDE };

type Records = Float64Array | Float32Array;

/** The number of connections, from the first, that need the interface solve. */
export function solvedContactCount({ fluxKind, connections }: Network): number {
  return fluxKind === "godunov" ? connections.contactCount : 0;
}

/** Writes the record of a connection with no interface solve as record number `index`. An upwind one ends at γ. */
export function writeRecord(
  records: Records,
  index: number,
  network: Network,
  step: TransportStep,
  c: number,
  stride = RECORD_STRIDE,
): void {
  const { connections, volumes, hulls } = network;
  const at = stride * index;
  records[at] = step.flux[c];
  records[at + 1] = step.terms.diffusion ? connections.transmissibility[c] : 0;
  records[at + 2] = step.terms.advection ? connections.gravity[c] : 0;
  if (network.fluxKind === "godunov") writePeak(records, at, hulls[volumes.rock[connections.a[c]]]);
}

/** Writes the two halves of contact `c` as records 2·`index` and 2·`index` + 1. */
export function writeContactRecords(
  records: Records,
  index: number,
  { connections, contacts, volumes, hulls }: Network,
  step: TransportStep,
  c: number,
): void {
  for (let side = 0; side < 2; side++) {
    const at = RECORD_STRIDE * (2 * index + side);
    records[at] = step.flux[c];
    records[at + 1] = step.terms.diffusion ? contacts.halfTransmissibility[2 * c + side] : 0;
    records[at + 2] = step.terms.advection ? contacts.halfGravity[2 * c + side] : 0;
    writePeak(records, at, hulls[volumes.rock[side === 0 ? connections.a[c] : connections.b[c]]]);
  }
}

function writePeak(records: Records, at: number, hull: PeakHull): void {
  const corner = peakCorner(hull, records[at], records[at + 2]);
  records[at + 3] = hull.fraction[corner];
  records[at + 4] = advectiveFlux(records[at], records[at + 2], hull.fraction[corner], hull.counterMobility[corner]);
}
