// The loops that take a step's volumes into the records of update.ts, and out again.
import { endSaturation, firstRatioOf, NONWETTING_WEIGHT, WETTING_WEIGHT } from "../../../compute/fluid-factors.ts";
import { compiled } from "../../../compute/host.ts";
import type { Network } from "../../../compute/network.ts";
import type { TransportStep } from "../../../compute/transport.ts";
import type { int } from "../../../physics/integers.ts";

/** What `update` and the other two updates read per volume. */
export const RIGID_STRIDE = 4;
export const STORED_STRIDE = 10;

export interface VolumeRecords {
  readonly labels: Int32Array;
  readonly cellData: Float64Array;
  readonly cellStride: int;
}

/** Raises each volume's `lead` to the number of classes by which its fastest neighbour is ahead of it. */
export function findLeads(
  first: int,
  end: int,
  lead: Int32Array,
  { connections: { a, b } }: Network,
  classOf: Uint16Array,
): void {
  for (let c = first; c < end; c++) {
    const i = a[c];
    const j = b[c];
    const ahead = classOf[i] - classOf[j];
    lead[i] = Math.max(lead[i], ahead);
    lead[j] = Math.max(lead[j], -ahead);
  }
}

/**
 * Sorts the volumes by class and then by lead, which `placeOf` has at first. So the slow volumes that a fast class reads
 * lie together. `start` comes as zeros, two more than there are pairs of classes, and leaves with each pair's first place.
 */
export function sortVolumes(
  first: int,
  end: int,
  placeOf: Int32Array,
  start: Int32Array,
  classOf: Uint16Array,
  classCount: int,
): void {
  for (let i = first; i < end; i++) start[classCount * classOf[i] + placeOf[i] + 2]++;
  for (let k = 2; k <= classCount * classCount; k++) start[k + 1] += start[k];
  for (let i = first; i < end; i++) placeOf[i] = start[classCount * classOf[i] + placeOf[i] + 1]++;
}

/** If `isMoved`, a volume's properties and gain lie at the place of its record, and otherwise at its own index. */
export function loadVolumes(
  first: int,
  end: int,
  { labels, cellData, cellStride }: VolumeRecords,
  placeOf: Int32Array,
  isMoved: boolean,
  { volumes: { rock, poreVolume, capillaryScale } }: Network,
  { storage, duration, curves }: TransportStep,
  start: Float64Array,
  netInflow: Float64Array,
): void {
  for (let i = first; i < end; i++) {
    const k = placeOf[i];
    labels[2 * k] = isMoved ? k : i;
    const at = cellStride * k;
    labels[2 * k + 1] = rock[i];
    cellData[at] = storage ? storage.share[i] : start[i];
    cellData[at + 1] = 1 / (storage ? storage.content[i] : poreVolume[i]);
    cellData[at + 2] = netInflow[i];
    cellData[at + 3] = curves ? curves.stride * i : capillaryScale[i];
    if (cellStride === RIGID_STRIDE) continue;
    cellData[at + 4] = cellData[at + 6] = cellData[at + 8] = cellData[at + 9] = 1;
    if (!storage) continue;
    cellData[at + 5] = (storage.endContent[i] / storage.content[i] - 1) / duration;
    cellData[at + 6] = 1 / firstRatioOf(storage, i);
    cellData[at + 7] = (1 / storage.fluids.ratio(i) - cellData[at + 6]) / duration;
    cellData[at + 8] = storage.fluids.of(i, WETTING_WEIGHT);
    cellData[at + 9] = storage.fluids.of(i, NONWETTING_WEIGHT);
  }
}

export function readVolumes(
  first: int,
  end: int,
  saturation: Float64Array,
  { cellData, cellStride }: VolumeRecords,
  placeOf: Int32Array,
  { storage }: TransportStep,
): void {
  for (let i = first; i < end; i++) {
    const own = cellData[cellStride * placeOf[i]];
    saturation[i] = storage ? endSaturation(storage, i, own) : own;
  }
}

compiled({ findLeads, sortVolumes, loadVolumes, readVolumes });
