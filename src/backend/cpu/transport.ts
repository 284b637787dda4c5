import { solvedContactCount } from "../../compute/flux-records.ts";
import type { Network } from "../../compute/network.ts";
import { type PropertyTable, propertyTable } from "../../compute/properties.ts";
import { groupBy } from "../../compute/substeps.ts";
import type { TimeClasses, TransportKernel, TransportOutcome, TransportStep } from "../../compute/transport.ts";
import { hasCapillarity } from "../../physics/rock-table.ts";
import type { Engine } from "./engine.ts";
import { type ConnectionKinds, Sweep } from "./sweep.ts";

function connectionKinds(network: Network): ConnectionKinds {
  const { connections, volumes, tables, fluxKind, skew } = network;
  const capillary = tables.map(hasCapillarity);
  const contactCount = solvedContactCount(network);
  const [PLAIN, LEVEL, FULL, SPECIAL] = [0, 1, 2, 3];
  const kind = new Uint8Array(connections.count);
  for (let c = 0; c < connections.count; c++) {
    const diffuses = capillary[volumes.rock[connections.a[c]]] || capillary[volumes.rock[connections.b[c]]];
    const isLevel = connections.gravity[c] === 0 && c < connections.interiorCount;
    if (isLevel && !diffuses) kind[c] = PLAIN;
    else if (fluxKind === "upwind") kind[c] = FULL;
    else if (c < contactCount || (skew && diffuses)) kind[c] = SPECIAL;
    else kind[c] = isLevel ? LEVEL : FULL;
  }
  const { order, start } = groupBy(kind, 4, 0, connections.count);
  const of = (k: number): Int32Array => order.subarray(start[k], start[k + 1]);
  return { plain: of(PLAIN), level: of(LEVEL), full: of(FULL), special: of(SPECIAL) };
}

/** Explicit transport in f64. It holds its large arrays only during a step, so that the pressure solve can reuse them. */
export class CpuTransport implements TransportKernel {
  private readonly table: PropertyTable;
  private readonly kinds: ConnectionKinds;
  private readonly brackets: Int32Array;

  constructor(
    private readonly network: Network,
    private readonly engine: Engine,
  ) {
    const { values, ranges } = propertyTable(network.tables, network.fluxKind);
    this.table = { values: engine.reals(values.length), ranges: engine.reals(ranges.length) };
    this.table.values.set(values);
    this.table.ranges.set(ranges);
    this.kinds = connectionKinds(network);
    this.brackets = new Int32Array(solvedContactCount(network));
  }

  advance(step: TransportStep, classes: TimeClasses, start: Float64Array): Promise<TransportOutcome> {
    const { network, engine, table, kinds, brackets } = this;
    const sweep = new Sweep({ network, engine, table, kinds, brackets }, step, classes, start);
    try {
      return Promise.resolve(sweep.run());
    } finally {
      sweep.dispose();
    }
  }

  dispose(): void {
    this.engine.free(this.table.values, this.table.ranges);
  }
}
