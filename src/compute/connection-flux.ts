// The wetting flux through a connection that needs more than its own two volumes: a contact, or a skewed face.
import { type ContactPath, PATH_STRIDE } from "../physics/contact-path.ts";
import { shiftedKirchhoff } from "../physics/fluxes.ts";
import { INTERVALS } from "../physics/rock-table.ts";
import { RECORD_STRIDE } from "./flux-records.ts";
import type { Network } from "./network.ts";
import { PROPERTY_STRIDE } from "./properties.ts";
import { godunovKirchhoffFlux } from "./volume-fluxes.ts";

/**
 * The flux between two rocks: the one that both half cells carry when their traces have equal capillary pressure.
 * Along the path the flux out of a falls and the flux into b rises, so the search brackets the crossing. It starts from
 * `bracket[contact]`, the segment found last time, and leaves the new one there.
 */
export function contactFlux(
  records: Float64Array,
  at: number,
  sides: Float64Array,
  a: number,
  b: number,
  { nodes, nodeCount }: ContactPath,
  bracket: Int32Array,
  contact: number,
): number {
  // The crossing lies between `low` and `high`. Until an end has been evaluated, it lies outside the path.
  let low = -1;
  let high = nodeCount;
  let outLow = 0;
  let inLow = 0;
  let outHigh = 0;
  let inHigh = 0;
  for (let node = bracket[contact], reach = 1; high - low > 1; reach *= 4) {
    const outOfA = godunovKirchhoffFlux(records, at, sides, a, nodes, PATH_STRIDE * node);
    const intoB = godunovKirchhoffFlux(records, at + RECORD_STRIDE, nodes, PATH_STRIDE * node + 4, sides, b);
    if (outOfA === intoB) {
      bracket[contact] = node;
      return intoB;
    }
    if (outOfA > intoB) {
      low = node;
      outLow = outOfA;
      inLow = intoB;
    } else {
      high = node;
      outHigh = outOfA;
      inHigh = intoB;
    }
    if (high === nodeCount) node = Math.min(low + reach, nodeCount - 1);
    else if (low < 0) node = Math.max(high - reach, 0);
    else node = (low + high) >> 1;
  }
  bracket[contact] = Math.max(low, 0);
  // Only rounding puts the crossing off the path. The side that has run out of a phase then has the exact flux.
  if (low < 0) return Math.abs(outHigh) < Math.abs(inHigh) ? outHigh : inHigh;
  if (high === nodeCount) return Math.abs(outLow - records[at]) < Math.abs(inLow - records[at]) ? outLow : inLow;
  const fall = outLow - outHigh;
  const rise = inHigh - inLow;
  const share = (outLow - inLow) / (fall + rise);
  // The flatter side is exact where it is constant, which keeps a seal tight.
  return fall < rise ? outLow - share * fall : inLow + share * rise;
}

/** Copies the properties on both sides of connection `c` into `sides`, with α moved onto the face's normal line. */
export function gatherSides(sides: Float64Array, network: Network, properties: Float64Array, c: number): void {
  const { connections, skew } = network;
  for (let side = 0; side < 2; side++) {
    const volume = side === 0 ? connections.a[c] : connections.b[c];
    const from = PROPERTY_STRIDE * volume;
    const to = PROPERTY_STRIDE * side;
    for (let k = 0; k < PROPERTY_STRIDE; k++) sides[to + k] = properties[from + k];
    if (!skew) continue;
    const own = properties[from + 2];
    let shift = 0;
    for (let k = skew.start[2 * c + side]; k < skew.start[2 * c + side + 1]; k++) {
      shift += skew.weight[k] * (properties[PROPERTY_STRIDE * skew.neighbour[k] + 2] - own);
    }
    sides[to + 2] = shiftedKirchhoff(own, shift, network.tables[network.volumes.rock[volume]].kirchhoff[INTERVALS]);
  }
}
