import { type Network, NONE } from "../compute/network.ts";
import { bulkVolume, cellCentre, type Domain, faceCentre } from "../mesh/fracture-mesh.ts";
import type { Flow } from "./darcy.ts";

/** Per cell, the total Darcy velocity Σ u·(x_face − x_cell)/volume over its outward fluxes, in m/s. */
export function cellVelocity(domain: Domain, { volumes, connections, ports }: Network, flow: Flow): Float64Array {
  const velocity = new Float64Array(3 * volumes.count);
  const add = (at: Int32Array, faces: Int32Array, count: number, flux: Float64Array, outward: 1 | -1): void => {
    for (let k = 0; k < count; k++) {
      if (faces[k] === NONE) continue;
      const cell = volumes.cell[at[k]];
      const rate = (outward * flux[k]) / bulkVolume(domain, cell);
      for (let d = 0; d < 3; d++) {
        velocity[3 * cell + d] += rate * (faceCentre(domain, faces[k], d) - cellCentre(domain, cell, d));
      }
    }
  };
  add(connections.a, connections.face, connections.interiorCount, flow.flux, 1);
  add(connections.b, connections.face, connections.interiorCount, flow.flux, -1);
  add(ports.volume, ports.face, ports.count, flow.portFlux, -1);
  return velocity;
}
