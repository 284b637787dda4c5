// What the face laws need of a network's connections in one step: their records and their two sides.
import {
  FACE_NONWETTING,
  FACE_WETTING,
  GRAVITY,
  RECORD_STRIDE,
  TOTAL,
  TRANSMISSIBILITY,
  UPWINDED_A,
  UPWINDED_B,
} from "../flux/at-total.ts";
import { limitedShift, resolvedShare } from "../flux/formulas.ts";
import { CELL_A, CELL_B, InterfaceSearch } from "../flux/interface-search.ts";
import { exchangeWeight, linearizeAtTotal, Linearized, type Sides, wettingAtTotal, writePeak } from "../flux/laws.ts";
import { addSkewFlux } from "../flux/skew.ts";
import { KIRCHHOFF, NONWETTING, SIDE_STRIDE, WETTING } from "../flux/sides.ts";
import { thresholdAtTotal } from "../flux/threshold.ts";
import { type FluidFactors, NONWETTING_WEIGHT, WETTING_WEIGHT } from "./fluid-factors.ts";
import type { Network, Skew } from "./network.ts";
import { groupBy, type Grouping } from "./substeps.ts";
import type { TransportStep } from "./transport.ts";
import type { int } from "../physics/integers.ts";
import { type Host, serialHost } from "./host.ts";

/** Which terms and which ghosts count, and the fluids if they are compressible. */
export type FaceSetting = Pick<TransportStep, "terms" | "held" | "fluids">;

/** The number of connections, from the first, that need the interface search. */
export function searchedCount({ interfaces }: Network): int {
  return interfaces.searchedCount;
}

/**
 * The share of a volume's pc that `balanced` takes upwind toward a neighbour. Two volumes that differ only by a factor
 * on pc have the curve with the smaller factor in common. Any others have nothing in common.
 */
export function upwindedShare({ isBlended, fluxKind, volumes, ownCurves }: Network, i: int, neighbour: int): number {
  if (!isBlended) return fluxKind === "upwind" ? 1 : 0;
  const { rock, capillaryScale } = volumes;
  if (rock[i] !== rock[neighbour] || (ownCurves && ownCurves.inRock[rock[i]])) return 1;
  return capillaryScale[i] > capillaryScale[neighbour] ? 1 - capillaryScale[neighbour] / capillaryScale[i] : 0;
}

/** Per volume, its halves of connections: 2c where it is side a of connection c, and 2c + 1 where it is side b. */
export function halvesByVolume({
  volumes,
  connections: { a, b, count },
}: Pick<Network, "volumes" | "connections">): Grouping {
  const volumeOf = new Int32Array(2 * count).map((_, half) => (half % 2 === 0 ? a : b)[half >> 1]);
  return groupBy(volumeOf, volumes.count + volumes.ghostCount, 0, 2 * count);
}

/** False for the connection to a ghost whose face is not held. */
export function isOpen({ connections }: Network, held: Uint8Array, c: int): boolean {
  return c < connections.interiorCount || held[c - connections.interiorCount] === 1;
}

/** The sum of a connection's threshold pressures, both ways, in Pa. */
export function thresholdSum({ thresholds }: Pick<Network, "thresholds">, c: int): number {
  return thresholds ? thresholds[2 * c] + thresholds[2 * c + 1] : 0;
}

/** Whether a connection leads out of a face with an end effect. No other ghost has a threshold. */
export function isOutlet(network: Pick<Network, "connections" | "thresholds">, c: int): boolean {
  return c >= network.connections.interiorCount && thresholdSum(network, c) > 0;
}

/** Whether a connection is level, so that gravity does nothing on it, whatever the fluids weigh. */
export function isLevel({ connections, volumes, hasStorage }: Network, c: int): boolean {
  if (connections.gravity[c] !== 0) return false;
  return !hasStorage || volumes.gravityPotential[connections.a[c]] === volumes.gravityPotential[connections.b[c]];
}

/** γ of a connection, in m³·Pa. */
export function gravityOf({ connections }: Network, fluids: FluidFactors | undefined, c: int): number {
  return fluids ? fluids.pull(c, connections.gravity[c], connections.transmissibility[c]) : connections.gravity[c];
}

/** γ of one half of an interface. */
export function halfGravityOf({ interfaces }: Network, fluids: FluidFactors | undefined, half: int): number {
  const reference = interfaces.halfGravity[half];
  return fluids ? fluids.pull(half >> 1, reference, interfaces.halfTransmissibility[half] / 2) : reference;
}

