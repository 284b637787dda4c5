// The network as shaders/transport.wgsl reads it in one step. A volume's row holds its own planes, and then one link
// for each of its connections. A link has only the planes that the step needs.
import {
  gravityOf,
  halfGravityOf,
  isOpen,
  meanWeight,
  searchedCount,
  thresholdSum,
  upwindedShare,
} from "../../compute/faces.ts";
import { firstRatioOf, NONWETTING_WEIGHT, WETTING_WEIGHT } from "../../compute/fluid-factors.ts";
import { type Network, NONE, type Skew } from "../../compute/network.ts";
import { type Grouping } from "../../compute/substeps.ts";
import type { TransportStep } from "../../compute/transport.ts";
import { peakCorner, type PeakHull } from "../../flux/peak.ts";
import { hasCapillarity } from "../../physics/rock-table.ts";
import { CURVE_LAYOUT, writeCurves } from "./curve-planes.ts";
import { type Definitions, SLICE, UNITS } from "./shader.ts";
import { stencilPlanes, writeStencils } from "./stencil-planes.ts";
import { SUM_BYTES } from "./sums.ts";
import { firstWord, type Tile, tilesOf, wordsOf } from "./tiles.ts";

/** A side on the device is λw, λn, pc and α. */
export const SIDE_BYTES = 16;

const ROW = { KIND: 0, WEIGHT: 1, CAPILLARY_SCALE: 2, PORT: 3 };
/** With storage, a row goes on with the change in W/W_start over the step, bn/bw − 1 and its change, kw and kn. */
const STORAGE_PLANES = 5;
const LINK = { NEIGHBOUR: 0, CLASS_AND_SIDE: 1, FLUX: 2 };

type OptionalPlane =
  | "TRANSMISSIBILITY"
  | "GRAVITY"
  | "PEAK"
  | "WEIGHTS"
  | "THRESHOLD"
  | "CONNECTION"
  | "ROCKS"
  | "STORAGE"
  | "CURVES"
  | "UPWINDED"
  | "STENCIL";

export type Planes = typeof ROW &
  typeof LINK &
  Partial<Record<OptionalPlane, number>> & { ROW_PLANES: number; LINK_PLANES: number };

export function hasDiffusion({ tables }: Network, { terms }: TransportStep): boolean {
  return terms.diffusion && tables.some(hasCapillarity);
}

export function hasBuoyancy(network: Network, { terms, held, fluids }: TransportStep): boolean {
  const pulls = (_: number, c: number): boolean => gravityOf(network, fluids, c) !== 0 && isOpen(network, held, c);
  return terms.advection && network.connections.gravity.some(pulls);
}

/** A tile that `isResident` serves every step, whatever the fluids come to weigh, and names its connections. */
export function planesOf(network: Network, step: TransportStep, isResident = false): Planes {
  const godunov = network.fluxKind === "godunov";
  const diffusion = hasDiffusion(network, step);
  const buoyancy = (isResident && step.fluids !== undefined) || hasBuoyancy(network, step);
  const skew = diffusion && network.skew !== undefined;
  const width = network.stencils?.width ?? 0;
  let count = Object.keys(LINK).length;
  const take = (needed: boolean, planes = 1): number | undefined => (needed ? (count += planes) - planes : undefined);
  const own = Object.keys(ROW).length;
  const stored = own + (step.storage ? STORAGE_PLANES : 0);
  return {
    ...ROW,
    STORAGE: step.storage && own,
    CURVES: step.curves && stored,
    ROW_PLANES: stored + (step.curves?.stride ?? 0),
    ...LINK,
    TRANSMISSIBILITY: take(diffusion),
    GRAVITY: take(buoyancy),
    PEAK: take(buoyancy && godunov, 2),
    WEIGHTS: take(step.fluids !== undefined && network.fluxKind === "balanced", 2),
    UPWINDED: take(diffusion && network.isBlended === true, 2),
    THRESHOLD: take(network.thresholds !== undefined),
    CONNECTION: take(isResident || skew || searchedCount(network) > 0),
    ROCKS: take(skew),
    STENCIL: take(width > 0, 2 * stencilPlanes(width)),
    LINK_PLANES: count,
  };
}

