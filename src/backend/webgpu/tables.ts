// Rock curves and interface paths as one array of four-vectors. shaders/properties.wgsl and interface-search.wgsl read it.
import type { Network } from "../../compute/network.ts";
import { allTables } from "../../compute/volume-curves.ts";
import { SIDE_STRIDE, WETTING } from "../../flux/sides.ts";
import { atWetEnd, INTERVALS, type RockTable } from "../../physics/rock-table.ts";
import type { Gpu, Storage } from "./gpu.ts";
import { inUnits } from "./sums.ts";

export interface DeviceTables {
  readonly storage: Storage;
  /** Per rock, the four-vector of its first row's side. Every second one from there on is a side. */
  readonly firstSide: readonly number[];
  /** Per pair of rocks, the first four-vector of its path. */
  readonly pathStart: readonly number[];
}

/** A saturation in units, as two numbers that an f32 holds exactly. */
function inParts(saturation: number): [number, number] {
  const units = inUnits(saturation);
  return [Math.fround(units), units - Math.fround(units)];
}

/** The list of the row at the start of each equal interval, and then two four-vectors per row. */
function rockVectors(table: RockTable): number[] {
  const { saturation, low, high, wettingMobility, nonwettingMobility, capillary, kirchhoff } = table;
  const units = Array.from(saturation, inUnits);
  const vectors = Array.from({ length: INTERVALS + 4 }, () => 0);
  // Each entry errs low by more than f32 can misplace a saturation, since a lookup only walks upward.
  for (let interval = 0, node = 0; interval <= INTERVALS; interval++) {
    while (units[node + 1] <= inUnits(low + ((high - low) / INTERVALS) * (interval - 0.01))) node++;
    vectors[interval] = node;
  }
  saturation.forEach((s, node) => {
    const width = node + 1 < units.length ? units[node + 1] - units[node] : Infinity;
    vectors.push(...inParts(s), 1 / Math.max(1, width), Math.min(width, 2 ** 100));
    vectors.push(wettingMobility[node], nonwettingMobility[node], capillary[node], kirchhoff[node]);
  });
  vectors.push(...vectors.slice(-8));
  return vectors;
}

export function uploadTables(gpu: Gpu, network: Network): DeviceTables {
  const [tables, { interfaces }] = [allTables(network), network];
  const parts = [new Float32Array(4 * tables.length)];
  let at = tables.length;
  const append = (values: ArrayLike<number>): number => {
    parts.push(Float32Array.from(values));
    at += values.length / 4;
    return at - values.length / 4;
  };
  const firstSide = tables.map((table, rock) => {
    const perUnit = INTERVALS / (inUnits(table.high) - inUnits(table.low));
    const list = append(rockVectors(table));
    parts[0].set([list, inUnits(table.low), perUnit, atWetEnd(table.kirchhoff)], 4 * rock);
    return list + INTERVALS / 4 + 2;
  });
  // A trace keeps λw, λn, pc and α.
  const pathStart = interfaces.pairs.map(({ path }) =>
    append(path.nodes.filter((_, k) => k % SIDE_STRIDE >= WETTING && k % SIDE_STRIDE < WETTING + 4)),
  );
  const values = new Float32Array(4 * at);
  parts.reduce((offset, part) => (values.set(part, offset), offset + part.length), 0);
  return { storage: gpu.upload(values), firstSide, pathStart };
}
