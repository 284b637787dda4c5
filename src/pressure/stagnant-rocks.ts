// Rocks without advection: fluid moves in them by capillarity alone.
import type { Network } from "../compute/network.ts";
import type { Formulation } from "./formulation.ts";

/** The share of their mobility that they keep. It carries no flow to speak of, and leaves their pressure defined. */
const TRACE_MOBILITY = 1e-10;

/** Takes gravity's flux off every connection and port of the rocks marked in `stagnant`. */
export function removeBuoyancy({ volumes, connections, contacts, ports }: Network, stagnant: readonly boolean[]): void {
  const isStagnant = (volume: number): boolean => stagnant[volumes.rock[volume]];
  for (let c = 0; c < connections.count; c++) {
    if (!isStagnant(connections.a[c]) && !isStagnant(connections.b[c])) continue;
    connections.gravity[c] = 0;
    if (c < connections.contactCount) contacts.halfGravity.fill(0, 2 * c, 2 * c + 2);
  }
  ports.volume.forEach((volume, port) => isStagnant(volume) && (ports.gravity[port] = 0));
}

/** Closes the rocks marked in `stagnant` to the total flux. */
export function withoutTotalFlux(inner: Formulation, network: Network, stagnant: readonly boolean[]): Formulation {
  const { volumes, connections, ports } = network;
  const shareIn = (volume: number): number => (stagnant[volumes.rock[volume]] ? TRACE_MOBILITY : 1);
  const share = new Float64Array(connections.interiorCount).map((_, c) =>
    Math.min(shareIn(connections.a[c]), shareIn(connections.b[c])),
  );
  return {
    setConnections(problem, phases, potential) {
      const { mobility } = problem;
      for (let c = 0; c < share.length; c++) mobility[c] /= share[c];
      const misfit = inner.setConnections(problem, phases, potential);
      for (let c = 0; c < share.length; c++) mobility[c] *= share[c];
      return misfit;
    },
    setHeldPort(problem, port, phases, potential, faceX) {
      inner.setHeldPort(problem, port, phases, potential, faceX);
      problem.portMobility[port] *= shareIn(ports.volume[port]);
    },
    setOpenPort(problem, port, phases, faceX) {
      inner.setOpenPort(problem, port, phases, faceX);
      problem.portMobility[port] *= shareIn(ports.volume[port]);
    },
    excessOverWetting: inner.excessOverWetting,
  };
}