/** The variant of shaders/transport.wgsl for a tile with these planes. */
export function transportVariant(network: Network, planes: Planes): Definitions {
  return {
    ...planes,
    ...(planes.CURVES && CURVE_LAYOUT),
    WIDTH: network.stencils?.width,
    UPWIND: network.fluxKind === "upwind",
    BALANCED: network.fluxKind === "balanced",
    INTERFACES: searchedCount(network) > 0,
    SKEW: planes.ROCKS !== undefined,
  };
}

/** What one volume update reads and writes: its row, and its properties and sum in both directions. */
export function updateBytes(network: Network, step: TransportStep): number {
  const links = (2 * network.connections.count) / network.volumes.count;
  const { ROW_PLANES, LINK_PLANES } = planesOf(network, step);
  return 4 * (ROW_PLANES + links * LINK_PLANES) + 2 * (SIDE_BYTES + SUM_BYTES);
}

/** Writes (f, m) at the peak of H. */
export function writePeak(
  to: Float32Array,
  at: number,
  stride: number,
  hull: PeakHull,
  u: number,
  gravity: number,
): void {
  const corner = peakCorner(hull, u, gravity);
  to[at] = hull.fraction[corner];
  to[at + stride] = hull.counterMobility[corner];
}

export interface Arrangement {
  readonly planes: Planes;
  readonly halves: Grouping;
  /** The volume in each row. */
  readonly order: Int32Array;
  /** The row of each volume. Ghosts keep their numbers. */
  readonly rowOf: Int32Array;
  readonly classOf: Uint16Array;
  readonly portOf: Int32Array;
}

export function linkTiles(
  { planes, halves: { start }, order }: Arrangement,
  largestBytes: number,
  largestTile?: number,
): Tile[] {
  const words = (row: number): number =>
    planes.ROW_PLANES + planes.LINK_PLANES * (start[order[row] + 1] - start[order[row]]);
  return tilesOf(order.length, words, largestBytes, largestTile);
}

export function tileWords(network: Network, step: TransportStep, arrangement: Arrangement, tile: Tile): Uint32Array {
  const { volumes, connections, hulls } = network;
  const { rock } = volumes;
  const { planes, halves, order, rowOf, classOf, portOf } = arrangement;
  const { TRANSMISSIBILITY, GRAVITY, PEAK, WEIGHTS, THRESHOLD, CONNECTION, ROCKS, STORAGE, CURVES, UPWINDED, STENCIL } =
    planes;
  const { storage, fluids, curves } = step;
  const header = tile.sliceStart.length;
  const words = new Uint32Array(header + wordsOf(tile)).fill(NONE);
  const numbers = new Float32Array(words.buffer);
  words.set(tile.sliceStart.map((start) => header + start));

  for (let row = 0; row < tile.rows; row++) {
    const i = order[tile.firstRow + row];
    let at = header + firstWord(tile, row);
    words[at + SLICE * ROW.KIND] = classOf[i] | (rock[i] << 16);
    numbers[at + SLICE * ROW.WEIGHT] = UNITS / (storage ? storage.content[i] : volumes.poreVolume[i]);
    numbers[at + SLICE * ROW.CAPILLARY_SCALE] = volumes.capillaryScale[i];
    words[at + SLICE * ROW.PORT] = portOf[i];
    if (STORAGE && storage) {
      numbers[at + SLICE * STORAGE] = storage.endContent[i] / storage.content[i] - 1;
      numbers[at + SLICE * (STORAGE + 1)] = 1 / firstRatioOf(storage, i) - 1;
      numbers[at + SLICE * (STORAGE + 2)] = 1 / storage.fluids.ratio(i) - 1 / firstRatioOf(storage, i);
      numbers[at + SLICE * (STORAGE + 3)] = storage.fluids.of(i, WETTING_WEIGHT);
      numbers[at + SLICE * (STORAGE + 4)] = storage.fluids.of(i, NONWETTING_WEIGHT);
    }
    if (CURVES && curves) writeCurves(words, numbers, at + SLICE * CURVES, curves, i);
    at += SLICE * planes.ROW_PLANES;
    for (let k = halves.start[i]; k < halves.start[i + 1]; k++, at += SLICE * planes.LINK_PLANES) {
      const c = halves.order[k] >> 1;
      const side = halves.order[k] & 1;
      const a = connections.a[c];
      const b = connections.b[c];
      const j = side === 0 ? b : a;
      words[at + SLICE * LINK.NEIGHBOUR] = rowOf[j];
      words[at + SLICE * LINK.CLASS_AND_SIDE] = classOf[j < volumes.count ? j : i] | (side << 16);
      numbers[at + SLICE * LINK.FLUX] = step.flux[c];
      const open = isOpen(network, step.held, c);
      const gravity = open ? gravityOf(network, fluids, c) : 0;
      if (TRANSMISSIBILITY) numbers[at + SLICE * TRANSMISSIBILITY] = open ? connections.transmissibility[c] : 0;
      if (GRAVITY) numbers[at + SLICE * GRAVITY] = gravity;
      if (PEAK) writePeak(numbers, at + SLICE * PEAK, SLICE, hulls[rock[a]], step.flux[c], gravity);
      if (WEIGHTS) {
        numbers[at + SLICE * WEIGHTS] = meanWeight(fluids, a, b, WETTING_WEIGHT);
        numbers[at + SLICE * (WEIGHTS + 1)] = meanWeight(fluids, a, b, NONWETTING_WEIGHT);
      }
      if (UPWINDED) {
        numbers[at + SLICE * UPWINDED] = upwindedShare(network, a, b);
        numbers[at + SLICE * (UPWINDED + 1)] = upwindedShare(network, b, a);
      }
      if (THRESHOLD) numbers[at + SLICE * THRESHOLD] = connections.transmissibility[c] * thresholdSum(network, c);
      if (CONNECTION) words[at + SLICE * CONNECTION] = c;
      if (STENCIL && network.stencils)
        writeStencils(words, numbers, at + SLICE * STENCIL, network.stencils, arrangement, c);
      if (ROCKS) words[at + SLICE * ROCKS] = rock[a] | (rock[b] << 16);
    }
  }
  return words;
}

