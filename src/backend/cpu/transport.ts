import { contactFlux, gatherSides } from "../../compute/connection-flux.ts";
import { solvedContactCount, writeContactRecords, writeRecord } from "../../compute/flux-records.ts";
import type { Network } from "../../compute/network.ts";
import { lookUpAll, type PropertyTable, propertyTable } from "../../compute/properties.ts";
import { connectionClocks, groupBy, type Grouping, Ticks } from "../../compute/substeps.ts";
import type { TimeClasses, TransportKernel, TransportOutcome, TransportStep } from "../../compute/transport.ts";
import { godunovKirchhoffFlux, PROPERTY_STRIDE, RECORD_STRIDE } from "../../compute/volume-fluxes.ts";
import { hasCapillarity, INTERVALS } from "../../physics/rock-table.ts";
import { ConnectionBatch } from "./connection-batch.ts";
import { type Engine, equalRanges } from "./engine.ts";
import * as kernels from "./kernels/all.ts";

const LEDGER_STRIDE = 6;

/** The connections by what their flux needs: only the upstream f, the full formula, or more than their own volumes. */
function connectionKinds(network: Network): Int32Array[] {
  const { connections, volumes, tables, fluxKind, skew } = network;
  const capillary = tables.map(hasCapillarity);
  const contactCount = solvedContactCount(network);
  const kind = new Uint8Array(connections.count);
  for (let c = 0; c < connections.count; c++) {
    const diffuses = capillary[volumes.rock[connections.a[c]]] || capillary[volumes.rock[connections.b[c]]];
    if (!diffuses && connections.gravity[c] === 0 && c < connections.interiorCount) continue;
    kind[c] = c < contactCount || (skew && diffuses && fluxKind === "godunov") ? 2 : 1;
  }
  const { order, start } = groupBy(kind, 3, 0, connections.count);
  return [0, 1, 2].map((k) => order.subarray(start[k], start[k + 1]));
}

/** Explicit transport in f64. Connections and volumes are sorted by time class, so that each loop runs over a range. */
export class CpuTransport implements TransportKernel {
  private readonly table: PropertyTable;
  private readonly properties: Float64Array;
  /** Per volume, the wetting volume received since its last update. */
  private readonly gain: Float64Array;
  /** Per volume, the total inflow whose wetting part `gain` and the injecting ports bring. */
  private readonly netInflow: Float64Array;
  private readonly labels: Int32Array;
  private readonly ledger: Float64Array;
  private readonly plain: ConnectionBatch;
  private readonly full: ConnectionBatch;
  /** Contacts and skewed faces, which stay in JavaScript. Each has room for a contact's two records. */
  private readonly special: Int32Array;
  private readonly specialRecords: Float64Array;
  private readonly brackets: Int32Array;
  private readonly sides = new Float64Array(2 * PROPERTY_STRIDE);

  constructor(
    private readonly network: Network,
    private readonly engine: Engine,
  ) {
    const { count, ghostCount } = network.volumes;
    const { values, ranges } = propertyTable(network.tables, network.fluxKind);
    this.table = { values: engine.reals(values.length), ranges: engine.reals(ranges.length) };
    this.table.values.set(values);
    this.table.ranges.set(ranges);
    this.properties = engine.reals(PROPERTY_STRIDE * (count + ghostCount));
    this.gain = engine.reals(count + ghostCount);
    this.netInflow = new Float64Array(count + ghostCount);
    this.labels = engine.indices(2 * count);
    this.ledger = engine.reals(LEDGER_STRIDE * count);

    const [plain, full, special] = connectionKinds(network);
    const fullKernel = network.fluxKind === "upwind" ? kernels.crossUpwind : kernels.crossGodunov;
    this.plain = new ConnectionBatch(engine, kernels.crossPlain, plain, 1);
    this.full = new ConnectionBatch(engine, fullKernel, full, RECORD_STRIDE);
    this.special = special;
    this.specialRecords = new Float64Array(2 * RECORD_STRIDE * special.length);
    this.brackets = new Int32Array(solvedContactCount(network));
  }

