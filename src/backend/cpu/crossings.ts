import { contactFlux, gatherSides } from "../../compute/connection-flux.ts";
import { solvedContactCount, writeContactRecords, writeRecord } from "../../compute/flux-records.ts";
import type { Network } from "../../compute/network.ts";
import { type Clocks, groupBy, type Grouping } from "../../compute/substeps.ts";
import type { TransportStep } from "../../compute/transport.ts";
import { godunovKirchhoffFlux, PROPERTY_STRIDE, RECORD_STRIDE } from "../../compute/volume-fluxes.ts";
import { hasCapillarity } from "../../physics/rock-table.ts";
import { ConnectionBatch, type CrossKernel } from "./connection-batch.ts";
import type { Bound, Engine } from "./engine.ts";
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

export function connectionKinds(network: Network): ConnectionKinds {
  const { connections, volumes, tables, fluxKind, skew } = network;
  const { a, b, gravity, count, interiorCount } = connections;
  const capillary = tables.map(hasCapillarity);
  const contactCount = solvedContactCount(network);
  const [PLAIN, LEVEL, FULL, SPECIAL] = [0, 1, 2, 3];
  const kind = new Uint8Array(count);
  for (let c = 0; c < count; c++) {
    const diffuses = capillary[volumes.rock[a[c]]] || capillary[volumes.rock[b[c]]];
    const isLevel = gravity[c] === 0 && c < interiorCount;
    if (isLevel && !diffuses) kind[c] = PLAIN;
    else if (fluxKind === "upwind") kind[c] = FULL;
    else if (c < contactCount || (skew && diffuses)) kind[c] = SPECIAL;
    else kind[c] = isLevel ? LEVEL : FULL;
  }
  const { order, start } = groupBy(kind, 4, 0, count);
  const of = (k: number): Int32Array => inVolumeOrder(order.subarray(start[k], start[k + 1]), network);
  return { plain: of(PLAIN), level: of(LEVEL), full: of(FULL), special: of(SPECIAL) };
}

/** Moves contacts and ghosts' connections in among the others, so that ranges touch few volumes and threads can share them. */
function inVolumeOrder(members: Int32Array, { connections, volumes }: Network): Int32Array {
  const { a, b, contactCount, interiorCount } = connections;
  if (!(members[0] < contactCount || members[members.length - 1] >= interiorCount)) return members;
  const earlier = new Int32Array(members.length);
  for (let k = 0; k < members.length; k++) earlier[k] = Math.min(a[members[k]], b[members[k]]);
  members.set(groupBy(earlier, volumes.count, 0, members.length).order.map((k) => members[k]));
  return members;
}

export interface CrossingSetting {
  readonly network: Network;
  readonly engine: Engine;
  readonly kinds: ConnectionKinds;
  /** Per contact, where its last search ended. */
  readonly brackets: Int32Array;
}

/** All the connections during one coarse step, sorted by kind and clock. */
export class Crossings {
  /** Per volume, the total inflow whose wetting part the connections and the injecting ports bring. */
  readonly netInflow: Float64Array;
  private readonly batches: ConnectionBatch[] = [];
  private readonly special: Grouping;
  /** Each special connection has room for a contact's two records. */
  private readonly specialRecords: Float64Array;
  private readonly sides = new Float64Array(2 * PROPERTY_STRIDE);

  constructor(
    private readonly setting: CrossingSetting,
    private readonly step: TransportStep,
    private readonly clocks: Clocks,
  ) {
    const { network, engine, kinds } = setting;
    this.netInflow = engine.reals(network.volumes.count + network.volumes.ghostCount);
    this.netInflow.set(step.inflow);
    this.loadPlain(this.addBatch(kernels.crossPlain, kinds.plain, 1));
    this.loadLevel(this.addBatch(kernels.crossLevel, kinds.level, 2));
    if (network.fluxKind === "upwind") this.loadFull(this.addBatch(kernels.crossUpwind, kinds.full, 3));
    else this.loadFull(this.addBatch(kernels.crossGodunov, kinds.full, RECORD_STRIDE));
    const { special } = kinds;
    const { order, start } = groupBy(
      special.map((c) => clocks.clockOf[c]),
      clocks.clocks.length,
      0,
      special.length,
    );
    this.special = { order: order.map((k) => special[k]), start };
    this.specialRecords = new Float64Array(2 * RECORD_STRIDE * special.length);
    this.loadSpecial();
  }

