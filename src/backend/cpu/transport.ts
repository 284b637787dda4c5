import { contactFlux, gatherSides, godunovKirchhoffFlux, phaseUpwindFlux } from "../../compute/connection-flux.ts";
import { RECORD_STRIDE, solvedContactCount, writeContactRecords, writeRecord } from "../../compute/flux-records.ts";
import type { Network } from "../../compute/network.ts";
import { lookUp, lookUpAll, PROPERTY_STRIDE, type PropertyTable, propertyTable } from "../../compute/properties.ts";
import { connectionClocks, groupBy, Ticks } from "../../compute/substeps.ts";
import type { TimeClasses, TransportKernel, TransportOutcome, TransportStep } from "../../compute/transport.ts";

/** Explicit transport in f64. Connections and volumes are sorted by time class, so that each loop runs over a range. */
export class CpuTransport implements TransportKernel {
  private readonly table: PropertyTable;
  private readonly contactCount: number;
  private readonly properties: Float64Array;
  /** Per volume, the wetting volume received since its last update. */
  private readonly gain: Float64Array;
  /** Per volume, the net total inflow through connections and injecting ports. */
  private readonly netInflow: Float64Array;
  private readonly records: Float64Array;
  /** The two volumes of each record. */
  private readonly ends: Int32Array;
  private readonly contactRecords: Float64Array;
  private readonly brackets: Int32Array;
  private readonly sides = new Float64Array(2 * PROPERTY_STRIDE);

  constructor(private readonly network: Network) {
    const { volumes, connections } = network;
    const total = volumes.count + volumes.ghostCount;
    this.table = propertyTable(network.tables, network.fluxKind);
    this.contactCount = solvedContactCount(network);
    this.properties = new Float64Array(PROPERTY_STRIDE * total);
    this.gain = new Float64Array(total);
    this.netInflow = new Float64Array(total);
    this.records = new Float64Array(RECORD_STRIDE * (connections.count - this.contactCount));
    this.ends = new Int32Array(2 * (connections.count - this.contactCount));
    this.contactRecords = new Float64Array(2 * RECORD_STRIDE * this.contactCount);
    this.brackets = new Int32Array(this.contactCount);
  }

  advance(step: TransportStep, classes: TimeClasses, start: Float64Array): Promise<TransportOutcome> {
    const { network } = this;
    const { count } = network.volumes;
    const { clocks, clockOf } = connectionClocks(network, classes);
    const contacts = groupBy(clockOf, clocks.length, 0, this.contactCount);
    const faces = groupBy(clockOf, clocks.length, this.contactCount, network.connections.count);
    const volumes = groupBy(classes.classOf, classes.substeps.length, 0, count);
    this.prepare(step, contacts.order, faces.order, start);

    const saturation = start.slice();
    const meanFraction = new Float64Array(count);
    for (const ticks = new Ticks(classes.substeps, clocks); ticks.next();) {
      for (let k = 0; k < clocks.length; k++) {
        const span = ticks.clockSpan[k] * step.duration;
        if (span === 0) continue;
        if (this.contactCount > 0) this.crossContacts(contacts.order, contacts.start[k], contacts.start[k + 1], span);
        if (network.fluxKind === "upwind") this.crossUpwind(faces.start[k], faces.start[k + 1], span);
        else if (network.skew) this.crossSkewed(faces.order, faces.start[k], faces.start[k + 1], span);
        else this.crossGodunov(faces.start[k], faces.start[k + 1], span);
      }
      for (let c = 0; c < classes.substeps.length; c++) {
        if (!ticks.classEnds[c]) continue;
        const { order, start: from } = volumes;
        this.update(saturation, meanFraction, step, order, from[c], from[c + 1], 1 / classes.substeps[c]);
      }
    }
    return Promise.resolve({ saturation, meanFraction, ghostGain: this.gain.slice(count) });
  }

  dispose(): void {}

