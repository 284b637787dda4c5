import { contactFlux, gatherSides } from "../../compute/connection-flux.ts";
import { writeContactRecords, writeRecord } from "../../compute/flux-records.ts";
import type { Network } from "../../compute/network.ts";
import { lookUpAll, type PropertyTable } from "../../compute/properties.ts";
import { type Clocks, connectionClocks, groupBy, type Grouping, Ticks } from "../../compute/substeps.ts";
import type { TimeClasses, TransportOutcome, TransportStep } from "../../compute/transport.ts";
import { godunovKirchhoffFlux, PROPERTY_STRIDE, RECORD_STRIDE } from "../../compute/volume-fluxes.ts";
import { INTERVALS } from "../../physics/rock-table.ts";
import { ConnectionBatch } from "./connection-batch.ts";
import { type Engine, equalRanges } from "./engine.ts";
import * as kernels from "./kernels/all.ts";

/** The connections, by the least that their flux needs. */
export interface ConnectionKinds {
  /** The upstream f. */
  readonly plain: Int32Array;
  /** That, and the Kirchhoff flux. */
  readonly level: Int32Array;
  readonly full: Int32Array;
  /** Contacts and skewed faces, which read more than their own volumes and stay in JavaScript. */
  readonly special: Int32Array;
}

export interface SweepSetting {
  readonly network: Network;
  readonly engine: Engine;
  readonly table: PropertyTable;
  readonly kinds: ConnectionKinds;
  /** Per contact, where its last search ended. */
  readonly brackets: Int32Array;
}

const LEDGER_STRIDE = 6;

/** The substeps of one coarse step. Connections and volumes are sorted by time class, so each loop runs over a range. */
export class Sweep {
  private readonly clocks: Clocks;
  private readonly properties: Float64Array;
  /** Per volume, the wetting volume received since its last update. */
  private readonly gain: Float64Array;
  /** Per volume, the total inflow whose wetting part `gain` and the injecting ports bring. */
  private readonly netInflow: Float64Array;
  private readonly batches: readonly ConnectionBatch[];
  private readonly special: Grouping;
  /** Each special connection has room for a contact's two records. */
  private readonly specialRecords: Float64Array;
  private readonly sides = new Float64Array(2 * PROPERTY_STRIDE);
  private readonly volumes: Grouping;
  private readonly labels: Int32Array;
  private readonly ledger: Float64Array;

  constructor(
    private readonly setting: SweepSetting,
    private readonly step: TransportStep,
    private readonly classes: TimeClasses,
    private readonly start: Float64Array,
  ) {
    const { network, engine, kinds, table } = setting;
    const { count } = network.volumes;
    this.clocks = connectionClocks(network, classes);
    this.properties = engine.reals(PROPERTY_STRIDE * start.length);
    this.gain = engine.reals(start.length);
    this.netInflow = engine.reals(start.length);
    this.netInflow.set(step.inflow);
    this.batches = [this.loadPlain(), this.loadLevel(), this.loadFull()].map((batch) => batch.plan(count));
    this.special = this.byClock(kinds.special);
    this.specialRecords = new Float64Array(2 * RECORD_STRIDE * kinds.special.length);
    this.loadSpecial();
    this.volumes = groupBy(classes.classOf, classes.substeps.length, 0, count);
    this.labels = engine.indices(2 * count);
    this.ledger = engine.reals(LEDGER_STRIDE * count);
    this.loadVolumes();
    lookUpAll(this.properties, network, table, start);
  }

  run(): TransportOutcome {
    const { engine, table } = this.setting;
    const { batches, special, properties, gain, labels, ledger, volumes } = this;
    const { substeps } = this.classes;
    const { duration } = this.step;
    const ranges = substeps.map((_, c) => equalRanges(volumes.start[c], volumes.start[c + 1], engine.threads));
    for (const ticks = new Ticks(substeps, this.clocks.clocks); ticks.next();) {
      for (let k = 0; k < ticks.clockSpan.length; k++) {
        const span = ticks.clockSpan[k] * duration;
        if (span === 0) continue;
        for (const batch of batches) batch.cross(k, span, properties, gain);
        if (special.start[k] < special.start[k + 1]) this.crossSpecial(k, span);
      }
      for (let c = 0; c < ranges.length; c++) {
        if (!ticks.classEnds[c]) continue;
        const span = duration / substeps[c];
        engine.runAll(
          kernels.update,
          ranges[c],
          span,
          labels,
          ledger,
          properties,
          gain,
          table.values,
          table.ranges,
          INTERVALS,
        );
      }
    }
    const { count } = this.setting.network.volumes;
    const saturation = this.fromLedger(this.start.slice(), 0, 1);
    return {
      saturation,
      meanFraction: this.fromLedger(new Float64Array(count), 1, duration),
      ghostGain: gain.slice(count),
    };
  }

  dispose(): void {
    this.setting.engine.free(this.properties, this.gain, this.netInflow, this.labels, this.ledger);
    for (const batch of this.batches) batch.dispose();
  }

  private byClock(members: Int32Array): Grouping {
    const { order, start } = groupBy(
      gathered(this.clocks.clockOf, members),
      this.clocks.clocks.length,
      0,
      members.length,
    );
    return { order: replacedBy(order, members), start };
  }

