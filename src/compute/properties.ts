// The four functions of saturation that a flux reads from each volume:
//   godunov: f, m, α, pc
//   upwind:  f, λw, λn, pc
import { INTERVALS, type RockTable } from "../physics/rock-table.ts";
import type { Network } from "./network.ts";

export const PROPERTY_STRIDE = 4;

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
  const unclamped = (saturation - ranges[2 * rock]) * ranges[2 * rock + 1];
  const position = unclamped > 0 ? (unclamped < INTERVALS ? unclamped : INTERVALS) : 0;
  const node = position | 0;
  const share = position - node;
  const from = ROCK_STRIDE * rock + PROPERTY_STRIDE * node;
  const to = PROPERTY_STRIDE * volume;
  properties[to] = values[from] + share * (values[from + 4] - values[from]);
  properties[to + 1] = values[from + 1] + share * (values[from + 5] - values[from + 1]);
  properties[to + 2] = values[from + 2] + share * (values[from + 6] - values[from + 2]);
  properties[to + 3] = capillaryScale * (values[from + 3] + share * (values[from + 7] - values[from + 3]));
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