/** The mean of two volumes' factors on a mobility. */
export function meanWeight(fluids: FluidFactors | undefined, a: int, b: int, weight: int): number {
  return fluids ? (fluids.of(a, weight) + fluids.of(b, weight)) / 2 : 1;
}

function writeWeights(records: Float64Array, at: int, fluids: FluidFactors | undefined, a: int, b: int): void {
  records[at + FACE_WETTING] = meanWeight(fluids, a, b, WETTING_WEIGHT);
  records[at + FACE_NONWETTING] = meanWeight(fluids, a, b, NONWETTING_WEIGHT);
}

/** Writes the start of a record: u, T and γ. */
export function writeDrives(
  records: Float64Array,
  at: int,
  network: Network,
  { terms, held, fluids }: FaceSetting,
  c: int,
  u: number,
): void {
  const open = isOpen(network, held, c);
  records[at + TOTAL] = u;
  records[at + TRANSMISSIBILITY] = open && terms.diffusion ? network.connections.transmissibility[c] : 0;
  records[at + GRAVITY] = open && terms.advection ? gravityOf(network, fluids, c) : 0;
}

/** Writes the record of a connection that needs no search. */
export function writeRecord(
  records: Float64Array,
  at: int,
  network: Network,
  setting: FaceSetting,
  c: int,
  u: number,
): void {
  const { a, b } = network.connections;
  writeUnblended(records, at, network, setting, c, u);
  records[at + UPWINDED_A] = upwindedShare(network, a[c], b[c]);
  records[at + UPWINDED_B] = upwindedShare(network, b[c], a[c]);
}

/** Writes a record up to the upwinded shares. */
export function writeUnblended(
  records: Float64Array,
  at: int,
  network: Network,
  setting: FaceSetting,
  c: int,
  u: number,
): void {
  const { connections, volumes, hulls } = network;
  writeDrives(records, at, network, setting, c, u);
  if (network.fluxKind === "godunov") writePeak(records, at, hulls[volumes.rock[connections.a[c]]]);
  else writeWeights(records, at, setting.fluids, connections.a[c], connections.b[c]);
}

/** Writes the records of the two halves of interface `c`. */
export function writeHalfRecords(
  records: Float64Array,
  first: int,
  network: Network,
  { terms, fluids }: FaceSetting,
  c: int,
  u: number,
): void {
  const { connections, interfaces, fluxKind } = network;
  for (let side = 0, at = first; side < 2; side++, at += RECORD_STRIDE) {
    records[at + TOTAL] = u;
    records[at + TRANSMISSIBILITY] = terms.diffusion ? interfaces.halfTransmissibility[2 * c + side] : 0;
    records[at + GRAVITY] = terms.advection ? halfGravityOf(network, fluids, 2 * c + side) : 0;
    const own = side === 0 ? connections.a[c] : connections.b[c];
    if (fluxKind === "godunov") writePeak(records, at, interfaces.pairs[interfaces.pair[c]].hulls[side]);
    else writeWeights(records, at, fluids, own, own);
  }
}

/** Σ weight·(α_neighbour − α): what moves a volume's α onto the normal line of the face on one of its halves. */
export function skewShift({ start, neighbour, weight }: Skew, values: Float64Array, half: int, i: int): number {
  const own = values[SIDE_STRIDE * i + KIRCHHOFF];
  let shift = 0;
  let least = values[SIDE_STRIDE * i + WETTING] * values[SIDE_STRIDE * i + NONWETTING];
  let most = least;
  for (let k = start[half]; k < start[half + 1]; k++) {
    const at = SIDE_STRIDE * neighbour[k];
    const product = values[at + WETTING] * values[at + NONWETTING];
    shift += weight[k] * (values[at + KIRCHHOFF] - own);
    if (product < least) least = product;
    if (product > most) most = product;
  }
  return shift * resolvedShare(least, most);
}

export function copySide(target: Float64Array, to: int, source: Float64Array, volume: int): void {
  for (let k = 0; k < SIDE_STRIDE; k++) target[to + k] = source[SIDE_STRIDE * volume + k];
}

/** Copies the two sides of connection `c` to the start of `sides` and to `second`, with α shifted if the face is skewed. */
export function gatherSides(
  sides: Float64Array,
  network: Network,
  values: Float64Array,
  c: int,
  second: int = SIDE_STRIDE,
): void {
  const { connections, skew } = network;
  for (let side = 0; side < 2; side++) {
    const i = side === 0 ? connections.a[c] : connections.b[c];
    copySide(sides, side * second, values, i);
    if (!skew) continue;
    const at = side * second + KIRCHHOFF;
    sides[at] += limitedShift(
      sides[at],
      skewShift(skew, values, 2 * c + side, i),
      skew.largest[network.volumes.rock[i]],
    );
  }
}

