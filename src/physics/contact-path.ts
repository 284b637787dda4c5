import { INTERVALS, type RockTable, valueAt } from "./rock-table.ts";

/** Values per node of a path: f, m, α and the saturation of rock a, then the same of rock b. */
export const PATH_STRIDE = 8;

/**
 * The pairs of saturations at which two rocks have equal capillary pressure, from both dry to both wet.
 * Each curve is extended vertically at its ends, so one rock waits at an end while the other covers the pressures
 * beyond it: that is an entry pressure. Where both curves are flat at one level, both cross the flat in proportion.
 * Every node of either table is a node of the path, so all values are linear between nodes.
 */
export interface ContactPath {
  readonly nodeCount: number;
  readonly nodes: Float64Array;
  /** pc at each node, in Pa. */
  readonly capillary: Float64Array;
}

export function contactPath(a: RockTable, b: RockTable): ContactPath {
  const levels = new Float64Array(2 * (INTERVALS + 1));
  levels.set(a.capillary);
  levels.set(b.capillary, INTERVALS + 1);
  levels.sort().reverse();

  const nodes: number[] = [];
  const capillary: number[] = [];
  let [spanA, spanB] = [[0, 0] as Span, [0, 0] as Span];
  levels.forEach((pc, k) => {
    if (k > 0 && pc === levels[k - 1]) return;
    spanA = spanAt(a.capillary, pc, spanA[1]);
    spanB = spanAt(b.capillary, pc, spanB[1]);
    for (const share of crossingShares(spanA, spanB)) {
      nodes.push(...trace(a, spanA, share), ...trace(b, spanB, share));
      capillary.push(pc);
    }
  });
  return { nodeCount: capillary.length, nodes: Float64Array.from(nodes), capillary: Float64Array.from(capillary) };
}

/** The first and last table positions with a given pc. They differ where the curve is flat. */
type Span = [first: number, last: number];

function spanAt(capillary: Float64Array, pc: number, from: number): Span {
  let node = Math.floor(from);
  while (node < INTERVALS && capillary[node + 1] > pc) node++;
  if (node === INTERVALS || pc > capillary[node]) return [node, node];
  if (pc < capillary[node] && pc > capillary[node + 1]) {
    const position = node + (capillary[node] - pc) / (capillary[node] - capillary[node + 1]);
    return [position, position];
  }
  const first = capillary[node] === pc ? node : node + 1;
  let last = first;
  while (last < INTERVALS && capillary[last + 1] === pc) last++;
  return [first, last];
}

/** The shares of the way across two spans at which either meets a table node. */
function crossingShares(...spans: Span[]): number[] {
  const shares = new Set([0]);
  for (const [first, last] of spans) for (let k = 1; k <= last - first; k++) shares.add(k / (last - first));
  return [...shares].sort((p, q) => p - q);
}

function trace(table: RockTable, [first, last]: Span, share: number): number[] {
  const position = first + share * (last - first);
  return [
    valueAt(table.fraction, position),
    valueAt(table.counterMobility, position),
    valueAt(table.kirchhoff, position),
    table.low + ((table.high - table.low) * position) / INTERVALS,
  ];
}
