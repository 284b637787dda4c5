// Rock curves and contact paths as one array of four-vectors. shaders/properties.wgsl and contact.wgsl read it.
import { solvedContactCount } from "../../compute/flux-records.ts";
import type { Network } from "../../compute/network.ts";
import { type PropertyTable, propertyTable, ROCK_STRIDE } from "../../compute/properties.ts";
import { INTERVALS } from "../../physics/rock-table.ts";
import type { Gpu, Storage } from "./gpu.ts";
import { inUnits } from "./sums.ts";

export interface DeviceTables {
  readonly host: PropertyTable;
  readonly storage: Storage;
  /** Per contact path, its first four-vector. */
  readonly pathStart: readonly number[];
}

export function uploadTables(gpu: Gpu, network: Network): DeviceTables {
  const host = propertyTable(network.tables, network.fluxKind);
  const paths = solvedContactCount(network) > 0 ? network.contacts.paths : [];
  const rockWords = 4 + ROCK_STRIDE;
  let at = rockWords * network.tables.length;
  const values = new Float32Array(paths.reduce((sum, { nodes }) => sum + nodes.length, at));
  network.tables.forEach(({ low, high, kirchhoff }, rock) => {
    const lowest = inUnits(low);
    // Rounded up, so that the highest saturation reaches the last node.
    const perUnit = Math.fround((INTERVALS / (inUnits(high) - lowest)) * (1 + 2 ** -23));
    const leading = Math.fround(lowest);
    values.set([leading, lowest - leading, perUnit, kirchhoff[INTERVALS]], rockWords * rock);
    values.set(host.values.subarray(ROCK_STRIDE * rock, ROCK_STRIDE * (rock + 1)), rockWords * rock + 4);
  });
  const pathStart = paths.map(({ nodes }) => {
    values.set(nodes, at);
    at += nodes.length;
    return (at - nodes.length) / 4;
  });
  return { host, storage: gpu.upload(values), pathStart };
}
