import { type Network, NONE } from "../compute/network.ts";
import { bulkVolume, cellCentre, type Domain, faceCentre } from "../mesh/fracture-mesh.ts";
import type { Flow } from "./darcy.ts";

/** Per cell, the total Darcy velocity Σ u·(x_face − x_cell)/volume over its outward fluxes, in m/s. */
export function cellVelocity(domain: Domain, { volumes, connections, ports }: Network, flow: Flow): Float64Array {
  const velocity = new Float64Array(3 * volumes.count);
  const add = (volume: number, face: number, outflow: number): void => {
    if (face === NONE) return;
    const cell = volumes.cell[volume];
    const rate = outflow / bulkVolume(domain, cell);
    for (let d = 0; d < 3; d++)
      velocity[3 * cell + d] += rate * (faceCentre(domain, face, d) - cellCentre(domain, cell, d));
  };
  for (let c = 0; c < connections.interiorCount; c++) {
    add(connections.a[c], connections.face[c], flow.flux[c]);
    add(connections.b[c], connections.face[c], -flow.flux[c]);
  }
  for (let port = 0; port < ports.count; port++) add(ports.volume[port], ports.face[port], -flow.portFlux[port]);
  return velocity;
}
