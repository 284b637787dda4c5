// Water that leaves a pool for a rock of higher entry pressure must pass the oil banked up against it: the capillary
// end effect. The interface solve knows this, and takes any total flux beyond what the water can carry as oil. So the
// pressure equation must not ask for more until the oil can enter, or the seal would leak at any time step.
import type { Network } from "../compute/network.ts";
import { INTERVALS, saturationAtCapillary, tablePosition, valueAt } from "../physics/rock-table.ts";
import type { PhaseState } from "./formulation.ts";
import { throttleWetting } from "./throttle.ts";

/** The oil share of the flux that may be let through, so that a mere trace of oil does not block a face. */
const HARMLESS_SHARE = 1e-9;

/** u with u = u·f + γ·m + t·(α − α_entry): the most that a half cell carries as water alone, in m³/s. */
function waterCapacity(wetting: number, nonwetting: number, gravity: number, capillaryFlux: number): number {
  return Math.max(0, gravity * wetting + (capillaryFlux * (wetting + nonwetting)) / nonwetting);
}

export class EntryBarriers {
  /** Per half of a contact, the entry pressure across the face, and the half's own α at that pressure. */
  private readonly entry: Float64Array;
  private readonly kirchhoffAtEntry: Float64Array;

  constructor(
    private readonly network: Network,
    private readonly densityContrast: number,
  ) {
    const { connections, volumes, tables } = network;
    this.entry = new Float64Array(2 * connections.contactCount);
    this.kirchhoffAtEntry = new Float64Array(this.entry.length);
    for (let half = 0; half < this.entry.length; half++) {
      const own = tables[volumes.rock[this.volumeOf(half)]];
      this.entry[half] = tables[volumes.rock[this.volumeOf(half ^ 1)]].capillary[INTERVALS];
      this.kirchhoffAtEntry[half] = valueAt(
        own.kirchhoff,
        tablePosition(own, saturationAtCapillary(own, this.entry[half])),
      );
    }
  }

  /**
   * Given λw and the wetting flux over T in `parts[0]` and `parts[2]`, throttles both on contact `c`.
   * The flux rises in a line to the water's capacity at the drop that lets oil in, and at λw from there on.
   */
  throttle(parts: Float64Array, upstream: PhaseState, c: number, drop: number): void {
    const { connections, contacts, volumes, tables } = this.network;
    const half = drop > 0 ? 2 * c : 2 * c + 1;
    const i = this.volumeOf(half);
    const margin = this.entry[half] - upstream.capillary[i];
    const entryDrop = margin + this.densityContrast * (volumes.head[this.volumeOf(half ^ 1)] - volumes.head[i]);
    const [wetting, nonwetting] = [upstream.wetting[i], upstream.nonwetting[i]];
    if (drop === 0 || margin <= 0 || entryDrop <= 0 || nonwetting === 0) return;

    const table = tables[volumes.rock[i]];
    const kirchhoff = valueAt(table.kirchhoff, tablePosition(table, upstream.saturation[i]));
    const gravity = Math.sign(drop) * contacts.halfGravity[half];
    const capillaryFlux = contacts.halfTransmissibility[half] * (kirchhoff - this.kirchhoffAtEntry[half]);
    const capacity = waterCapacity(wetting, nonwetting, gravity, capillaryFlux) / connections.transmissibility[c];
    const harmless = (HARMLESS_SHARE * wetting * (wetting + nonwetting)) / nonwetting;
    throttleWetting(parts, wetting, Math.min(wetting, capacity / entryDrop + harmless), entryDrop, drop);
  }

  private volumeOf(half: number): number {
    const { a, b } = this.network.connections;
    return half & 1 ? b[half >> 1] : a[half >> 1];
  }
}
