import { type InterfaceSearches, isLevel, searchedCount, thresholdSum, upwindedShare } from "../../compute/faces.ts";
import type { Network } from "../../compute/network.ts";
import { type FaceLevels, groupBy, type Grouping } from "../../compute/substeps.ts";
import type { TransportStep } from "../../compute/transport.ts";
import { PEAK_FRACTION, RECORD_STRIDE, UPWINDED_A } from "../../flux/at-total.ts";
import { atWetEnd, hasCapillarity } from "../../physics/rock-table.ts";
import { ConnectionBatch, type CrossKernel } from "./connection-batch.ts";
import type { Bound, Engine } from "./engine.ts";
import * as kernels from "./kernels/all.ts";
import { ReconstructedBatches } from "./reconstructed-batches.ts";
import { crossSpecial, type LoadKernel, loadFull, loadLevel, loadPlain } from "./kernels/batches.ts";

/** The connections, by the least that their flux needs. */
export interface ConnectionKinds {
  /** The upstream f. */
  readonly plain: Int32Array;
  /** That, and the Kirchhoff flux. */
  readonly level: Int32Array;
  readonly full: Int32Array;
  /** Interfaces, skewed faces and thresholds, which read more than a record and two sides. */
  readonly special: Int32Array;
}

export function connectionKinds(network: Network, engine: Engine): ConnectionKinds {
  const { connections, volumes, tables, fluxKind, skew, hasStorage } = network;
  const { a, b, count, interiorCount } = connections;
  const capillary = tables.map((table) => hasCapillarity(table) || atWetEnd(table.kirchhoff) > 0);
  const interfaceCount = searchedCount(network);
  const [PLAIN, LEVEL, FULL, SPECIAL] = [0, 1, 2, 3];
  const isUpwinded = (i: number, j: number): boolean => upwindedShare(network, i, j) + upwindedShare(network, j, i) > 0;
  const kind = new Uint8Array(count);
  for (let c = 0; c < count; c++) {
    const diffuses = capillary[volumes.rock[a[c]]] || capillary[volumes.rock[b[c]]];
    const level = isLevel(network, c) && c < interiorCount;
    if (level && !diffuses) kind[c] = PLAIN;
    else if (thresholdSum(network, c) > 0) kind[c] = SPECIAL;
    else if (fluxKind === "upwind") kind[c] = FULL;
    else if (c < interfaceCount || (skew && diffuses)) kind[c] = SPECIAL;
    else kind[c] = level && !hasStorage && !isUpwinded(a[c], b[c]) ? LEVEL : FULL;
  }
  const { order, start } = groupBy(kind, 4, 0, count);
  const of = (k: number): Int32Array => engine.share(inVolumeOrder(order.subarray(start[k], start[k + 1]), network));
  return { plain: of(PLAIN), level: of(LEVEL), full: of(FULL), special: of(SPECIAL) };
}

/** Moves interfaces and ghosts' connections in among the others, so that ranges touch few volumes and threads can share them. */
function inVolumeOrder(members: Int32Array, { connections, volumes }: Network): Int32Array {
  const { a, b, interfaceCount, interiorCount } = connections;
  if (!(members[0] < interfaceCount || members[members.length - 1] >= interiorCount)) return members;
  const earlier = new Int32Array(members.length);
  for (let k = 0; k < members.length; k++) earlier[k] = Math.min(a[members[k]], b[members[k]]);
  members.set(groupBy(earlier, volumes.count, 0, members.length).order.map((k) => members[k]));
  return members;
}

export interface BatchSetting {
  readonly network: Network;
  readonly engine: Engine;
  readonly kinds: ConnectionKinds;
  readonly searches: InterfaceSearches;
}

/** All the connections during one coarse step, sorted by kind and level. */
export class FaceBatches {
  /** Present at second order. */
  readonly reconstructed: ReconstructedBatches | undefined;
  private readonly batches: ConnectionBatch[] = [];
  private readonly special: Grouping;