  /** The calls that move the wetting phase across a clock's connections into `gain`. Each takes the time covered. */
  calls(clock: number, properties: Float64Array, gain: Float64Array, stride: number): Bound[] {
    const { count } = this.setting.network.volumes;
    const calls = this.batches.flatMap((batch) => batch.calls(clock, count, properties, gain, stride));
    const { start } = this.special;
    if (start[clock] < start[clock + 1]) calls.push((span) => this.crossSpecial(clock, span, properties, gain));
    return calls;
  }

  dispose(): void {
    this.setting.engine.free(this.netInflow);
    for (const batch of this.batches) batch.dispose();
  }

  private addBatch(kernel: CrossKernel, members: Int32Array, stride: number): ConnectionBatch {
    const batch = new ConnectionBatch(this.setting.engine, kernel, members, this.clocks, stride);
    this.batches.push(batch);
    return batch;
  }

  private loadPlain({ members, next, ends, data }: ConnectionBatch): void {
    const { a, b } = this.setting.network.connections;
    const { flux } = this.step;
    const { netInflow } = this;
    const { clockOf } = this.clocks;
    for (let m = 0; m < members.length; m++) {
      const c = members[m];
      const k = next[clockOf[c]]++;
      // The direction is as good as random, so it must not be a branch.
      const backward = +(flux[c] < 0);
      ends[2 * k + backward] = a[c];
      ends[2 * k + 1 - backward] = b[c];
      netInflow[ends[2 * k + 1]] += data[k] = Math.abs(flux[c]);
    }
  }

  private loadLevel({ members, next, ends, data }: ConnectionBatch): void {
    const { a, b, transmissibility } = this.setting.network.connections;
    const { flux, terms } = this.step;
    const { netInflow } = this;
    const { clockOf } = this.clocks;
    for (let m = 0; m < members.length; m++) {
      const c = members[m];
      const k = next[clockOf[c]]++;
      const backward = +(flux[c] < 0);
      netInflow[(ends[2 * k + backward] = a[c])] -= flux[c];
      netInflow[(ends[2 * k + 1 - backward] = b[c])] += flux[c];
      data[2 * k] = Math.abs(flux[c]);
      data[2 * k + 1] = terms.diffusion ? transmissibility[c] : 0;
    }
  }

  private loadFull({ members, next, ends, data, stride }: ConnectionBatch): void {
    const { network } = this.setting;
    const { a, b } = network.connections;
    const { netInflow, step } = this;
    const { clockOf } = this.clocks;
    for (let m = 0; m < members.length; m++) {
      const c = members[m];
      const k = next[clockOf[c]]++;
      writeRecord(data, k, network, step, c, stride);
      netInflow[(ends[2 * k] = a[c])] -= step.flux[c];
      netInflow[(ends[2 * k + 1] = b[c])] += step.flux[c];
    }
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

  private crossSpecial(clock: number, span: number, properties: Float64Array, gain: Float64Array): void {
    const { network, brackets } = this.setting;
    const { specialRecords: records, sides } = this;
    const { order, start } = this.special;
    const { contacts, connections } = network;
    for (let k = start[clock]; k < start[clock + 1]; k++) {
      const c = order[k];
      const at = 2 * RECORD_STRIDE * k;
      gatherSides(sides, network, properties, c);
      const flux =
        c < brackets.length
          ? contactFlux(records, at, sides, 0, PROPERTY_STRIDE, contacts.paths[contacts.path[c]], brackets, c)
          : godunovKirchhoffFlux(records, at, sides, 0, sides, PROPERTY_STRIDE);
      gain[connections.a[c]] -= span * flux;
      gain[connections.b[c]] += span * flux;
    }
  }
}
