import { type Connections, type Contacts, type Network, NONE, type Ports, type Volumes } from "../compute/network.ts";
import { groupBy } from "../compute/substeps.ts";
import { sweepCells } from "../mesh/adjacency.ts";
import { bulkVolume, totalCellCount } from "../mesh/fracture-mesh.ts";
import { cellHead, densityContrast, type Model } from "../model/model.ts";
import { type ContactPath, contactPath } from "../physics/contact-path.ts";
import { peakHull } from "../physics/flux-peak.ts";
import { hasCapillarity, type RockTable } from "../physics/rock-table.ts";
import { fractureJoints, fractureMixing } from "./fractures.ts";
import { faceJoint, faceTransmissibilities, type Joint } from "./joints.ts";
import { buildPorts } from "./ports.ts";
import { buildSkew } from "./skew.ts";

/** Reduces a model to control volumes and two-point connections. */
export function buildNetwork(model: Model): Network {
  const { cell, volumeOf, faces } = numbering(model);
  const ports = buildPorts(model, volumeOf);
  const volumes = buildVolumes(model, cell, ports);
  const mixing = fractureMixing(model);
  const { tables } = mixing;
  const { connections, halves } = buildConnections(
    model,
    volumes,
    volumeOf,
    faces,
    fractureJoints(model, mixing),
    ports,
  );
  const skewed = model.solver.discretization === "mixed" && tables.some(hasCapillarity);
  const traces =
    model.solver.flux === "godunov"
      ? contactPaths(tables, volumes, connections)
      : { path: new Int32Array(), paths: [] };
  return {
    volumes,
    connections,
    contacts: { ...halves, ...traces },
    ports,
    boreCount: model.wells.length,
    tables,
    hulls: tables.map(peakHull),
    fluxKind: model.solver.flux,
    skew: skewed ? buildSkew(model, { volumes, connections }) : undefined,
    box: model.fractures ? undefined : model.mesh.boxEdges?.map((edges) => edges.length - 1),
  };
}

interface Numbering {
  /** Per volume, and its inverse. */
  readonly cell: Int32Array;
  readonly volumeOf: Int32Array;
  /** The faces that are open, in the order of their connections. */
  readonly faces: Int32Array;
}

/** A grid keeps its order. A mesh generator's is as good as random, so there neighbours are brought together. */
function numbering(model: Model): Numbering {
  const { mesh, halfTransmissibility } = model;
  const open = faceTransmissibilities(model);
  const { cellCount, faceCount, faceCells } = mesh;
  const isGrid = mesh.boxEdges !== undefined || halfTransmissibility !== undefined;
  const cell = new Int32Array(totalCellCount(model)).map((_, i) => i);
  if (!isGrid) cell.set(sweepCells(mesh, (face) => open[face] > 0).order);
  const volumeOf = new Int32Array(cell.length);
  for (let i = 0; i < cell.length; i++) volumeOf[cell[i]] = i;
  const earlier = new Int32Array(faceCount).fill(cellCount);
  for (let face = 0; face < faceCount; face++) {
    if (open[face] > 0) earlier[face] = Math.min(volumeOf[faceCells[2 * face]], volumeOf[faceCells[2 * face + 1]]);
  }
  const { order, start } = groupBy(earlier, cellCount + 1, 0, faceCount);
  return { cell, volumeOf, faces: order.subarray(0, start[cellCount]) };
}

function buildVolumes(model: Model, cell: Int32Array, ports: Ports): Volumes {
  const { porosity, rockOf } = model;
  const count = cell.length;
  const ghostCount = ports.ghost.reduce((sum, ghost) => (ghost === NONE ? sum : sum + 1), 0);
  const poreVolume = new Float64Array(count);
  const rock = new Uint16Array(count + ghostCount);
  const capillaryScale = new Float64Array(count + ghostCount);
  const head = new Float64Array(count + ghostCount);
  for (let i = 0; i < count; i++) {
    poreVolume[i] = bulkVolume(model, cell[i]) * porosity[cell[i]];
    rock[i] = rockOf[cell[i]];
    capillaryScale[i] = model.capillaryScale[cell[i]];
    head[i] = cellHead(model, cell[i]);
  }
  ports.ghost.forEach((ghost, port) => {
    if (ghost === NONE) return;
    rock[count + ghost] = rock[ports.volume[port]];
    capillaryScale[count + ghost] = capillaryScale[ports.volume[port]];
    head[count + ghost] = ports.head[port];
  });
  return { count, ghostCount, cell, poreVolume, rock, capillaryScale, head };
}

