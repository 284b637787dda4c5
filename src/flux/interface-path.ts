import { fractionalFlow } from "../physics/mobility.ts";
import { type RockTable, valueAt } from "../physics/rock-table.ts";
import { SIDE_STRIDE } from "./sides.ts";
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

export function interfacePath(a: RockTable, b: RockTable): InterfacePath {
  const levels = new Float64Array(a.capillary.length + b.capillary.length);
  levels.set(a.capillary);
  levels.set(b.capillary, a.capillary.length);
  levels.sort().reverse();

  const nodes: number[] = [];
  const capillary: number[] = [];
  let [spanA, spanB] = [[0, 0] as Span, [0, 0] as Span];
  levels.forEach((pc, k) => {
    if (k > 0 && pc === levels[k - 1]) return;
    spanA = spanAt(a.capillary, pc, spanA[1]);
    spanB = spanAt(b.capillary, pc, spanB[1]);
    for (const share of crossingShares(spanA, spanB)) {
      nodes.push(...trace(a, spanA, share, pc), ...trace(b, spanB, share, pc));
      capillary.push(pc);
    }
  });
  return { nodeCount: capillary.length, nodes: Float64Array.from(nodes), capillary: Float64Array.from(capillary) };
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
function trace(table: RockTable, [first, last]: Span, share: number, pc: number): number[] {
  const position = first + share * (last - first);
  const [wetting, nonwetting] = [valueAt(table.wettingMobility, position), valueAt(table.nonwettingMobility, position)];
  const excess = valueAt(table.globalExcess, position) + Math.max(0, pc - table.capillary[0]);
  return [fractionalFlow(wetting, nonwetting), wetting, nonwetting, pc, valueAt(table.kirchhoff, position), excess];
}