/** Adds what the shifts of α make of the wetting flux of connection `c`, whose record is at the start of `record`. */
export function addSkew(
  wetting: Linearized,
  { connections, volumes, fluxKind }: Network,
  { largest }: Skew,
  record: Float64Array,
  sides: Sides,
  c: int,
  shiftA: number,
  shiftB: number,
): void {
  const transmissibility = record[TRANSMISSIBILITY];
  const a = connections.a[c];
  const gravity = fluxKind === "balanced" && transmissibility > 0 ? record[GRAVITY] / transmissibility : 0;
  const most = largest[volumes.rock[a]];
  addSkewFlux(
    wetting,
    fluxKind === "godunov" ? transmissibility : transmissibility * exchangeWeight(record, 0, wetting.byGiven),
    gravity,
    sides,
    SIDE_STRIDE * a,
    SIDE_STRIDE * connections.b[c],
    shiftA,
    shiftB,
    most,
  );
}

/** Where no derivative by a saturation is read, any array serves for the slopes. */
class PlainSides implements Sides {
  values: Float64Array = new Float64Array(0);
  slopes: Float64Array = new Float64Array(0);

  of(values: Float64Array): PlainSides {
    this.values = this.slopes = values;
    return this;
  }
}

const plainSides = new PlainSides();
const faceRecord = new Float64Array(RECORD_STRIDE);
const faceFlux = new Linearized();

/** The shift in α on one side of a connection, which is 0 unless the mesh is skewed. */
export function shiftOn({ skew, connections }: Network, values: Float64Array, c: int, side: int): number {
  return skew ? skewShift(skew, values, 2 * c + side, (side === 0 ? connections.a : connections.b)[c]) : 0;
}

/** Fw at a total flux, on a connection that needs no search, skewed or not. */
export function wettingWithinRock(
  network: Network,
  setting: FaceSetting,
  values: Float64Array,
  c: int,
  u: number,
): number {
  return wettingWithShifts(
    network,
    setting,
    values,
    c,
    u,
    shiftOn(network, values, c, 0),
    shiftOn(network, values, c, 1),
  );
}

/** `wettingWithinRock` for given shifts in α. */
export function wettingWithShifts(
  network: Network,
  setting: FaceSetting,
  values: Float64Array,
  c: int,
  u: number,
  shiftA: number,
  shiftB: number,
): number {
  const { skew, connections, fluxKind } = network;
  const a = connections.a[c];
  const b = connections.b[c];
  writeRecord(faceRecord, 0, network, setting, c, u);
  const sides = plainSides.of(values);
  const threshold = thresholdSum(network, c);
  if (threshold > 0)
    thresholdAtTotal(faceFlux, fluxKind, faceRecord, threshold, sides, SIDE_STRIDE * a, SIDE_STRIDE * b);
  else faceFlux.value = wettingAtTotal(fluxKind, faceRecord, 0, values, SIDE_STRIDE * a, SIDE_STRIDE * b);
  if (!skew) return faceFlux.value;
  faceFlux.byGiven = 0;
  if (setting.fluids) linearizeAtTotal(faceFlux, fluxKind, faceRecord, 0, sides, SIDE_STRIDE * a, SIDE_STRIDE * b);
  addSkew(faceFlux, network, skew, faceRecord, sides, c, shiftA, shiftB);
  return faceFlux.value;
}

/** The interface search for every interface of a network. Each starts from the segment in which it last ended. */
export class InterfaceSearches {
  private readonly search = new InterfaceSearch();
  private readonly segments: Int32Array;

  constructor(
    private readonly network: Network,
    host: Host = serialHost,
  ) {
    this.segments = host.indices(searchedCount(network));
  }

  reset(): void {
    this.segments.fill(0);
  }

  /** Sets the search up for interface `c`, all but its sides. */
  load(setting: FaceSetting, c: int, u: number): InterfaceSearch {
    const { network, search } = this;
    search.segments = this.segments;
    search.place = c;
    search.pair = network.interfaces.pairs[network.interfaces.pair[c]];
    search.isWeighted = !!setting.fluids;
    writeHalfRecords(search.records, 0, network, setting, c, u);
    return search;
  }

  /** Fw through interface `c`, for the properties `values` of all volumes. */
  wettingAtTotal(setting: FaceSetting, values: Float64Array, c: int, u: number): number {
    const search = this.load(setting, c, u);
    gatherSides(search.values, this.network, values, c, CELL_B - CELL_A);
    return search.wettingAtTotal();
  }
}
