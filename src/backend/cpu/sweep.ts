import { lookUp, type PropertyTable } from "../../compute/properties.ts";
import { type Clocks, connectionClocks, groupBy, type Grouping, Ticks } from "../../compute/substeps.ts";
import type { TimeClasses, TransportOutcome, TransportStep } from "../../compute/transport.ts";
import { INTERVALS } from "../../physics/rock-table.ts";
import { Crossings, type CrossingSetting } from "./crossings.ts";
import { type Bound, equalRanges } from "./engine.ts";
import * as kernels from "./kernels/all.ts";

export interface SweepSetting extends CrossingSetting {
  /** The values per volume and per node of `table`: all the properties, or f alone. */
  readonly stride: number;
  readonly table: PropertyTable;
  /** Per volume, 1 if it has a port. */
  readonly hasPort: Uint8Array;
}

const LEDGER_STRIDE = 4;

/** Adds each volume that exchanges fluid with the outside to the list of its class. */
function listOpen(lists: number[][], classOf: Uint16Array, hasPort: Uint8Array, wettingInflow: Float64Array): void {
  for (let i = 0; i < hasPort.length; i++) if (hasPort[i] === 1 || wettingInflow[i] !== 0) lists[classOf[i]].push(i);
}

/** The substeps of one coarse step. Connections and volumes are sorted by time class, so each loop runs over a range. */
export class Sweep {
  private readonly clocks: Clocks;
  private readonly crossings: Crossings;
  private readonly properties: Float64Array;
  /** Per volume, the wetting volume received since its last update. */
  private readonly gain: Float64Array;
  private readonly volumes: Grouping;
  private readonly labels: Int32Array;
  private readonly ledger: Float64Array;
  private readonly meanFraction: Float64Array;

  constructor(
    private readonly setting: SweepSetting,
    private readonly step: TransportStep,
    private readonly classes: TimeClasses,
    private readonly start: Float64Array,
  ) {
    const { network, engine, table, stride } = setting;
    const { count, rock, capillaryScale } = network.volumes;
    this.clocks = connectionClocks(network, classes);
    this.crossings = new Crossings(setting, step, this.clocks);
    this.properties = engine.reals(stride * start.length);
    this.gain = engine.reals(start.length);
    this.volumes = groupBy(classes.classOf, classes.substeps.length, 0, count);
    this.labels = engine.indices(2 * count);
    this.ledger = engine.reals(LEDGER_STRIDE * count);
    this.meanFraction = new Float64Array(count);
    this.loadVolumes();
    for (let i = count; i < start.length; i++) lookUp(this.properties, i, table, rock[i], start[i], capillaryScale[i]);
  }

  run(): TransportOutcome {
    const { network, stride, hasPort } = this.setting;
    const { clocks, properties, gain, meanFraction } = this;
    const { substeps, classOf } = this.classes;
    const crossings = clocks.clocks.map((_, clock) => this.crossings.calls(clock, properties, gain, stride));
    const open = substeps.map((): number[] => []);
    listOpen(open, classOf, hasPort, this.step.wettingInflow);
    const ported = open.map((volumes) => Int32Array.from(volumes));
    const updates = substeps.map((_, c) => this.updateOf(c));
    // An update that covers no time only looks up the properties.
    for (const update of updates) update(0);
    const ticks = new Ticks(substeps, clocks.clocks);
    while (ticks.next()) this.tick(ticks, crossings, ported, updates);
    return { saturation: this.saturation(), meanFraction, ghostGain: gain.slice(network.volumes.count) };
  }

  dispose(): void {
    this.setting.engine.free(this.properties, this.gain, this.labels, this.ledger);
    this.crossings.dispose();
  }

  private tick({ clockSpan, classEnds }: Ticks, crossings: Bound[][], ported: Int32Array[], updates: Bound[]): void {
    const { duration } = this.step;
    const { substeps } = this.classes;
    for (let clock = 0; clock < crossings.length; clock++) {
      if (clockSpan[clock] > 0) for (const cross of crossings[clock]) cross(clockSpan[clock] * duration);
    }
    for (let c = 0; c < updates.length; c++) {
      if (!classEnds[c]) continue;
      this.servePorts(ported[c], substeps[c]);
      updates[c](duration / substeps[c]);
    }
  }

  /** Injects for one of a class's substeps, and notes the f at which its volumes produce. */
  private servePorts(volumes: Int32Array, substeps: number): void {
    const { properties, gain, meanFraction } = this;
    const { duration, wettingInflow } = this.step;
    for (let k = 0; k < volumes.length; k++) {
      const i = volumes[k];
      gain[i] += (duration / substeps) * wettingInflow[i];
      meanFraction[i] += properties[this.setting.stride * i] / substeps;
    }
  }

  private updateOf(timeClass: number): Bound {
    const { engine, table, stride } = this.setting;
    const { volumes, labels, ledger, properties, gain } = this;
    const ranges = equalRanges(volumes.start[timeClass], volumes.start[timeClass + 1], engine.threads);
    const kernel = stride === 1 ? kernels.updatePlain : kernels.update;
    return engine.bind(kernel, ranges, labels, ledger, properties, gain, table.values, table.ranges, INTERVALS);
  }

  private loadVolumes(): void {
    const { labels, ledger, start } = this;
    const { order } = this.volumes;
    const { netInflow } = this.crossings;
    const { rock, poreVolume, capillaryScale } = this.setting.network.volumes;
    for (let k = 0; k < order.length; k++) {
      const i = (labels[2 * k] = order[k]);
      const at = LEDGER_STRIDE * k;
      labels[2 * k + 1] = rock[i];
      ledger[at] = start[i];
      ledger[at + 1] = 1 / poreVolume[i];
      ledger[at + 2] = netInflow[i];
      ledger[at + 3] = capillaryScale[i];
    }
  }

  private saturation(): Float64Array {
    const { ledger } = this;
    const { order } = this.volumes;
    const saturation = this.start.slice();
    for (let k = 0; k < order.length; k++) saturation[order[k]] = ledger[LEDGER_STRIDE * k];
    return saturation;
  }
}