/** The words of a `Interface` in shaders/interface-search.wgsl. */
const INTERFACE_WORDS = 14;

export function interfaceWords(network: Network, step: TransportStep, pathStart: readonly number[]): Uint32Array {
  const { connections, interfaces } = network;
  const words = new Uint32Array(INTERFACE_WORDS * searchedCount(network));
  const numbers = new Float32Array(words.buffer);
  for (let c = 0; c < searchedCount(network); c++) {
    const { path, kinds, hulls } = interfaces.pairs[interfaces.pair[c]];
    for (let side = 0; side < 2; side++) {
      const at = INTERFACE_WORDS * c + 4 * side;
      const gravity = step.terms.advection ? halfGravityOf(network, step.fluids, 2 * c + side) : 0;
      numbers[at] = step.terms.diffusion ? interfaces.halfTransmissibility[2 * c + side] : 0;
      numbers[at + 1] = gravity;
      if (kinds[side] === "godunov") writePeak(numbers, at + 2, 1, hulls[side], step.flux[c], gravity);
      else if (step.fluids) {
        const own = (side === 0 ? connections.a : connections.b)[c];
        numbers.set([step.fluids.of(own, WETTING_WEIGHT), step.fluids.of(own, NONWETTING_WEIGHT)], at + 2);
      }
      words[INTERFACE_WORDS * c + 12 + side] = kinds[side] === "upwind" ? 1 : 0;
    }
    words[INTERFACE_WORDS * c + 8] = pathStart[interfaces.pair[c]];
    words[INTERFACE_WORDS * c + 9] = path.nodeCount;
  }
  return words;
}

/** The array that shaders/skew.wgsl reads. */
export function skewWords({ start, neighbour, weight }: Skew, { rowOf, classOf }: Arrangement): Uint32Array {
  const firstTerm = 2 * rowOf.length + start.length;
  const words = new Uint32Array(firstTerm + 2 * neighbour.length);
  const numbers = new Float32Array(words.buffer);
  rowOf.forEach((row, i) => {
    words[2 * i] = row;
    words[2 * i + 1] = i < classOf.length ? classOf[i] : 0;
  });
  start.forEach((k, half) => (words[2 * rowOf.length + half] = firstTerm + 2 * k));
  neighbour.forEach((j, k) => {
    words[firstTerm + 2 * k] = j;
    numbers[firstTerm + 2 * k + 1] = weight[k];
  });
  return words;
}
