import { type Connections, type Interfaces, type Network, NONE, type Ports, type Volumes } from "../compute/network.ts";
import { groupBy } from "../compute/substeps.ts";
import { sweepCells } from "../mesh/adjacency.ts";
import { bulkVolume, faceCentre, totalCellCount } from "../mesh/fracture-mesh.ts";
import { hasCellCurves } from "../model/cell-curves.ts";
import { cellGravityPotential, densityContrast, hasStorage, type Model } from "../model/model.ts";
import { type InterfacePath, interfacePath } from "../flux/interface-path.ts";
import type { RockPair } from "../flux/interface-search.ts";
import type { FluxKind } from "../flux/laws.ts";
import { peakHull } from "../flux/peak.ts";
import { atWetEnd, hasCapillarity } from "../physics/rock-table.ts";
import { fractureJoints, fractureMixing } from "./fractures.ts";
import { outletGhosts } from "./ghosts.ts";
import { faceJoint, faceTransmissibilities, type Joint } from "./joints.ts";
import { linkJoints } from "./links.ts";
import { withDiagonals } from "./nine-point.ts";
import { buildOwnCurves, hasRockCapillarity } from "./own-curves.ts";
import { buildPorts } from "./ports.ts";
import { buildSkew } from "./skew.ts";
import { buildStencils } from "./stencils.ts";
import { connectionThresholds } from "./thresholds.ts";

/** Reduces a model to control volumes and two-point connections. */
export function buildNetwork(model: Model): Network {
  if (model.solver.discretization === "nine-point") return buildNetwork(withDiagonals(model));
  const { cell, volumeOf, faces } = numbering(model);
  const ports = buildPorts(model, volumeOf);
  const volumes = buildVolumes(model, cell, ports);
  const mixing = fractureMixing(model);
  const { tables } = mixing;
  const { connections, halves, tracedCount } = buildConnections(
    model,
    volumes,
    volumeOf,
    faces,
    [...fractureJoints(model, mixing), ...linkJoints(model)],
    ports,
  );
  const capillary = tables.some(hasCapillarity);
  const fluxKind = model.solver.flux === "balanced" && !capillary ? "upwind" : model.solver.flux;
  const hulls = fluxKind === "godunov" ? tables.map(peakHull) : [];
  const ownCurves = hasCellCurves(model) ? buildOwnCurves(model, volumes, ports) : undefined;
  const traces = rockPairs({ fluxKind, tables, hulls, volumes, connections, ownCurves }, tracedCount);
  const skewed = model.solver.discretization === "mixed" && capillary;
  const thresholds = connectionThresholds(
    model.thresholds,
    outletGhosts(model.boundaries, ports),
    volumes,
    connections,
  );
  const network: Network = {
    volumes,
    connections,
    interfaces: { ...halves, ...traces },
    ports,
    boreCount: model.wells.length + model.boundaries.filter(({ isPlaten }) => isPlaten).length,
    tables,
    hulls,
    ownCurves,
    isBlended:
      fluxKind === "balanced" && (ownCurves !== undefined || cell.some((own) => !hasRockCapillarity(model, own))),
    fluxKind,
    densityContrast: densityContrast(model.fluids),
    twoPoint: model.solver.discretization === "two-point",
    hasStorage: hasStorage(model),
    thresholds,
    skew: skewed ? buildSkew(model, { volumes, connections, tables, thresholds }, fluxKind === "godunov") : undefined,
    stencils: model.solver.order === 2 ? buildStencils(model, { volumes, connections }) : undefined,
    box: model.fractures || model.links ? undefined : model.mesh.boxEdges?.map((edges) => edges.length - 1),
  };
  removeBuoyancy(network, stagnantRocks(model));
  return network;
}

/** Per rock, whether fluid moves in it by capillarity alone. */
export function stagnantRocks({ rocks, solver }: Model): boolean[] {
  return rocks.map(({ name }) => solver.withoutAdvection.includes(name));
}

function removeBuoyancy({ volumes, connections, interfaces }: Network, stagnant: readonly boolean[]): void {
  for (let c = 0; stagnant.includes(true) && c < connections.count; c++) {
    if (!stagnant[volumes.rock[connections.a[c]]] && !stagnant[volumes.rock[connections.b[c]]]) continue;
    connections.gravity[c] = 0;
    if (c < connections.interfaceCount) interfaces.halfGravity.fill(0, 2 * c, 2 * c + 2);
  }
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
  const gravityPotential = new Float64Array(count + ghostCount);
  for (let i = 0; i < count; i++) {
    poreVolume[i] = bulkVolume(model, cell[i]) * porosity[cell[i]];
    rock[i] = rockOf[cell[i]];
    capillaryScale[i] = model.capillaryScale[cell[i]];
    gravityPotential[i] = cellGravityPotential(model, cell[i]);
  }
  ports.ghost.forEach((ghost, port) => {
    if (ghost === NONE) return;
    rock[count + ghost] = rock[ports.volume[port]];
    capillaryScale[count + ghost] = capillaryScale[ports.volume[port]];
    gravityPotential[count + ghost] = ports.gravityPotential[port];
  });
  return { count, ghostCount, cell, poreVolume, rock, capillaryScale, gravityPotential };
}

type Halves = Pick<Interfaces, "halfTransmissibility" | "halfGravity" | "halfBuoyancy"> & { readonly walls: number[] };

