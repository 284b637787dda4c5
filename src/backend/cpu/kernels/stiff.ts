// Backward Euler for the stiff volumes in one substep, by nonlinear Gauss-Seidel, with all other volumes at its start.
// It leaves their properties at the substep's end, where the explicit loops then find them. Each face law is monotone, so
// every volume keeps its bounds. What a solve leaves over is owed to the next.
import { type InterfaceSearches, searchedCount, wettingWithinRock } from "../../../compute/faces.ts";
import { compiled } from "../../../compute/host.ts";
import type { Network } from "../../../compute/network.ts";
import { MOST_SECANTS, MOST_SWEEPS, type TransportStep } from "../../../compute/transport.ts";
import { RECORD_STRIDE, TOTAL } from "../../../flux/at-total.ts";
import { lookUpOwn } from "../../../flux/branches.ts";
import { truncated } from "../../../flux/lanes.ts";
import { wettingAtTotal } from "../../../flux/laws.ts";
import { FRACTION, lookUpAt, WETTING } from "../../../flux/sides.ts";
import type { int } from "../../../physics/integers.ts";
import { reweighed } from "../../../physics/share.ts";
import { RIGID_STRIDE, type VolumeRecords } from "./volumes.ts";

/** Derived: the share of a substep's exchange that may be left over, ten times that of the interface search. */
const TOLERANCE = 1e-11;

/** Per stiff volume: its content and what it owes at the substep's start, then as last solved, all as shares of its own. */
export const FIRST: int = 0;
export const FIRST_OWED: int = 1;
export const CONTENT: int = 2;
export const OWED: int = 3;
/** Its last secant slope, its stiffness, and its inflows in m³/s. */
export const SLOPE: int = 4;
export const STIFFNESS: int = 5;
export const INFLOW: int = 6;
export const WETTING_INFLOW: int = 7;
export const STIFF_STRIDE: int = 8;

/** Per link: its connection, the places of sides a and b, 1 if the stiff volume is side b, and the stiff one opposite or −1. */
export const LINK_STRIDE: int = 5;

export interface StiffSystem {
  /** In s. */
  readonly span: number;
  /** Per stiff volume, the place of its record, its first link, and 1 while it has to be solved again. */
  readonly place: Int32Array;
  readonly firstLink: Int32Array;
  readonly isDue: Int32Array;
  readonly unknowns: Float64Array;
  readonly links: Int32Array;
  /** The face law's record for each link. */
  readonly faces: Float64Array;
  readonly records: VolumeRecords;
  readonly properties: Float64Array;
  readonly stride: int;
  readonly values: Float64Array;
  readonly index: Int32Array;
  readonly curves: Float64Array | undefined;
  /** The evaluations so far. */
  readonly counts: Float64Array;
}

/** For networks with connections that read more than a record and two sides. Properties then lie at the volumes' indices. */
export interface SpecialFaces {
  readonly searches: InterfaceSearches;
  readonly step: TransportStep;
}

/** Sets the properties of a stiff volume at a content, as `update` would at the substep's end. Returns their place. */
function lookUp(system: StiffSystem, k: int, content: number): int {
  const { span, properties, stride, values, index, curves } = system;
  const { labels, cellData, cellStride } = system.records;
  const place = system.place[k];
  const at = cellStride * place;
  const to = stride * labels[2 * place];
  const rock = labels[2 * place + 1];
  if (cellStride === RIGID_STRIDE) {
    lookUpAt(properties, to, values, index, stride, rock, content, cellData[at + 3]);
    return to;
  }
  const whole = cellData[at + 4] + span * cellData[at + 5];
  const saturation = reweighed(content, whole, cellData[at + 6] + span * cellData[at + 7]);
  const wetting = cellData[at + 8];
  const nonwetting = cellData[at + 9];
  if (curves)
    lookUpOwn(properties, to, values, index, curves, truncated(cellData[at + 3]), saturation, wetting, nonwetting);
  else lookUpAt(properties, to, values, index, stride, rock, saturation, cellData[at + 3], wetting, nonwetting);
  return to;
}

