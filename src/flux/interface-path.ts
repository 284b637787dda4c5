import { fractionalFlow } from "../physics/mobility.ts";
import { type RockTable, valueAt } from "../physics/rock-table.ts";
import { CAPILLARY, FRACTION, GLOBAL_EXCESS, KIRCHHOFF, NONWETTING, SIDE_STRIDE, WETTING } from "./sides.ts";
import type { int } from "../physics/integers.ts";

/** A node of a path holds rock a's trace as a side, and then rock b's. */
export const PATH_STRIDE = 2 * SIDE_STRIDE;

/**
 * The pairs of saturations at which two rocks have equal capillary pressure, from both dry to both wet.
 * Each curve is extended vertically at its ends, so one rock waits at an end while the other covers the pressures
 * beyond it: that is an entry pressure. Where both curves are flat at one level, both cross the flat in proportion.
 * Every node of either table is a node of the path, so all values but f are linear between nodes.
 */
export interface InterfacePath {
  readonly nodeCount: int;
  readonly nodes: Float64Array;
  /** pc at each node, in Pa. */
  readonly capillary: Float64Array;
}

/** A path takes 400 kB, so `reals` may put it where it will be read. */
export function interfacePath(
  a: RockTable,
  b: RockTable,
  reals = (length: number): Float64Array => new Float64Array(length),
): InterfacePath {
  const levels = new Float64Array(a.capillary.length + b.capillary.length);
  levels.set(a.capillary);
  levels.set(b.capillary, a.capillary.length);
  levels.sort().reverse();

  const [inA, inB, capillary]: number[][] = [[], [], []];
  let [spanA, spanB] = [[0, 0] as Span, [0, 0] as Span];
  for (let k = 0; k < levels.length; k++) {
    const pc = levels[k];
    if (k > 0 && pc === levels[k - 1]) continue;
    spanA = spanAt(a.capillary, pc, spanA[1]);
    spanB = spanAt(b.capillary, pc, spanB[1]);
    const isPoint = spanA[0] === spanA[1] && spanB[0] === spanB[1];
    for (const share of isPoint ? [0] : crossingShares(spanA, spanB)) {
      inA.push(spanA[0] + share * (spanA[1] - spanA[0]));
      inB.push(spanB[0] + share * (spanB[1] - spanB[0]));
      capillary.push(pc);
    }
  }
  const nodes = reals(PATH_STRIDE * capillary.length);
  capillary.forEach((pc, node) => {
    writeTrace(nodes, PATH_STRIDE * node, a, inA[node], pc);
    writeTrace(nodes, PATH_STRIDE * node + SIDE_STRIDE, b, inB[node], pc);
  });
  return { nodeCount: capillary.length, nodes, capillary: Float64Array.from(capillary) };
}

/** The first and last table positions with a given pc. They differ where the curve is flat. */
type Span = [first: number, last: number];

function spanAt(capillary: Float64Array, pc: number, from: number): Span {
  const end = capillary.length - 1;
  let node = Math.floor(from);
  while (node < end && capillary[node + 1] > pc) node++;
  if (node === end || pc > capillary[node]) return [node, node];
  if (pc < capillary[node] && pc > capillary[node + 1]) {
    const position = node + (capillary[node] - pc) / (capillary[node] - capillary[node + 1]);
    return [position, position];
  }
  const first = capillary[node] === pc ? node : node + 1;
  let last = first;
  while (last < end && capillary[last + 1] === pc) last++;
  return [first, last];
}

/** The shares of the way across two spans at which either meets a table node. */
function crossingShares(...spans: Span[]): number[] {
  const shares = new Set([0]);
  for (const [first, last] of spans) for (let k = 1; k <= last - first; k++) shares.add(k / (last - first));
  return [...shares].sort((p, q) => p - q);
}

/** Past the dry end of a rock's curve f is 0, and χ grows as pc does. */
function writeTrace(nodes: Float64Array, at: number, table: RockTable, position: number, pc: number): void {
  nodes[at + WETTING] = valueAt(table.wettingMobility, position);
  nodes[at + NONWETTING] = valueAt(table.nonwettingMobility, position);
  nodes[at + FRACTION] = fractionalFlow(nodes[at + WETTING], nodes[at + NONWETTING]);
  nodes[at + CAPILLARY] = pc;
  nodes[at + KIRCHHOFF] = valueAt(table.kirchhoff, position);
  nodes[at + GLOBAL_EXCESS] = valueAt(table.globalExcess, position) + Math.max(0, pc - table.capillary[0]);
}
