import { type Network, NONE } from "../compute/network.ts";
import type { Flow } from "./darcy.ts";

/** The connection to a port's ghost, while its face is held at a saturation. */
export function ghostConnection({ ports, connections }: Network, port: number): number | undefined {
  const c = connections.interiorCount + ports.ghost[port];
  return ports.ghost[port] !== NONE && connections.transmissibility[c] > 0 ? c : undefined;
}

/** Gives the connection to each held ghost the flux of its port. */
export function setGhostFluxes({ flux, portFlux }: Flow, network: Network): void {
  const { ports, connections } = network;
  for (let port = 0; port < ports.count; port++) {
    const c = ghostConnection(network, port);
    if (c !== undefined) flux[c] = connections.b[c] === ports.volume[port] ? portFlux[port] : -portFlux[port];
  }
}