  private loadPlain(): ConnectionBatch {
    const { network, engine, kinds } = this.setting;
    const batch = new ConnectionBatch(engine, kernels.crossPlain, this.byClock(kinds.plain), 1);
    const { ends, data } = batch;
    const { order } = batch.members;
    const { a, b } = network.connections;
    const { flux } = this.step;
    const { netInflow } = this;
    for (let k = 0; k < order.length; k++) {
      const c = order[k];
      ends[2 * k] = flux[c] < 0 ? b[c] : a[c];
      ends[2 * k + 1] = flux[c] < 0 ? a[c] : b[c];
      netInflow[ends[2 * k + 1]] += data[k] = Math.abs(flux[c]);
    }
    return batch;
  }

  private loadLevel(): ConnectionBatch {
    const { network, engine, kinds } = this.setting;
    const batch = new ConnectionBatch(engine, kernels.crossLevel, this.byClock(kinds.level), 2);
    const { ends, data } = batch;
    const { order } = batch.members;
    const { a, b, transmissibility } = network.connections;
    const { flux, terms } = this.step;
    const { netInflow } = this;
    for (let k = 0; k < order.length; k++) {
      const c = order[k];
      netInflow[(ends[2 * k] = flux[c] < 0 ? b[c] : a[c])] -= data[2 * k] = Math.abs(flux[c]);
      netInflow[(ends[2 * k + 1] = flux[c] < 0 ? a[c] : b[c])] += data[2 * k];
      data[2 * k + 1] = terms.diffusion ? transmissibility[c] : 0;
    }
    return batch;
  }

  private loadFull(): ConnectionBatch {
    const { network, engine, kinds } = this.setting;
    const [kernel, stride] =
      network.fluxKind === "upwind" ? [kernels.crossUpwind, 3] : [kernels.crossGodunov, RECORD_STRIDE];
    const batch = new ConnectionBatch(engine, kernel, this.byClock(kinds.full), stride);
    const { ends, data } = batch;
    const { order } = batch.members;
    const { a, b } = network.connections;
    const { netInflow, step } = this;
    for (let k = 0; k < order.length; k++) {
      const c = order[k];
      writeRecord(data, k, network, step, c, stride);
      netInflow[(ends[2 * k] = a[c])] -= step.flux[c];
      netInflow[(ends[2 * k + 1] = b[c])] += step.flux[c];
    }
    return batch;
  }

  private loadSpecial(): void {
    const { network, brackets } = this.setting;
    const { netInflow, specialRecords, step } = this;
    this.special.order.forEach((c, k) => {
      if (c < brackets.length) writeContactRecords(specialRecords, k, network, step, c);
      else writeRecord(specialRecords, 2 * k, network, step, c);
      netInflow[network.connections.a[c]] -= step.flux[c];
      netInflow[network.connections.b[c]] += step.flux[c];
    });
  }

  private loadVolumes(): void {
    const { labels, ledger, netInflow, start } = this;
    const { order } = this.volumes;
    const { wettingInflow } = this.step;
    const { rock, poreVolume, capillaryScale } = this.setting.network.volumes;
    for (let k = 0; k < order.length; k++) {
      const i = (labels[2 * k] = order[k]);
      const at = LEDGER_STRIDE * k;
      labels[2 * k + 1] = rock[i];
      ledger[at] = start[i];
      ledger[at + 2] = 1 / poreVolume[i];
      ledger[at + 3] = wettingInflow[i];
      ledger[at + 4] = netInflow[i];
      ledger[at + 5] = capillaryScale[i];
    }
  }

  private crossSpecial(clock: number, span: number): void {
    const { network, brackets } = this.setting;
    const { specialRecords: records, sides, gain } = this;
    const { order, start } = this.special;
    const { contacts, connections } = network;
    for (let k = start[clock]; k < start[clock + 1]; k++) {
      const c = order[k];
      const at = 2 * RECORD_STRIDE * k;
      gatherSides(sides, network, this.properties, c);
      const flux =
        c < brackets.length
          ? contactFlux(records, at, sides, 0, PROPERTY_STRIDE, contacts.paths[contacts.path[c]], brackets, c)
          : godunovKirchhoffFlux(records, at, sides, 0, sides, PROPERTY_STRIDE);
      gain[connections.a[c]] -= span * flux;
      gain[connections.b[c]] += span * flux;
    }
  }

  /** Writes one column of the ledger, over `divisor`, into `target` by volume. */
  private fromLedger(target: Float64Array, column: number, divisor: number): Float64Array {
    const { ledger } = this;
    const { order } = this.volumes;
    for (let k = 0; k < order.length; k++) target[order[k]] = ledger[LEDGER_STRIDE * k + column] / divisor;
    return target;
  }
}

function gathered(values: Uint16Array, indices: Int32Array): Uint16Array {
  const result = new Uint16Array(indices.length);
  for (let k = 0; k < indices.length; k++) result[k] = values[indices[k]];
  return result;
}

function replacedBy(indices: Int32Array, values: Int32Array): Int32Array {
  for (let k = 0; k < indices.length; k++) indices[k] = values[indices[k]];
  return indices;
}