  constructor(
    private readonly setting: BatchSetting,
    private readonly step: TransportStep,
    private readonly levels: FaceLevels,
    /** Receives, per volume, the total inflow whose wetting part the connections and the injecting ports bring. */
    private readonly netInflow: Float64Array,
  ) {
    const { network, engine, kinds } = setting;
    this.netInflow.set(step.inflow);
    this.load(loadPlain, this.addBatch(kernels.crossPlain, kinds.plain, 1));
    this.load(loadLevel, this.addBatch(kernels.crossLevel, kinds.level, 2));
    const laws: Record<Network["fluxKind"], [CrossKernel, number]> = {
      balanced: step.fluids ? [kernels.crossWeighted, UPWINDED_A] : [kernels.crossBalanced, PEAK_FRACTION],
      upwind: [kernels.crossUpwind, PEAK_FRACTION],
      godunov: [kernels.crossGodunov, UPWINDED_A],
    };
    const [kernel, stride] = network.isBlended ? [kernels.crossBlended, RECORD_STRIDE] : laws[network.fluxKind];
    const { stencils } = network;
    const members = { level: [kinds.plain, kinds.level], full: kinds.full };
    this.reconstructed = stencils && new ReconstructedBatches(network, stencils, engine, step, members, levels);
    if (stencils) this.addTotals(kinds.full);
    else this.load(loadFull, this.addBatch(kernel, kinds.full, stride));
    const { special } = kinds;
    const { order, start } = groupBy(
      special.map((c) => levels.levelOf[c]),
      levels.levels.length,
      0,
      special.length,
    );
    this.special = { order: engine.share(order.map((k) => special[k])), start };
    this.addTotals(special);
  }

  /** Whether all connections go by their batches' own lists of ends, and so can be renumbered. */
  get isSelfContained(): boolean {
    return !this.reconstructed && this.special.order.length === 0;
  }

  renumber(placeOf: Int32Array): void {
    for (const batch of this.batches) batch.renumber(placeOf, this.setting.network.volumes.count);
  }

  /** The calls that move the wetting phase across a level's connections into `gain`. Each takes the time covered. */
  calls(level: number, properties: Float64Array, gain: Float64Array, stride: number): Bound[] {
    const { count } = this.setting.network.volumes;
    const calls = this.batches.flatMap((batch) => batch.calls(level, count, properties, gain, stride));
    calls.push(...(this.reconstructed?.calls(level, properties, gain) ?? []));
    const { start } = this.special;
    if (start[level] < start[level + 1]) calls.push(this.specialCall(level, properties, gain));
    return calls;
  }

  dispose(): void {
    this.setting.engine.free(this.special.order);
    for (const batch of this.batches) batch.dispose();
    this.reconstructed?.dispose();
  }

  private addTotals(members: Int32Array): void {
    const { a, b } = this.setting.network.connections;
    for (const c of members) {
      this.netInflow[a[c]] -= this.step.flux[c];
      this.netInflow[b[c]] += this.step.flux[c];
    }
  }

  private addBatch(kernel: CrossKernel, members: Int32Array, stride: number): ConnectionBatch {
    const batch = new ConnectionBatch(this.setting.engine, kernel, members, this.levels, stride);
    this.batches.push(batch);
    return batch;
  }

  private load(kernel: LoadKernel, batch: ConnectionBatch): void {
    const { engine, network } = this.setting;
    if (batch.members.length === 0) return;
    engine.inOrder(kernel, batch.members.length, batch, this.levels, network, this.step, this.netInflow);
  }

  private specialCall(level: number, properties: Float64Array, gain: Float64Array): Bound {
    const { engine, network, searches } = this.setting;
    const { step, reconstructed } = this;
    const { order, start } = this.special;
    const rounds = [[[start[level], start[level + 1]] as const]];
    const searched = searchedCount(network);
    const isReconstructed = reconstructed && order.subarray(...rounds[0][0]).some((c) => c >= searched);
    if (!isReconstructed)
      return (span) => engine.inRounds(crossSpecial, rounds, span, order, network, searches, step, properties, gain);
    return (span) => {
      for (const c of order.subarray(...rounds[0][0])) {
        const flux =
          c < searched
            ? searches.wettingAtTotal(step, properties, c, step.flux[c])
            : reconstructed.wettingWithinRock(properties, c);
        gain[network.connections.a[c]] -= span * flux;
        gain[network.connections.b[c]] += span * flux;
      }
    };
  }
}
