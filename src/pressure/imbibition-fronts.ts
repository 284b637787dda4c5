// Where water enters dry rock, pc jumps by far more than moves it: λw is nearly 0 over most of the jump. The upstream λw
// times the whole jump would overstate the exchange of the phases many times, and ripples in that exchange would drive
// a circulation that breaks a plane front into fingers.
import type { Network } from "../compute/network.ts";
import { INTERVALS, type RockTable, saturationAtCapillary, tablePosition, valueAt } from "../physics/rock-table.ts";
import type { PhaseState } from "./formulation.ts";
import { throttleWetting } from "./throttle.ts";

/** The upstream λw stands until it is this many times its mean over the jump, ΔΠ/Δpc, so smooth profiles keep it. */
const STEEP_FRONT = 4;

/** Whether λw falls enough across a face for it to be throttled. */
export function isSteep(upstream: number, downstream: number): boolean {
  return upstream > STEEP_FRONT * downstream;
}

/** Π(s) = −∫ λw dpc from the dry end, in 1/s. */
function wettingTransform({ wettingMobility, capillary }: RockTable): Float64Array {
  const transform = new Float64Array(INTERVALS + 1);
  for (let node = 1; node <= INTERVALS; node++) {
    const mobility = (wettingMobility[node - 1] + wettingMobility[node]) / 2;
    transform[node] = transform[node - 1] + mobility * (capillary[node - 1] - capillary[node]);
  }
  return transform;
}

export class ImbibitionFronts {
  private readonly transforms: readonly Float64Array[];

  constructor(private readonly network: Network) {
    this.transforms = network.tables.map(wettingTransform);
  }

  /** Throttles the water in `parts` on connection `c`, each side's values coming from a state of its own. */
  throttle(parts: Float64Array, sideA: PhaseState, sideB: PhaseState, c: number, drop: number): void {
    const { connections, contacts, volumes } = this.network;
    const forward = drop > 0;
    const [from, wet] = forward ? [sideA, connections.a[c]] : [sideB, connections.b[c]];
    const [to, dry] = forward ? [sideB, connections.b[c]] : [sideA, connections.a[c]];
    const jump = to.capillary[dry] - from.capillary[wet];
    if (jump <= 0 || !isSteep(from.wetting[wet], to.wetting[dry])) return;

    const rock = volumes.rock[dry];
    let mean = (this.transformAt(rock, from.capillary[wet]) - this.transformAt(rock, to.capillary[dry])) / jump;
    // Between rocks it is the dry half that resists. Within a rock, a half has twice the face's transmissibility.
    if (c < connections.contactCount) {
      mean *= contacts.halfTransmissibility[2 * c + (forward ? 1 : 0)] / (2 * connections.transmissibility[c]);
    }
    throttleWetting(parts, from.wetting[wet], STEEP_FRONT * Math.max(mean, to.wetting[dry]), jump, drop);
  }

  /** Below its entry pressure a rock is wet, and Π goes on at that mobility. */
  private transformAt(rock: number, pc: number): number {
    const table = this.network.tables[rock];
    const belowEntry = Math.max(0, table.capillary[INTERVALS] - pc);
    const position = tablePosition(table, saturationAtCapillary(table, pc));
    return valueAt(this.transforms[rock], position) + table.wettingMobility[INTERVALS] * belowEntry;
  }
}
