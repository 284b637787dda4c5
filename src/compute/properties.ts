// The four functions of saturation that a flux reads from each volume:
//   godunov: f, m, α, pc
//   upwind:  f, λw, λn, pc
import { INTERVALS, type RockTable } from "../physics/rock-table.ts";
import type { Network } from "./network.ts";
import { lookUpAt, PROPERTY_STRIDE } from "./volume-fluxes.ts";

export { PROPERTY_STRIDE };

/** The values of one rock in `PropertyTable.values`. The last node is there twice, so that lookups need no end case. */
export const ROCK_STRIDE = PROPERTY_STRIDE * (INTERVALS + 2);

export interface PropertyTable {
  readonly values: Float64Array;
  /** Per rock, its lowest saturation and its intervals per unit of saturation. */
  readonly ranges: Float64Array;
}

export function propertyTable(tables: readonly RockTable[], kind: Network["fluxKind"]): PropertyTable {
  const values = new Float64Array(ROCK_STRIDE * tables.length);
  tables.forEach((table, rock) => {
    const columns =
      kind === "godunov"
        ? [table.fraction, table.counterMobility, table.kirchhoff, table.capillary]
        : [table.fraction, table.wettingMobility, table.nonwettingMobility, table.capillary];
    columns.forEach((column, k) => {
      for (let node = 0; node <= INTERVALS + 1; node++) {
        values[ROCK_STRIDE * rock + PROPERTY_STRIDE * node + k] = column[Math.min(node, INTERVALS)];
      }
    });
  });
  return { values, ranges: Float64Array.from(tables.flatMap(({ low, high }) => [low, INTERVALS / (high - low)])) };
}

/** Writes the properties of one volume into its place in `properties`. */
export function lookUp(
  properties: Float64Array,
  volume: number,
  { values, ranges }: PropertyTable,
  rock: number,
  saturation: number,
  capillaryScale: number,
): void {
  lookUpAt(properties, PROPERTY_STRIDE * volume, values, ranges, INTERVALS, rock, saturation, capillaryScale);
}

/** Looks up every volume, ghosts included. */
export function lookUpAll(
  properties: Float64Array,
  { volumes: { rock, capillaryScale } }: Network,
  table: PropertyTable,
  saturation: Float64Array,
): void {
  for (let i = 0; i < saturation.length; i++) lookUp(properties, i, table, rock[i], saturation[i], capillaryScale[i]);
}
