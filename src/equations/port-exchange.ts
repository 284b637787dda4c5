// What passes through the ports in one coarse step: first as sources for transport, then as volumes for the accounts.
import { compiled, type Host } from "../compute/host.ts";
import type { FluidFactors, FrozenStorage } from "../compute/fluid-factors.ts";
import { isWellPort, type Network, NONE } from "../compute/network.ts";
import { ALL_TERMS, type TransportOutcome, type TransportStep } from "../compute/transport.ts";
import { ConvergenceError } from "../diagnostics/errors.ts";
import { netInflow } from "../discretization/darcy.ts";
import { ghostConnection } from "../discretization/ghosts.ts";
import { OWN_FRACTION, type PortFlow } from "./pressure-field.ts";
import type { StorageStep } from "./storage.ts";
import type { int } from "../physics/integers.ts";

/** An amount of each phase. */
export interface PhasePair {
  readonly wetting: number;
  readonly nonwetting: number;
}

function isHeld(network: Network, { held }: PortFlow, port: number): boolean {
  return ghostConnection(network, held, port) !== NONE;
}

/** Whether a port passes fluid of a given wetting share. */
export function injects(network: Network, flow: PortFlow, port: number): boolean {
  if (network.ports.ofAquifer?.[port]) return true;
  return flow.portFlux[port] > 0 && flow.portFraction[port] !== OWN_FRACTION && !isHeld(network, flow, port);
}

/** The least and the most f that the ports bring in. A held face may bring any. */
export function injectedRange(network: Network, flow: PortFlow): { least: number; most: number } {
  let [least, most] = flow.held.includes(1) ? [0, 1] : [1, 0];
  flow.portFraction.forEach((fraction, port) => {
    if (injects(network, flow, port)) [least, most] = [Math.min(least, fraction), Math.max(most, fraction)];
  });
  return { least, most };
}

export function transportStep(
  network: Network,
  flow: PortFlow,
  duration: number,
  fluids?: FluidFactors,
): TransportStep {
  const { ports, volumes } = network;
  const inflow = new Float64Array(volumes.count);
  const wettingInflow = new Float64Array(volumes.count);
  for (let port = 0; port < ports.count; port++) {
    if (!injects(network, flow, port)) continue;
    inflow[ports.volume[port]] += flow.portFlux[port];
    wettingInflow[ports.volume[port]] += flow.portFlux[port] * flow.portFraction[port];
  }
  const injected = injectedRange(network, flow);
  return { duration, terms: ALL_TERMS, held: flow.held, flux: flow.flux, inflow, wettingInflow, injected, fluids };
}

export function emptied(cell: number): ConvergenceError {
  return new ConvergenceError(`cell ${cell + 1} would be emptied`);
}

/** The step of volumes that store what the flux does not carry on. */
export function storingStep(
  network: Network,
  flow: PortFlow,
  duration: number,
  fluids: FluidFactors,
  { start: { content, share }, firstRatio }: StorageStep,
  host: Host,
): TransportStep & { readonly storage: FrozenStorage } {
  const step = transportStep(network, flow, duration, fluids);
  const endContent = new Float64Array(content.length);
  netInflow(endContent, network, flow, host);
  if (host.inParallel(storeInflows, content.length, endContent, step.inflow, content, duration) > 0)
    throw emptied(network.volumes.cell[endContent.findIndex((own) => !(own > 0))]);
  return { ...step, storage: { fluids, content, endContent, share, firstRatio } };
}

/** `endContent` comes with what each volume stores, in m³/s. Returns how many are emptied. */
function storeInflows(
  first: int,
  end: int,
  endContent: Float64Array,
  inflow: Float64Array,
  content: Float64Array,
  duration: number,
): number {
  let empty = 0;
  for (let i = first; i < end; i++) {
    inflow[i] -= endContent[i];
    endContent[i] = content[i] + duration * endContent[i];
    if (!(endContent[i] > 0)) empty++;
  }
  return empty;
}

export interface Exchange {
  /** Per terminal, the net volumes that entered, in m³. */
  readonly net: readonly PhasePair[];
  readonly injected: PhasePair;
  readonly produced: PhasePair;
}

/** The wetting share of what passed a port that is not held. */
export function passedFraction(network: Network, flow: PortFlow, outcome: TransportOutcome, port: number): number {
  return injects(network, flow, port) ? flow.portFraction[port] : outcome.meanFraction[network.ports.volume[port]];
}

/** The wetting volume that entered by a port, in m³. */
export function passedWetting(
  network: Network,
  flow: PortFlow,
  duration: number,
  outcome: TransportOutcome,
  port: number,
): number {
  if (isHeld(network, flow, port)) return -outcome.ghostGain[network.ports.ghost[port]];
  return flow.portFlux[port] * duration * passedFraction(network, flow, outcome, port);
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
    const isWell = isWellPort(ports, ports.start[terminal]);
    for (let port = ports.start[terminal]; port < ports.start[terminal + 1]; port++) {
      const total = flow.portFlux[port] * duration;
      const wetting = passedWetting(network, flow, duration, outcome, port);
      sum.wetting += wetting;
      sum.nonwetting += total - wetting;
      if (!isWell) count({ wetting, nonwetting: total - wetting });
    }
    if (isWell) count(sum);
    return sum;
  });
  return { net, injected, produced };
}

compiled({ storeInflows });