function buildConnections(
  model: Model,
  volumes: Volumes,
  volumeOf: Int32Array,
  faces: Int32Array,
  joints: readonly Joint[],
  ports: Ports,
): { connections: Connections; halves: Halves; tracedCount: number } {
  const { rockOf, mesh } = model;
  const interiorCount = faces.length + joints.length;
  const [TRACED, BETWEEN, WITHIN] = [0, 1, 2];
  const isTraced = (cell: number): boolean => model.solver.flux !== "balanced" || hasRockCapillarity(model, cell);
  const groupOf = (from: number, to: number): number =>
    rockOf[from] === rockOf[to] ? WITHIN : isTraced(from) && isTraced(to) ? TRACED : BETWEEN;
  const sizes = [0, 0, 0];
  for (const { from, to } of joints) sizes[groupOf(from, to)]++;
  for (const face of faces) sizes[groupOf(mesh.faceCells[2 * face], mesh.faceCells[2 * face + 1])]++;
  const interfaceCount = sizes[TRACED] + sizes[BETWEEN];

  const count = interiorCount + volumes.ghostCount;
  const connections: Connections = {
    count,
    interfaceCount,
    interiorCount,
    a: new Int32Array(count),
    b: new Int32Array(count),
    face: new Int32Array(count),
    transmissibility: new Float64Array(count),
    gravity: new Float64Array(count),
  };
  const halves = {
    halfTransmissibility: new Float64Array(2 * interfaceCount),
    halfGravity: new Float64Array(2 * interfaceCount),
    halfBuoyancy: new Float64Array(2 * interfaceCount),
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
  const next = [0, sizes[TRACED], interfaceCount];
  const join = (joint: Joint): void => {
    const c = next[groupOf(joint.from, joint.to)]++;
    const pull = contrast * (joint.descentFrom + joint.descentTo);
    connect(c, joint.face, volumeOf[joint.from], volumeOf[joint.to], joint.transmissibility, pull);
    if (c < interfaceCount) setHalves(model, halves, c, joint, pull);
  };
  for (const face of faces) join(faceJoint(model, face));
  joints.forEach(join);
  ports.ghost.forEach((ghost, port) => {
    if (ghost === NONE) return;
    const half = ports.transmissibility[port];
    connect(
      interiorCount + ghost,
      ports.face[port],
      ports.volume[port],
      volumes.count + ghost,
      half,
      half > 0 ? ports.gravity[port] / half : 0,
    );
  });
  return { connections, halves, tracedCount: sizes[TRACED] };
}

/**
 * Each half takes the part of the pull that lies on its side of the face. The balanced flux takes it from the true
 * depths on any mesh, since the height of a pool against a seal must be exact.
 */
function setHalves(model: Model, halves: Halves, c: number, joint: Joint, pull: number): void {
  const { halfTransmissibility, halfGravity, halfBuoyancy, walls } = halves;
  const [from, to] = pull < 0 ? [2 * c + 1, 2 * c] : [2 * c, 2 * c + 1];
  halfTransmissibility[from] = joint.halfFrom;
  halfTransmissibility[to] = joint.halfTo;
  if (joint.gravityRatio !== undefined) walls.push(to);
  const atFace =
    joint.face === NONE
      ? cellGravityPotential(model, joint.from) + joint.descentFrom
      : model.gravity.reduce((sum, part, axis) => sum + part * faceCentre(model, joint.face, axis), 0);
  const weight = (pull < 0 ? -1 : 1) * densityContrast(model.fluids);
  halfBuoyancy[from] = weight * (atFace - cellGravityPotential(model, joint.from));
  halfBuoyancy[to] = weight * (cellGravityPotential(model, joint.to) - atFace);
  if (model.solver.flux !== "godunov") {
    for (const half of [from, to]) halfGravity[half] = halfTransmissibility[half] * halfBuoyancy[half];
  } else if (pull !== 0) {
    const share = Math.min(1, Math.max(0, joint.descentFrom / (joint.descentFrom + joint.descentTo)));
    halfGravity[from] = joint.halfFrom * Math.abs(pull) * share;
    halfGravity[to] = joint.halfTo * Math.abs(pull) * (1 - share) + (joint.gravityRatio ?? 0) * halfGravity[from];
  }
}

/**
 * `balanced` takes `upwind` on the half of a rock whose pc is flat, as it has no Kirchhoff potential to return banked
 * oil by, and of one with hysteresis, whose trapped oil that potential would move.
 */
function rockPairs(
  network: Pick<Network, "fluxKind" | "tables" | "hulls" | "volumes" | "connections" | "ownCurves">,
  tracedCount: number,
): Pick<Interfaces, "searchedCount" | "pair" | "pairs"> {
  const { fluxKind: kind, tables, hulls, ownCurves } = network;
  const [{ rock }, { a, b }] = [network.volumes, network.connections];
  const kindIn = (own: number): FluxKind =>
    kind === "balanced" && (atWetEnd(tables[own].kirchhoff) === 0 || ownCurves?.inRock[own]) ? "upwind" : kind;
  const pairs: RockPair[] = [];
  const known = new Map<number, number>();
  const pair = new Int32Array(kind === "upwind" ? 0 : tracedCount).map((_, c) => {
    const [first, second] = [rock[a[c]], rock[b[c]]];
    const key = first * tables.length + second;
    if (!known.has(key)) {
      let path: InterfacePath | undefined;
      known.set(key, pairs.length);
      pairs.push({
        rocks: [first, second],
        // A run reads only the one that `sharedNetwork` makes.
        get path() {
          return (path ??= interfacePath(tables[first], tables[second]));
        },
        kinds: [kindIn(first), kindIn(second)],
        hulls: [hulls[first], hulls[second]],
      });
    }
    return known.get(key) ?? NONE;
  });
  return { searchedCount: pair.length, pair, pairs };
}
