import { lookUpVolume, type PropertyTable } from "../../compute/properties.ts";
import { type FaceLevels, faceLevels, Ticks } from "../../compute/substeps.ts";
import type { SubstepOutcome, TimeClasses, TransportStep } from "../../compute/transport.ts";
import { writeFirstTrend } from "../../compute/trends.ts";
import type { Pause } from "../../diagnostics/pause.ts";
import { TREND_STRIDE } from "../../flux/reconstruction.ts";
import { NONWETTING, WETTING } from "../../flux/sides.ts";
import { FaceBatches, type BatchSetting } from "./face-batches.ts";
import { equalRanges, type Range } from "../../compute/ranges.ts";
import type { Bound } from "./engine.ts";
import * as kernels from "./kernels/all.ts";
import {
  findLeads,
  loadVolumes,
  readVolumes,
  RIGID_STRIDE,
  sortVolumes,
  STORED_STRIDE,
  type VolumeRecords,
} from "./kernels/volumes.ts";
import { StiffSolver } from "./stiff-solver.ts";

export interface SweepSetting extends BatchSetting {
  /** How many of a side's properties the fluxes need. */
  readonly stride: number;
  readonly table: PropertyTable;
  /** Per volume, 1 if it has a port. */
  readonly hasPort: Uint8Array;
}

/** A tick of a few volumes costs less than a look at the clock. */
const TICKS_PER_PAUSE = 16;

/** Adds each volume that exchanges fluid with the outside to the list of its class. */
function listOpen(lists: number[][], classOf: Uint16Array, hasPort: Uint8Array, wettingInflow: Float64Array): void {
  for (let i = 0; i < hasPort.length; i++) if (hasPort[i] === 1 || wettingInflow[i] !== 0) lists[classOf[i]].push(i);
}

/**
 * The substeps of one coarse step. Connections and volumes are sorted by time class, so each loop runs over a range.
 * The fast classes are scattered thinly over a model. Where the connections allow, their properties and gains are
 * sorted too, so that they stay in the cache.
 */
export class Sweep {
  private readonly levels: FaceLevels["levels"];
  private readonly batches: FaceBatches;
  private readonly properties: Float64Array;
  /** Per volume, the wetting volume received since its last update. */
  private readonly gain: Float64Array;
  /** Per volume and ghost, its place in the order of the classes, and per class the first place. */
  private readonly placeOf: Int32Array;
  private readonly classStart: Int32Array;
  private readonly records: VolumeRecords;
  private readonly curves: Float64Array | undefined;
  private readonly meanFraction: Float64Array;
  private readonly stiff: StiffSolver | undefined;
  private isOver = false;

  constructor(
    private readonly setting: SweepSetting,
    private readonly step: TransportStep,
    private readonly classes: TimeClasses,
    private readonly start: Float64Array,
  ) {
    const { network, engine, table, stride } = setting;
    const { count } = network.volumes;
    const levels = faceLevels(network, classes, engine);
    const netInflow = engine.reals(start.length);
    this.levels = levels.levels;
    this.batches = new FaceBatches(setting, engine.keep(step), levels, netInflow);
    const isMoved = this.batches.isSelfContained;
    const classCount = classes.substeps.length;
    const placeOf = (this.placeOf = engine.indices(start.length));
    const pairStart = new Int32Array(classCount ** 2 + 2);
    if (isMoved) engine.inOrder(findLeads, network.connections.interiorCount, placeOf, network, classes.classOf);
    engine.inOrder(sortVolumes, count, placeOf, pairStart, classes.classOf, classCount);
    this.classStart = new Int32Array(classCount + 1).map((_, c) => pairStart[classCount * c]);
    for (let i = count; i < start.length; i++) placeOf[i] = i;
    if (isMoved) this.batches.renumber(placeOf);
    // Memory is at its peak in a sweep, so the copies that kernels have of the step's arrays go before more is taken.
    engine.release(step);

    const cellStride = step.storage || step.curves ? STORED_STRIDE : RIGID_STRIDE;
    this.records = { labels: engine.indices(2 * count), cellData: engine.reals(cellStride * count), cellStride };
    engine.inParallel(loadVolumes, count, this.records, placeOf, isMoved, network, step, start, netInflow);
    engine.free(netInflow);
    if (!isMoved) engine.keep(step);

    this.properties = engine.reals(stride * start.length);
    this.gain = engine.reals(start.length);
    this.curves = step.curves && engine.share(step.curves.values);
    this.meanFraction = new Float64Array(count);
    for (let i = count; i < start.length; i++) {
      lookUpVolume(this.properties, stride * i, table, network.volumes, step, i, start[i], stride);
    }
    const { records, properties, curves } = this;
    const state = { records, properties, curves, placeOf, isMoved };
    this.stiff = classes.stiff && new StiffSolver(setting, step, classes.stiff, classes.substeps[0], levels, state);
  }

