import type { Network } from "../compute/network.ts";
import type { TransportStep } from "../compute/transport.ts";
import { FluxSlopes } from "../saturation/flux-slopes.ts";

/** Less nonwetting saturation than this counts as none. */
const TRACE = 1e-7;

/** A volume stays watched up to this nonwetting saturation, so that traces cannot add up to an open door. */
const NEARLY_WET = 1e-3;

/** An entry is real if the flow at the step's end would bring at least this share of it. */
const LEAST_SUPPORT = 0.01;

/**
 * A frozen flux goes on pushing against a seal after the water beneath it has drained, and so forces oil in.
 * That error is small by volume but never heals, so it is watched for by itself.
 */
export class BreachWatch {
  private slopes: FluxSlopes | undefined;

  constructor(private readonly network: Network) {}

  /** Whether a step let the nonwetting phase into a wet volume at a contact, which `ending` flow would not. */
  isBreached(start: Float64Array, end: Float64Array, ending: () => TransportStep): boolean {
    const { connections, volumes, tables } = this.network;
    const entered = new Map<number, number>();
    for (let half = 0; half < 2 * connections.contactCount; half++) {
      const i = half & 1 ? connections.b[half >> 1] : connections.a[half >> 1];
      if (start[i] > tables[volumes.rock[i]].high - NEARLY_WET && start[i] - end[i] > TRACE) entered.set(i, 0);
    }
    if (entered.size === 0) return false;

    const step = ending();
    const slopes = (this.slopes ??= new FluxSlopes(this.network));
    const watched = new Uint8Array(end.length);
    for (const i of entered.keys()) watched[i] = 1;
    slopes.setSaturation(end);
    for (let c = 0; c < connections.count; c++) {
      if (!watched[connections.a[c]] && !watched[connections.b[c]]) continue;
      slopes.evaluate(step, c);
      const nonwetting = step.flux[c] - slopes.result[0];
      const i = nonwetting > 0 ? connections.b[c] : connections.a[c];
      if (watched[i]) entered.set(i, (entered.get(i) ?? 0) + Math.abs(nonwetting));
    }
    return [...entered].some(([i, rate]) => {
      const brought = (rate + step.inflow[i] - step.wettingInflow[i]) * step.duration;
      return brought < LEAST_SUPPORT * volumes.poreVolume[i] * (start[i] - end[i]);
    });
  }
}
