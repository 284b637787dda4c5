import { NONE, type Ports } from "../compute/network.ts";
import { along, faceArea } from "../mesh/mesh.ts";
import { densityContrast, type Model } from "../model/model.ts";
import { halfDescent } from "./joints.ts";
import { halfTransmissibility } from "./transmissibility.ts";

/** The ports of the boundaries, then of the wells, then of the sources. `volumeOf` gives each cell's volume. */
export function buildPorts(model: Model, volumeOf: Int32Array): Ports {
  const { mesh, gravity, boundaries, wells, sources } = model;
  const sizes = [...boundaries.map(({ faces }) => faces), ...[...wells, ...sources].map(({ cells }) => cells)];
  const start = new Int32Array(sizes.length + 1);
  sizes.forEach(({ length }, terminal) => (start[terminal + 1] = start[terminal] + length));
  const count = start[sizes.length];
  const ports: Ports = {
    count,
    start,
    volume: new Int32Array(count),
    face: new Int32Array(count).fill(NONE),
    bore: new Int32Array(count).fill(NONE),
    ghost: new Int32Array(count).fill(NONE),
    transmissibility: new Float64Array(count),
    gravity: new Float64Array(count),
    share: new Float64Array(count),
    head: new Float64Array(count),
  };

  let port = 0;
  let ghosts = 0;
  for (const { faces, controls } of boundaries) {
    const everHeld = controls.some(({ saturation }) => saturation !== undefined);
    for (const face of faces) {
      const cell = mesh.faceCells[2 * face];
      const half = halfTransmissibility(model, face, 0);
      ports.volume[port] = volumeOf[cell];
      ports.face[port] = face;
      ports.transmissibility[port] = half;
      ports.share[port] = half > 0 ? faceArea(mesh, face) : 0;
      ports.head[port] = along(gravity, mesh.faceCentroid, face);
      ports.gravity[port] = half * densityContrast(model.fluids) * halfDescent(model, face, 0, half);
      if (everHeld) ports.ghost[port] = ghosts++;
      port++;
    }
  }
  wells.forEach(({ cells, connectionFactors }, bore) => {
    ports.transmissibility.set(connectionFactors, port);
    for (const cell of cells) {
      ports.volume[port] = volumeOf[cell];
      ports.bore[port] = bore;
      ports.head[port++] = along(gravity, mesh.cellCentroid, cell);
    }
  });
  for (const { cells } of sources) {
    for (const cell of cells) {
      ports.volume[port] = volumeOf[cell];
      ports.share[port++] = mesh.cellVolume[cell];
    }
  }

  for (let terminal = 0; terminal < sizes.length; terminal++) {
    const shares = ports.share.subarray(start[terminal], start[terminal + 1]);
    const total = shares.reduce((sum, share) => sum + share, 0);
    if (total > 0) shares.forEach((share, k) => (shares[k] = share / total));
  }
  return ports;
}
