import { solvedContactCount } from "../../compute/flux-records.ts";
import type { Network } from "../../compute/network.ts";
import { PROPERTY_STRIDE, propertyTable } from "../../compute/properties.ts";
import type { TimeClasses, TransportKernel, TransportOutcome, TransportStep } from "../../compute/transport.ts";
import { connectionKinds } from "./crossings.ts";
import type { Engine } from "./engine.ts";
import { Sweep, type SweepSetting } from "./sweep.ts";

/** Explicit transport in f64. It holds its large arrays only during a step, so that the pressure solve can reuse them. */
export class CpuTransport implements TransportKernel {
  private readonly setting: SweepSetting;

  constructor(network: Network, engine: Engine) {
    const kinds = connectionKinds(network);
    const stride = kinds.plain.length === network.connections.count ? 1 : PROPERTY_STRIDE;
    const { values, ranges } = propertyTable(network.tables, network.fluxKind);
    const kept = stride === 1 ? values.filter((_, k) => k % PROPERTY_STRIDE === 0) : values;
    const table = { values: engine.reals(kept.length), ranges: engine.reals(ranges.length) };
    table.values.set(kept);
    table.ranges.set(ranges);
    const hasPort = new Uint8Array(network.volumes.count);
    for (const volume of network.ports.volume) hasPort[volume] = 1;
    this.setting = {
      network,
      engine,
      kinds,
      stride,
      table,
      hasPort,
      brackets: new Int32Array(solvedContactCount(network)),
    };
  }

  advance(step: TransportStep, classes: TimeClasses, start: Float64Array): Promise<TransportOutcome> {
    const sweep = new Sweep(this.setting, step, classes, start);
    try {
      return Promise.resolve(sweep.run());
    } finally {
      sweep.dispose();
    }
  }

  dispose(): void {
    const { engine, table } = this.setting;
    engine.free(table.values, table.ranges);
  }
}