type Halves = Pick<Contacts, "halfTransmissibility" | "halfGravity"> & { readonly walls: number[] };

function buildConnections(
  model: Model,
  volumes: Volumes,
  volumeOf: Int32Array,
  faces: Int32Array,
  joints: readonly Joint[],
  ports: Ports,
): { connections: Connections; halves: Halves } {
  const { rockOf, mesh } = model;
  const interiorCount = faces.length + joints.length;
  let contactCount = joints.filter(({ from, to }) => rockOf[from] !== rockOf[to]).length;
  for (const face of faces)
    if (rockOf[mesh.faceCells[2 * face]] !== rockOf[mesh.faceCells[2 * face + 1]]) contactCount++;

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
  const halves = {
    halfTransmissibility: new Float64Array(2 * contactCount),
    halfGravity: new Float64Array(2 * contactCount),
    walls: [],
  };
  const connect = (c: number, face: number, from: number, to: number, transmissibility: number, pull: number): void => {
    connections.a[c] = pull < 0 ? to : from;
    connections.b[c] = pull < 0 ? from : to;
    connections.face[c] = face;
    connections.transmissibility[c] = transmissibility;
    connections.gravity[c] = transmissibility * Math.abs(pull);
  };
  const contrast = densityContrast(model.fluids);
  let [contact, other] = [0, contactCount];
  const join = (joint: Joint): void => {
    const c = rockOf[joint.from] === rockOf[joint.to] ? other++ : contact++;
    const pull = contrast * (joint.descentFrom + joint.descentTo);
    connect(c, joint.face, volumeOf[joint.from], volumeOf[joint.to], joint.transmissibility, pull);
    if (c < contactCount) setHalves(halves, c, joint, pull);
  };
  for (const face of faces) join(faceJoint(model, face));
  joints.forEach(join);
  ports.ghost.forEach((ghost, port) => {
    if (ghost === NONE) return;
    connect(interiorCount + ghost, ports.face[port], ports.volume[port], volumes.count + ghost, 0, ports.gravity[port]);
  });
  return { connections, halves };
}

/** Each half takes the part of the pull that lies on its side of the face. */
function setHalves({ halfTransmissibility, halfGravity, walls }: Halves, c: number, joint: Joint, pull: number): void {
  const [from, to] = pull < 0 ? [2 * c + 1, 2 * c] : [2 * c, 2 * c + 1];
  halfTransmissibility[from] = joint.halfFrom;
  halfTransmissibility[to] = joint.halfTo;
  if (joint.gravityRatio !== undefined) walls.push(to);
  if (pull === 0) return;
  const share = Math.min(1, Math.max(0, joint.descentFrom / (joint.descentFrom + joint.descentTo)));
  halfGravity[from] = joint.halfFrom * Math.abs(pull) * share;
  halfGravity[to] = joint.halfTo * Math.abs(pull) * (1 - share) + (joint.gravityRatio ?? 0) * halfGravity[from];
}

function contactPaths(
  tables: readonly RockTable[],
  { rock }: Volumes,
  { a, b, contactCount }: Connections,
): Pick<Contacts, "path" | "paths"> {
  const path = new Int32Array(contactCount);
  const paths: ContactPath[] = [];
  const pathOfPair = new Map<number, number>();
  for (let c = 0; c < contactCount; c++) {
    const pair = rock[a[c]] * tables.length + rock[b[c]];
    if (!pathOfPair.has(pair))
      pathOfPair.set(pair, paths.push(contactPath(tables[rock[a[c]]], tables[rock[b[c]]])) - 1);
    path[c] = pathOfPair.get(pair) ?? NONE;
  }
  return { path, paths };
}

/** Opens or closes the connection to a port's ghost. */
export function setGhostOpen({ connections, ports }: Network, port: number, open: boolean): void {
  const c = connections.interiorCount + ports.ghost[port];
  connections.transmissibility[c] = open ? ports.transmissibility[port] : 0;
  connections.gravity[c] = open ? Math.abs(ports.gravity[port]) : 0;
}
