import { type Network, NONE } from "../../compute/network.ts";
import type { TransportStep } from "../../compute/transport.ts";

/** The volumes that exchange fluid with the outside in one step. Only they keep a sum of f. */
export interface OpenVolumes {
  readonly volumes: readonly number[];
  /** Per volume, its index among them, or `NONE`. */
  readonly portOf: Int32Array;
  /** A `Port` of shaders/port.wgsl for each. */
  readonly ports: Float32Array;
}

export function openVolumes(network: Network, step: TransportStep): OpenVolumes {
  const { inflow, wettingInflow } = step;
  const { a, b, interiorCount, count } = network.connections;
  const volumes: number[] = [];
  const portOf = new Int32Array(network.volumes.count).fill(NONE);
  const open = (i: number): void => {
    if (portOf[i] === NONE) portOf[i] = volumes.push(i) - 1;
  };
  for (const i of network.ports.volume) open(i);
  for (let c = interiorCount; c < count; c++) open(Math.min(a[c], b[c]));
  for (let i = 0; i < portOf.length; i++) if (inflow[i] !== 0 || wettingInflow[i] !== 0) open(i);
  return { volumes, portOf, ports: portRecords(volumes, step) };
}

/** A `Port` of shaders/port.wgsl for each of some volumes. */
export function portRecords(volumes: readonly number[], { inflow, wettingInflow }: TransportStep): Float32Array {
  const ports = new Float32Array(3 * volumes.length);
  volumes.forEach((i, port) => {
    const fraction = inflow[i] === 0 ? 0 : Math.fround(wettingInflow[i] / inflow[i]);
    ports[3 * port] = inflow[i];
    ports[3 * port + 1] = fraction;
    ports[3 * port + 2] = wettingInflow[i] - inflow[i] * fraction;
  });
  return ports;
}

/**
 * Per ghost, the wetting volume that it received, in m³. The device sums only F − u·f(s), which stays small however much
 * flows through, and `given` is that sum for a ghost.
 */
export function ghostGains(
  { volumes, connections: { a, b, interiorCount } }: Network,
  { flux, duration }: Pick<TransportStep, "flux" | "duration">,
  meanFraction: Float64Array,
  given: (ghost: number) => number,
): Float64Array {
  const gains = new Float64Array(volumes.ghostCount);
  for (let c = interiorCount; c < flux.length; c++) {
    const [i, ghost] = a[c] < b[c] ? [a[c], b[c]] : [b[c], a[c]];
    gains[ghost - volumes.count] = (i === a[c] ? flux[c] : -flux[c]) * duration * meanFraction[i] - given(ghost);
  }
  return gains;
}
