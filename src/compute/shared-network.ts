import { interfacePath } from "../flux/interface-path.ts";
import type { Host } from "./host.ts";
import type { Network } from "./network.ts";

/** The same network, with its largest arrays moved to where the host's kernels read them. */
export function sharedNetwork(network: Network, host: Host): Network {
  const { volumes, connections, interfaces, tables } = network;
  const pairs = interfaces.pairs.map(({ rocks, kinds, hulls }) => {
    const path = interfacePath(tables[rocks[0]], tables[rocks[1]], (length) => host.reals(length));
    return { rocks, path, kinds, hulls };
  });
  const shared = {
    ...network,
    interfaces: host.keep({ ...interfaces, pairs }),
    volumes: host.keep({
      ...volumes,
      rock: host.share(volumes.rock),
      capillaryScale: host.share(volumes.capillaryScale),
      gravityPotential: host.share(volumes.gravityPotential),
    }),
    connections: host.keep({
      ...connections,
      a: host.share(connections.a),
      b: host.share(connections.b),
      transmissibility: host.share(connections.transmissibility),
      gravity: host.share(connections.gravity),
    }),
  };
  for (const part of [network.skew, network.stencils, network.ownCurves]) if (part) host.keep(part);
  return host.keep(shared);
}