  async run(pause: Pause): Promise<SubstepOutcome> {
    const { network, stride, hasPort } = this.setting;
    const { levels, properties, gain, meanFraction } = this;
    const { substeps, classOf } = this.classes;
    const batches = levels.map((_, level) => this.batches.calls(level, properties, gain, stride));
    const open = substeps.map((): number[] => []);
    listOpen(open, classOf, hasPort, this.step.wettingInflow);
    const ported = open.map((volumes) => Int32Array.from(volumes));
    let updates = substeps.map((_, c) => this.updateOf(c));
    // An update that covers no time only looks up the properties.
    for (const update of updates) update(0);
    if (this.batches.reconstructed) updates = this.withTrends(updates, this.batches.reconstructed.trends);
    const ticks = new Ticks(substeps, levels);
    for (let taken = 1; ticks.next() && (this.stiff?.settle() ?? true); taken++) {
      this.tick(ticks, batches, ported, updates);
      if (taken % TICKS_PER_PAUSE === 0) await pause();
    }
    const ghostGain = gain.slice(network.volumes.count);
    const stiff = this.stiff?.finish();
    this.freeSubsteps();
    return { saturation: this.saturation(), meanFraction, ghostGain, stiff };
  }

  dispose(): void {
    const { engine } = this.setting;
    this.freeSubsteps();
    engine.free(this.placeOf, this.records.labels, this.records.cellData);
    engine.release(this.step);
  }

  private freeSubsteps(): void {
    if (this.isOver) return;
    this.isOver = true;
    const { engine } = this.setting;
    engine.free(this.properties, this.gain);
    if (this.curves && this.curves !== this.step.curves?.values) engine.free(this.curves);
    this.batches.dispose();
    this.stiff?.dispose();
  }

  private tick({ levelSpan, classEnds }: Ticks, batches: Bound[][], ported: Int32Array[], updates: Bound[]): void {
    const { duration } = this.step;
    const { substeps } = this.classes;
    for (let level = 0; level < batches.length; level++) {
      if (levelSpan[level] > 0) for (const cross of batches[level]) cross(levelSpan[level] * duration);
    }
    for (let c = 0; c < updates.length; c++) {
      if (!classEnds[c]) continue;
      this.servePorts(ported[c], substeps[c]);
      updates[c](duration / substeps[c]);
    }
  }

  /** Injects for one of a class's substeps, and notes the f at which its volumes produce. */
  private servePorts(volumes: Int32Array, substeps: number): void {
    const { properties, gain, meanFraction, placeOf } = this;
    const { labels } = this.records;
    const { duration, wettingInflow } = this.step;
    for (let k = 0; k < volumes.length; k++) {
      const i = volumes[k];
      const at = labels[2 * placeOf[i]];
      gain[at] += (duration / substeps) * wettingInflow[i];
      meanFraction[i] += properties[this.setting.stride * at] / substeps;
    }
  }

  /** Starts the trends from the properties, and makes each update keep them. */
  private withTrends(updates: readonly Bound[], trends: Float64Array): Bound[] {
    const { engine, stride } = this.setting;
    const { properties } = this;
    const { labels } = this.records;
    for (let i = 0, at = 0; i < this.start.length; i++, at += stride) {
      const mobility = stride > WETTING ? properties[at + WETTING] + properties[at + NONWETTING] : 0;
      writeFirstTrend(trends, TREND_STRIDE * i, this.step, this.classes, i, properties[at], mobility);
    }
    return updates.map((update, timeClass) => {
      const follow = engine.bind(kernels.followTrends, this.rangesOf(timeClass), labels, properties, trends, stride);
      return (span) => {
        update(span);
        follow(span);
      };
    });
  }

  private rangesOf(timeClass: number): Range[] {
    const start = this.classStart;
    return equalRanges(start[timeClass], start[timeClass + 1], this.setting.engine.threads);
  }

  private updateOf(timeClass: number): Bound {
    const { engine, table, stride } = this.setting;
    const { properties, gain, curves } = this;
    const { labels, cellData } = this.records;
    const ranges = this.rangesOf(timeClass);
    const arrays = [labels, cellData, properties, gain, table.values, table.index] as const;
    if (curves) return engine.bind(kernels.updateOwn, ranges, ...arrays, curves);
    return engine.bind(this.step.storage ? kernels.updateStored : kernels.update, ranges, ...arrays, stride);
  }

  private saturation(): Float64Array {
    const saturation = this.start.slice();
    this.setting.engine.inParallel(
      readVolumes,
      this.meanFraction.length,
      saturation,
      this.records,
      this.placeOf,
      this.step,
    );
    return saturation;
  }
}