function wettingFlux(system: StiffSystem, network: Network, special: SpecialFaces | undefined, link: int): number {
  const { links, faces, properties, stride } = system;
  const c = links[LINK_STRIDE * link];
  const u = faces[RECORD_STRIDE * link + TOTAL];
  if (special && c < searchedCount(network)) return special.searches.wettingAtTotal(special.step, properties, c, u);
  if (special) return wettingWithinRock(network, special.step, properties, c, u);
  const a = stride * links[LINK_STRIDE * link + 1];
  const b = stride * links[LINK_STRIDE * link + 2];
  if (stride === WETTING) return u * properties[u > 0 ? a : b];
  return wettingAtTotal(network.fluxKind, faces, RECORD_STRIDE * link, properties, a, b);
}

/** Moves a stiff volume to a content, sets what it then owes, and returns whether that is little enough. */
function isBalancedAt(
  system: StiffSystem,
  network: Network,
  special: SpecialFaces | undefined,
  k: int,
  content: number,
): boolean {
  const { unknowns, links, faces, firstLink, records } = system;
  const at = STIFF_STRIDE * k;
  const fraction = system.properties[lookUp(system, k, content) + FRACTION];
  let gain = unknowns[at + WETTING_INFLOW] - unknowns[at + INFLOW] * fraction;
  for (let link = firstLink[k]; link < firstLink[k + 1]; link++) {
    const beyond = wettingFlux(system, network, special, link) - faces[RECORD_STRIDE * link + TOTAL] * fraction;
    gain += links[LINK_STRIDE * link + 3] === 1 ? beyond : -beyond;
  }
  gain *= system.span * records.cellData[records.cellStride * system.place[k] + 1];
  // Where one phase cannot move the fluxes absorb nothing, and a debt would carry the volume out of its bounds.
  const isTwoPhase = fraction > 0 && fraction < 1;
  const owed = (isTwoPhase ? unknowns[at + FIRST_OWED] : 0) + unknowns[at + FIRST] - content + gain;
  unknowns[at + CONTENT] = content;
  unknowns[at + OWED] = owed;
  system.counts[0]++;
  return Math.abs(owed) <= TOLERANCE * (isTwoPhase ? unknowns[at + STIFFNESS] : 1);
}

/** The secant method within a bracket, on a balance whose slope is at least 1. Returns whether the volume moved. */
function solveVolume(system: StiffSystem, network: Network, special: SpecialFaces | undefined, k: int): boolean {
  const { unknowns } = system;
  const at = STIFF_STRIDE * k;
  const from = unknowns[at + CONTENT];
  if (isBalancedAt(system, network, special, k, from)) return false;
  let low = from - 1;
  let high = from + 1;
  for (let secants = 0; secants < MOST_SECANTS; secants++) {
    const content = unknowns[at + CONTENT];
    const owed = unknowns[at + OWED];
    if (owed > 0) low = content;
    else high = content;
    let next = content + Math.sign(owed) * Math.max(Math.abs(owed) / unknowns[at + SLOPE], TOLERANCE / 2);
    if (!(next > low && next < high)) next = (low + high) / 2;
    if (next === content) break;
    const isBalanced = isBalancedAt(system, network, special, k, next);
    unknowns[at + SLOPE] = Math.max(1, (owed - unknowns[at + OWED]) / (next - content));
    if (isBalanced) return true;
  }
  system.isDue[k] = 1;
  return true;
}

/** Returns a stiff volume that has not settled, by its index among them, or −1. */
export function settleStiff(
  first: int,
  end: int,
  system: StiffSystem,
  network: Network,
  special: SpecialFaces | undefined,
): int {
  const { unknowns, links, firstLink, isDue } = system;
  for (let k = first; k < end; k++) {
    const at = STIFF_STRIDE * k;
    unknowns[at + FIRST] = unknowns[at + CONTENT];
    unknowns[at + FIRST_OWED] = unknowns[at + OWED];
    lookUp(system, k, unknowns[at + CONTENT]);
    isDue[k] = 1;
  }
  let moved = 0;
  for (let sweep = 0; sweep < MOST_SWEEPS && moved >= 0; sweep++) {
    moved = -1;
    for (let k = first; k < end; k++) {
      // The shifts on a skewed face reach further than the links.
      if (isDue[k] === 0 && !network.skew) continue;
      isDue[k] = 0;
      if (!solveVolume(system, network, special, k)) continue;
      moved = k;
      for (let link = firstLink[k]; link < firstLink[k + 1]; link++) {
        const other = links[LINK_STRIDE * link + 4];
        if (other >= 0) isDue[other] = 1;
      }
    }
  }
  return moved;
}

compiled({ settleStiff });
