import { type Connections, type Contacts, type Network, NONE, type Ports, type Volumes } from "../compute/network.ts";
import { along, OUTSIDE } from "../mesh/mesh.ts";
import { densityContrast, type Model } from "../model/model.ts";
import { type ContactPath, contactPath } from "../physics/contact-path.ts";
import { peakHull } from "../physics/flux-peak.ts";
import { buildPorts } from "./ports.ts";
import { halfTransmissibility, inSeries } from "./transmissibility.ts";

/** Reduces a model to control volumes and two-point connections. */
export function buildNetwork(model: Model): Network {
  const cell = new Int32Array(model.mesh.cellCount).map((_, i) => i);
  const ports = buildPorts(model, cell);
  const volumes = buildVolumes(model, cell, ports);
  const connections = buildConnections(model, volumes, ports);
  const tables = model.rocks.map(({ table }) => table);
  return {
    volumes,
    connections,
    contacts: buildContacts(model, volumes, connections),
    ports,
    boreCount: model.wells.length,
    tables,
    hulls: tables.map(peakHull),
    fluxKind: model.solver.flux,
    box: model.mesh.boxEdges?.map((edges) => edges.length - 1),
  };
}

function buildVolumes(model: Model, cell: Int32Array, ports: Ports): Volumes {
  const { mesh, porosity, rockOf } = model;
  const count = cell.length;
  const ghostCount = ports.ghost.reduce((sum, ghost) => (ghost === NONE ? sum : sum + 1), 0);
  const poreVolume = new Float64Array(count);
  const rock = new Uint16Array(count + ghostCount);
  const capillaryScale = new Float64Array(count + ghostCount);
  const head = new Float64Array(count + ghostCount);
  for (let i = 0; i < count; i++) {
    poreVolume[i] = mesh.cellVolume[cell[i]] * porosity[cell[i]];
    rock[i] = rockOf[cell[i]];
    capillaryScale[i] = model.capillaryScale[cell[i]];
    head[i] = along(model.gravity, mesh.cellCentroid, cell[i]);
  }
  ports.ghost.forEach((ghost, port) => {
    if (ghost === NONE) return;
    rock[count + ghost] = rock[ports.volume[port]];
    capillaryScale[count + ghost] = capillaryScale[ports.volume[port]];
    head[count + ghost] = ports.head[port];
  });
  return { count, ghostCount, cell, poreVolume, rock, capillaryScale, head };
}

function buildConnections(model: Model, volumes: Volumes, ports: Ports): Connections {
  const { faceCount, faceCells } = model.mesh;
  const open = new Float64Array(faceCount);
  const joinsRocks = (face: number): boolean =>
    volumes.rock[faceCells[2 * face]] !== volumes.rock[faceCells[2 * face + 1]];
  let interiorCount = 0;
  let contactCount = 0;
  for (let face = 0; face < faceCount; face++) {
    if (faceCells[2 * face + 1] === OUTSIDE) continue;
    open[face] = inSeries(halfTransmissibility(model, face, 0), halfTransmissibility(model, face, 1));
    if (open[face] === 0) continue;
    interiorCount++;
    if (joinsRocks(face)) contactCount++;
  }

  const count = interiorCount + volumes.ghostCount;
  const connections: Connections = {
    count,
    contactCount,
    interiorCount,
    a: new Int32Array(count),
    b: new Int32Array(count),
    face: new Int32Array(count),
    transmissibility: new Float64Array(count),
    gravity: new Float64Array(count),
  };
  const connect = (c: number, face: number, from: number, to: number, transmissibility: number, pull: number): void => {
    connections.a[c] = pull < 0 ? to : from;
    connections.b[c] = pull < 0 ? from : to;
    connections.face[c] = face;
    connections.transmissibility[c] = transmissibility;
    connections.gravity[c] = transmissibility * Math.abs(pull);
  };
  const contrast = densityContrast(model.fluids);
  for (let face = 0, contact = 0, other = contactCount; face < faceCount; face++) {
    if (open[face] === 0) continue;
    const from = faceCells[2 * face];
    const to = faceCells[2 * face + 1];
    const pull = contrast * (volumes.head[to] - volumes.head[from]);
    connect(joinsRocks(face) ? contact++ : other++, face, from, to, open[face], pull);
  }
  ports.ghost.forEach((ghost, port) => {
    if (ghost === NONE) return;
    connect(interiorCount + ghost, ports.face[port], ports.volume[port], volumes.count + ghost, 0, ports.gravity[port]);
  });
  return connections;
}

function buildContacts(model: Model, volumes: Volumes, connections: Connections): Contacts {
  const { mesh, rocks } = model;
  const halves = new Float64Array(2 * connections.contactCount);
  const halfGravity = new Float64Array(2 * connections.contactCount);
  const path = new Int32Array(connections.contactCount);
  const paths: ContactPath[] = [];
  const pathOfPair = new Map<number, number>();
  for (let c = 0; c < connections.contactCount; c++) {
    const [a, b, face] = [connections.a[c], connections.b[c], connections.face[c]];
    const flipped = mesh.faceCells[2 * face] !== volumes.cell[a];
    halves[2 * c] = halfTransmissibility(model, face, flipped ? 1 : 0);
    halves[2 * c + 1] = halfTransmissibility(model, face, flipped ? 0 : 1);

    if (connections.gravity[c] > 0) {
      // Each half takes the part of the descent that lies on its side of the face.
      const descent = volumes.head[b] - volumes.head[a];
      const toFace = along(model.gravity, mesh.faceCentroid, face) - volumes.head[a];
      const share = Math.min(1, Math.max(0, toFace / descent));
      const pull = connections.gravity[c] / connections.transmissibility[c];
      halfGravity[2 * c] = halves[2 * c] * pull * share;
      halfGravity[2 * c + 1] = halves[2 * c + 1] * pull * (1 - share);
    }

    const pair = volumes.rock[a] * rocks.length + volumes.rock[b];
    if (!pathOfPair.has(pair)) {
      pathOfPair.set(pair, paths.push(contactPath(rocks[volumes.rock[a]].table, rocks[volumes.rock[b]].table)) - 1);
    }
    path[c] = pathOfPair.get(pair) ?? NONE;
  }
  return { halfTransmissibility: halves, halfGravity, path, paths };
}

/** Opens or closes the connection to a port's ghost. */
export function setGhostOpen({ connections, ports }: Network, port: number, open: boolean): void {
  const c = connections.interiorCount + ports.ghost[port];
  connections.transmissibility[c] = open ? ports.transmissibility[port] : 0;
  connections.gravity[c] = open ? Math.abs(ports.gravity[port]) : 0;
}
