import type { Model, Rock } from "../../model/model.ts";
import { tabulatedCurves } from "../../physics/rock-curves.ts";
import { type Fluids, rockTable } from "../../physics/rock-table.ts";
import type { CellArrays } from "./arrays.ts";
import type { Deck } from "./deck.ts";
import type { DeckMedium } from "./medium.ts";
import { type Pair, readSaturationTable, type SaturationTable } from "./saturation-tables.ts";
import { MILLIDARCY } from "./units.ts";

export interface DeckRocks extends Pick<Model, "rocks" | "rockOf" | "capillaryScale"> {
  /** Per rock. */
  readonly tables: readonly SaturationTable[];
}

/** (1 dyn/cm)/√(1 mD), in Pa, as ECLIPSE rounds it. */
const LEVERETT_UNIT = 31831.6;

/** One rock for each SATNUM region that has an active cell. `regions` counts from 0. */
export function buildRocks(
  deck: Deck,
  arrays: CellArrays,
  medium: DeckMedium,
  regions: Uint16Array,
  { pair, fluids }: { pair: Pair; fluids: Fluids },
): DeckRocks {
  const used = [...new Set(regions)].sort((p, q) => p - q);
  const rockOfRegion = new Uint16Array(deck.tableCount("SATNUM"));
  used.forEach((region, rock) => (rockOfRegion[region] = rock));
  const rockOf = regions.map((region) => rockOfRegion[region]);

  // Each rock's curve is that of its first cell, so that a uniform rock needs no scaling.
  const leverett = leverettScales(deck, arrays, medium, pair);
  const units = used.map(() => (leverett ? NaN : deck.units.pressure.size));
  const capillaryScale = new Float64Array(rockOf.length).fill(1);
  leverett?.forEach((scale, cell) => {
    if (!(scale > 0 && scale < Infinity)) return;
    units[rockOf[cell]] ||= scale;
    capillaryScale[cell] = scale / units[rockOf[cell]];
  });

  const tables = used.map((region) => readSaturationTable(deck, pair, region));
  const rocks = tables.map((table, rock): Rock => {
    const curves = tabulatedCurves({ ...table, pc: table.pc.map((pc) => pc * (units[rock] || 0)) });
    return { name: `SATNUM${used[rock] + 1}`, curves, table: rockTable(curves, fluids) };
  });
  return { rocks, rockOf, capillaryScale, tables };
}

/** Per cell, pc/J = σ·φ^α/K^β in Pa, if JFUNC applies to this pair. */
function leverettScales(deck: Deck, arrays: CellArrays, medium: DeckMedium, pair: Pair): Float64Array | undefined {
  const record = deck.record("JFUNC");
  const own = pair[0] === "water" ? "WATER" : "GAS";
  if (!record || ![own, "BOTH"].includes(record.choice(1, "the phase", ["WATER", "GAS", "BOTH"], "BOTH")))
    return undefined;
  const tension = record.notNegative(own === "WATER" ? 2 : 3, "the surface tension");
  const alpha = record.number(4, "the power of porosity", 0.5);
  const beta = record.number(5, "the power of permeability", 0.5);
  const direction = record.choice(6, "the direction of permeability", ["XY", "X", "Y", "Z"], "XY");
  const [first, second] = [direction[0], direction[direction.length - 1]].map((axis) => "XYZ".indexOf(axis));
  const { cells } = medium.grid;
  const { values } = medium.permeability;
  const porosity = arrays.find("PORO") ?? [];
  return new Float64Array(cells.length).map((_, cell) => {
    const permeability = (values[3 * cell + first] + values[3 * cell + second]) / (2 * MILLIDARCY);
    return (LEVERETT_UNIT * tension * porosity[cells[cell]] ** alpha) / permeability ** beta;
  });
}
