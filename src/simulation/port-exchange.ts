// What passes through the ports in one coarse step: first as sources for transport, then as volumes for the accounts.
import { type Network, NONE } from "../compute/network.ts";
import type { TransportOutcome, TransportStep } from "../compute/transport.ts";
import type { Flow } from "../discretization/darcy.ts";
import { ghostConnection } from "../discretization/ghosts.ts";
import { OWN_FRACTION } from "../pressure/pressure.ts";
import type { PhasePair } from "./state.ts";

export interface PortFlow extends Flow {
  readonly portFraction: Float64Array;
}

function isHeld(network: Network, port: number): boolean {
  return ghostConnection(network, port) !== undefined;
}

/** Whether a port brings fluid of a given wetting share. */
export function injects(network: Network, { portFlux, portFraction }: PortFlow, port: number): boolean {
  return portFlux[port] > 0 && portFraction[port] !== OWN_FRACTION && !isHeld(network, port);
}

export function transportStep(network: Network, flow: PortFlow, duration: number): TransportStep {
  const { ports, volumes } = network;
  const inflow = new Float64Array(volumes.count);
  const wettingInflow = new Float64Array(volumes.count);
  for (let port = 0; port < ports.count; port++) {
    if (!injects(network, flow, port)) continue;
    inflow[ports.volume[port]] += flow.portFlux[port];
    wettingInflow[ports.volume[port]] += flow.portFlux[port] * flow.portFraction[port];
  }
  return { duration, terms: { advection: true, diffusion: true }, flux: flow.flux, inflow, wettingInflow };
}

export interface Exchange {
  /** Per terminal, the net volumes that entered, in m³. */
  readonly net: readonly PhasePair[];
  readonly injected: PhasePair;
  readonly produced: PhasePair;
}

export function exchange(network: Network, flow: PortFlow, duration: number, outcome: TransportOutcome): Exchange {
  const { ports } = network;
  const injected = { wetting: 0, nonwetting: 0 };
  const produced = { wetting: 0, nonwetting: 0 };
  const count = (volumes: PhasePair): void => {
    for (const phase of ["wetting", "nonwetting"] as const) {
      injected[phase] += Math.max(0, volumes[phase]);
      produced[phase] += Math.max(0, -volumes[phase]);
    }
  };
  const net = Array.from({ length: ports.start.length - 1 }, (_, terminal) => {
    const sum = { wetting: 0, nonwetting: 0 };
    // Flow between the layers of one well never reaches the surface, so a well counts as a whole.
    const isWell = ports.bore[ports.start[terminal]] !== NONE;
    for (let port = ports.start[terminal]; port < ports.start[terminal + 1]; port++) {
      const total = flow.portFlux[port] * duration;
      const fraction = injects(network, flow, port)
        ? flow.portFraction[port]
        : outcome.meanFraction[ports.volume[port]];
      const wetting = isHeld(network, port) ? -outcome.ghostGain[ports.ghost[port]] : total * fraction;
      sum.wetting += wetting;
      sum.nonwetting += total - wetting;
      if (!isWell) count({ wetting, nonwetting: total - wetting });
    }
    if (isWell) count(sum);
    return sum;
  });
  return { net, injected, produced };
}
