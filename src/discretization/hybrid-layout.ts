// The unknowns of the hybrid method, and how each volume reaches them.
// A volume has an arm for each flux that leaves it. An arm ends at a node, which is an unknown, or at a given potential.
import { type Network, NONE } from "../compute/network.ts";
import { groupBy } from "../compute/substeps.ts";
import type { Links } from "../linalg/sparse.ts";
import { CellFrame, MOST_FACES } from "./cell-frame.ts";
import { cellResistance } from "./inner-product.ts";
import type { Medium } from "./transmissibility.ts";

export interface HybridLayout {
  /** The wells are the first nodes. Faces and centres follow, in the order of the volumes. */
  readonly nodeCount: number;
  /** Per connection, the node on its face. With `NONE`, one arm spans it whole and ends at the other volume's centre. */
  readonly faceNode: Int32Array;
  /** Per volume, the node at its centre. With `NONE`, its own potential is eliminated. */
  readonly centre: Int32Array;
  /** Volume i has the arms from `armStart[i]` up to `armStart[i + 1]`. */
  readonly armStart: Int32Array;
  readonly mostArms: number;
  /** Per arm: 2c on side a of connection c, 2c + 1 on side b, and ~p for port p. */
  readonly link: Int32Array;
  /** Per arm, or `NONE`. */
  readonly node: Int32Array;
  /** Per arm, in m³. */
  readonly transmissibility: Float64Array;
  /** Where each volume's square matrix over its arms starts. */
  readonly blockStart: Int32Array;
  /** The blocks M − diag(1/t): what the mixed element adds to the resistances of two-point fluxes, in 1/m³. */
  readonly correction: Float64Array;
}

export function hybridLayout(medium: Medium, network: Network): HybridLayout {
  const { volumes, connections, ports } = network;
  const frame = new CellFrame(medium);
  const spans = connectionSpans(medium, network);
  const halfCount = 2 * connections.interiorCount;
  const owner = new Int32Array(halfCount + ports.count);
  for (let half = 0; half < halfCount; half++) {
    owner[half] = spans[half] ? (half % 2 === 0 ? connections.a : connections.b)[half >> 1] : volumes.count;
  }
  owner.set(ports.volume, halfCount);
  const { order, start } = groupBy(owner, volumes.count + 1, 0, owner.length);
  const armStart = start.subarray(0, volumes.count + 1);
  const link = order.subarray(0, armStart[volumes.count]).map((k) => (k < halfCount ? k : ~(k - halfCount)));

  const blockStart = new Int32Array(volumes.count + 1);
  let mostArms = 0;
  for (let i = 0; i < volumes.count; i++) {
    mostArms = Math.max(mostArms, armStart[i + 1] - armStart[i]);
    blockStart[i + 1] = blockStart[i] + (armStart[i + 1] - armStart[i]) ** 2;
  }
  const nodes = numberNodes(network, spans, armStart, link);
  const transmissibility = new Float64Array(link.length);
  const correction = new Float64Array(blockStart[volumes.count]);
  const resistance = new Float64Array(MOST_FACES ** 2);
  const rows = new Int32Array(mostArms);
  for (let i = 0; i < volumes.count; i++) {
    cellResistance(resistance, frame.load(volumes.cell[i]));
    const size = armStart[i + 1] - armStart[i];
    for (let k = 0, arm = armStart[i]; k < size; k++, arm++) {
      const [port, c] = [~link[arm], link[arm] >> 1];
      rows[k] = frame.indexOf(port >= 0 ? ports.face[port] : connections.face[c]);
      if (port >= 0) transmissibility[arm] = ports.transmissibility[port];
      else transmissibility[arm] = nodes.faceNode[c] === NONE ? connections.transmissibility[c] : frame.half[rows[k]];
      if (transmissibility[arm] === 0) rows[k] = NONE;
    }
    for (let j = 0; j < size; j++) {
      for (let k = 0; k < size && rows[j] !== NONE; k++) {
        if (rows[k] === NONE) continue;
        const twoPoint = j === k ? 1 / frame.half[rows[j]] : 0;
        correction[blockStart[i] + size * j + k] = resistance[frame.count * rows[j] + rows[k]] - twoPoint;
      }
    }
  }
  return { ...nodes, armStart, mostArms, link, transmissibility, blockStart, correction };
}

/** Per half of a connection, whether its volume has an arm along it. A fracture's walls and junctions get one arm. */
function connectionSpans({ mesh, fractures }: Medium, { connections, volumes }: Network): Uint8Array {
  const spans = new Uint8Array(2 * connections.interiorCount).fill(1);
  for (let c = 0; fractures && c < connections.interiorCount; c++) {
    const edge = connections.face[c] - mesh.faceCount;
    if (edge >= 0) spans[2 * c + 1] = fractures.edgeDegree[edge] > 2 ? 0 : 1;
    else if (volumes.cell[connections.a[c]] >= mesh.cellCount) spans[2 * c] = 0;
    else if (volumes.cell[connections.b[c]] >= mesh.cellCount) spans[2 * c + 1] = 0;
  }
  return spans;
}

function numberNodes(
  { volumes, connections, ports, boreCount }: Network,
  spans: Uint8Array,
  armStart: Int32Array,
  link: Int32Array,
): Pick<HybridLayout, "nodeCount" | "faceNode" | "centre" | "node"> {
  const faceNode = new Int32Array(connections.interiorCount).fill(NONE);
  const centre = new Int32Array(volumes.count).fill(NONE);
  const node = new Int32Array(link.length);
  let nodeCount = boreCount;
  const claim = (list: Int32Array, k: number): number => (list[k] === NONE ? (list[k] = nodeCount++) : list[k]);
  for (let arm = 0; arm < armStart[volumes.count]; arm++) {
    const half = link[arm];
    if (half < 0) node[arm] = ports.bore[~half];
    else if (spans[half ^ 1]) node[arm] = claim(faceNode, half >> 1);
    else node[arm] = claim(centre, (half % 2 === 0 ? connections.b : connections.a)[half >> 1]);
  }
  return { nodeCount, faceNode, centre, node };
}

/** Visits the pairs of a volume's ends that have two different nodes. Its centre is the end after its last arm. */
export function eachPair(
  { armStart, node, centre }: HybridLayout,
  volume: number,
  visit: (first: number, second: number, firstNode: number, secondNode: number) => void,
): void {
  const size = armStart[volume + 1] - armStart[volume];
  for (let j = 0; j < size; j++) {
    const from = node[armStart[volume] + j];
    for (let k = j + 1; k <= size && from !== NONE; k++) {
      const to = k < size ? node[armStart[volume] + k] : centre[volume];
      if (to !== NONE && to !== from) visit(j, k, from, to);
    }
  }
}

/** The pairs of all volumes, in the order of `eachPair`. */
export function nodeLinks(layout: HybridLayout): Links {
  const volumeCount = layout.centre.length;
  let count = 0;
  for (let i = 0; i < volumeCount; i++) eachPair(layout, i, () => count++);
  const [a, b] = [new Int32Array(count), new Int32Array(count)];
  let next = 0;
  const add = (_j: number, _k: number, from: number, to: number): void => {
    a[next] = from;
    b[next++] = to;
  };
  for (let i = 0; i < volumeCount; i++) eachPair(layout, i, add);
  return { count, a, b };
}
