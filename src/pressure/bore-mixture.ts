import type { Network } from "../compute/network.ts";
import type { Model } from "../model/model.ts";
import { controlAt } from "../model/terminals.ts";
import { fractionalFlow, tablePosition, valueAt } from "../physics/rock-table.ts";

/** Sets the wetting share of what each well's connections inject: that of the mixture of all that enters its bore. */
export function mixInBores(
  { portFlux, portFraction }: { portFlux: Float64Array; portFraction: Float64Array },
  { model, network }: { model: Model; network: Network },
  saturation: Float64Array,
  time: number,
): void {
  const { ports, volumes, tables } = network;
  model.wells.forEach((well, bore) => {
    const terminal = model.boundaries.length + bore;
    const [first, end] = [ports.start[terminal], ports.start[terminal + 1]];
    let net = 0;
    let total = 0;
    let wetting = 0;
    for (let port = first; port < end; port++) {
      net += portFlux[port];
      if (portFlux[port] >= 0) continue;
      const table = tables[volumes.rock[ports.volume[port]]];
      const at = tablePosition(table, saturation[ports.volume[port]]);
      total -= portFlux[port];
      wetting -=
        portFlux[port] * fractionalFlow(valueAt(table.wettingMobility, at), valueAt(table.nonwettingMobility, at));
    }
    const { fraction } = controlAt(well, time);
    const fromSurface = Math.max(0, net);
    portFraction.fill(total > 0 ? (wetting + fromSurface * fraction) / (total + fromSurface) : fraction, first, end);
  });
}