  private prepare(step: TransportStep, contacts: Int32Array, faces: Int32Array, saturation: Float64Array): void {
    const { network, netInflow, ends } = this;
    const { a, b, count } = network.connections;
    for (let k = 0; k < contacts.length; k++) writeContactRecords(this.contactRecords, k, network, step, contacts[k]);
    for (let k = 0; k < faces.length; k++) {
      writeRecord(this.records, k, network, step, faces[k]);
      ends[2 * k] = a[faces[k]];
      ends[2 * k + 1] = b[faces[k]];
    }
    netInflow.fill(0).set(step.inflow);
    for (let c = 0; c < count; c++) {
      netInflow[a[c]] -= step.flux[c];
      netInflow[b[c]] += step.flux[c];
    }
    this.gain.fill(0);
    lookUpAll(this.properties, network, this.table, saturation);
  }

  private crossGodunov(first: number, end: number, span: number): void {
    const { records, ends, properties, gain } = this;
    for (let k = first; k < end; k++) {
      const a = ends[2 * k];
      const b = ends[2 * k + 1];
      const at = RECORD_STRIDE * k;
      const moved =
        span * godunovKirchhoffFlux(records, at, properties, PROPERTY_STRIDE * a, properties, PROPERTY_STRIDE * b);
      gain[a] -= moved;
      gain[b] += moved;
    }
  }

  private crossUpwind(first: number, end: number, span: number): void {
    const { records, ends, properties, gain } = this;
    for (let k = first; k < end; k++) {
      const a = ends[2 * k];
      const b = ends[2 * k + 1];
      const at = RECORD_STRIDE * k;
      const moved = span * phaseUpwindFlux(records, at, properties, PROPERTY_STRIDE * a, PROPERTY_STRIDE * b);
      gain[a] -= moved;
      gain[b] += moved;
    }
  }

  private crossSkewed(order: Int32Array, first: number, end: number, span: number): void {
    const { network, records, ends, sides, gain } = this;
    for (let k = first; k < end; k++) {
      gatherSides(sides, network, this.properties, order[k]);
      const moved = span * godunovKirchhoffFlux(records, RECORD_STRIDE * k, sides, 0, sides, PROPERTY_STRIDE);
      gain[ends[2 * k]] -= moved;
      gain[ends[2 * k + 1]] += moved;
    }
  }

  private crossContacts(order: Int32Array, first: number, end: number, span: number): void {
    const { network, contactRecords, sides, gain } = this;
    const { contacts, connections } = network;
    for (let k = first; k < end; k++) {
      const c = order[k];
      const path = contacts.paths[contacts.path[c]];
      gatherSides(sides, network, this.properties, c);
      const at = 2 * RECORD_STRIDE * k;
      const moved = span * contactFlux(contactRecords, at, sides, 0, PROPERTY_STRIDE, path, this.brackets, c);
      gain[connections.a[c]] -= moved;
      gain[connections.b[c]] += moved;
    }
  }

  /** V·Δs = gain + δ·(wetting inflow − net inflow·f(s)), over a substep δ that is `share` of the coarse step. */
  private update(
    saturation: Float64Array,
    meanFraction: Float64Array,
    { duration, wettingInflow }: TransportStep,
    order: Int32Array,
    first: number,
    end: number,
    share: number,
  ): void {
    const { properties, gain, netInflow, table } = this;
    const { poreVolume, rock, capillaryScale } = this.network.volumes;
    const substep = share * duration;
    for (let k = first; k < end; k++) {
      const i = order[k];
      const fraction = properties[PROPERTY_STRIDE * i];
      const s = saturation[i] + (gain[i] + substep * (wettingInflow[i] - netInflow[i] * fraction)) / poreVolume[i];
      saturation[i] = s;
      gain[i] = 0;
      meanFraction[i] += share * fraction;
      lookUp(properties, i, table, rock[i], s, capillaryScale[i]);
    }
  }
}