  advance(step: TransportStep, classes: TimeClasses, start: Float64Array): Promise<TransportOutcome> {
    const { network, engine, plain, full, properties, gain, labels, ledger, table } = this;
    const { clocks, clockOf } = connectionClocks(network, classes);
    const byClock = (members: Int32Array): Grouping => groupMembers(members, clockOf, clocks.length);
    this.netInflow.fill(0).set(step.inflow);
    this.loadPlain(step, byClock(plain.members));
    this.loadFull(step, byClock(full.members));
    const special = byClock(this.special);
    this.loadSpecial(step, special.order);
    const volumes = groupBy(classes.classOf, classes.substeps.length, 0, network.volumes.count);
    this.loadVolumes(step, volumes.order, start);
    const ranges = classes.substeps.map((_, c) => equalRanges(volumes.start[c], volumes.start[c + 1], engine.threads));

    for (const ticks = new Ticks(classes.substeps, clocks); ticks.next();) {
      for (let k = 0; k < clocks.length; k++) {
        const span = ticks.clockSpan[k] * step.duration;
        if (span === 0) continue;
        plain.cross(k, span, properties, gain);
        full.cross(k, span, properties, gain);
        if (special.start[k] < special.start[k + 1]) this.crossSpecial(special, k, span);
      }
      for (let c = 0; c < ranges.length; c++) {
        if (!ticks.classEnds[c]) continue;
        const span = step.duration / classes.substeps[c];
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
    return Promise.resolve(this.outcome(step, start));
  }

  dispose(): void {
    this.engine.free(this.table.values, this.table.ranges, this.properties, this.gain, this.labels, this.ledger);
    this.plain.dispose();
    this.full.dispose();
  }

  private loadPlain({ flux }: TransportStep, { order, start }: Grouping): void {
    const { a, b } = this.network.connections;
    const { ends, data } = this.plain;
    for (let k = 0; k < order.length; k++) {
      const c = order[k];
      ends[2 * k] = flux[c] < 0 ? b[c] : a[c];
      ends[2 * k + 1] = flux[c] < 0 ? a[c] : b[c];
      this.netInflow[ends[2 * k + 1]] += data[k] = Math.abs(flux[c]);
    }
    this.plain.plan(start, this.network.volumes.count);
  }

  private loadFull(step: TransportStep, { order, start }: Grouping): void {
    const { network, netInflow } = this;
    const { a, b } = network.connections;
    const { ends, data } = this.full;
    for (let k = 0; k < order.length; k++) {
      const c = order[k];
      writeRecord(data, k, network, step, c);
      netInflow[(ends[2 * k] = a[c])] -= step.flux[c];
      netInflow[(ends[2 * k + 1] = b[c])] += step.flux[c];
    }
    this.full.plan(start, network.volumes.count);
  }

  private loadSpecial(step: TransportStep, order: Int32Array): void {
    const { network, netInflow, specialRecords } = this;
    for (let k = 0; k < order.length; k++) {
      const c = order[k];
      if (c < this.brackets.length) writeContactRecords(specialRecords, k, network, step, c);
      else writeRecord(specialRecords, 2 * k, network, step, c);
      netInflow[network.connections.a[c]] -= step.flux[c];
      netInflow[network.connections.b[c]] += step.flux[c];
    }
  }

  private loadVolumes({ wettingInflow }: TransportStep, order: Int32Array, saturation: Float64Array): void {
    const { network, labels, ledger, netInflow } = this;
    const { rock, poreVolume, capillaryScale } = network.volumes;
    for (let k = 0; k < order.length; k++) {
      const i = (labels[2 * k] = order[k]);
      const at = LEDGER_STRIDE * k;
      labels[2 * k + 1] = rock[i];
      ledger[at] = saturation[i];
      ledger[at + 1] = 0;
      ledger[at + 2] = 1 / poreVolume[i];
      ledger[at + 3] = wettingInflow[i];
      ledger[at + 4] = netInflow[i];
      ledger[at + 5] = capillaryScale[i];
    }
    this.gain.fill(0);
    lookUpAll(this.properties, network, this.table, saturation);
  }

  private crossSpecial({ order, start }: Grouping, clock: number, span: number): void {
    const { network, specialRecords: records, sides, gain, brackets } = this;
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

  private outcome({ duration }: TransportStep, start: Float64Array): TransportOutcome {
    const { labels, ledger } = this;
    const { count } = this.network.volumes;
    const saturation = start.slice();
    const meanFraction = new Float64Array(count);
    for (let k = 0; k < count; k++) {
      saturation[labels[2 * k]] = ledger[LEDGER_STRIDE * k];
      meanFraction[labels[2 * k]] = ledger[LEDGER_STRIDE * k + 1] / duration;
    }
    return { saturation, meanFraction, ghostGain: this.gain.slice(count) };
  }
}

/** Sorts some of the connections by their clock. */
function groupMembers(members: Int32Array, clockOf: Uint16Array, clocks: number): Grouping {
  const clockOfMember = new Uint16Array(members.length);
  for (let k = 0; k < members.length; k++) clockOfMember[k] = clockOf[members[k]];
  const { order, start } = groupBy(clockOfMember, clocks, 0, members.length);
  for (let k = 0; k < order.length; k++) order[k] = members[order[k]];
  return { order, start };
}
