// The SOLUTION section: which two phases the model holds, and where they are at first.
import type { DeckRecord } from "../../formats/deck/record.ts";
import type { Substance } from "../../model/deck-facts.ts";
import { densityContrast, type Model } from "../../model/model.ts";
import { saturationAtCapillary, tablePosition, valueAt } from "../../physics/rock-table.ts";
import { ANY, SHARE } from "../ranges.ts";
import type { CellArrays } from "./arrays.ts";
import { type Deck, keywordError } from "./deck.ts";
import type { Grid } from "./grid/grid.ts";
import { regionsOf } from "./regions.ts";
import type { DeckRocks } from "./rocks.ts";
import { connateWater, type Pair } from "./saturation-tables.ts";

export type Setting = DeckRocks & Pick<Model, "fluids" | "gravity">;
export type InitialState = Required<Pick<Model, "initialSaturation" | "initialPressure">>;

/** One way of giving the initial state. */
export interface Start {
  /** A pressure typical of the reservoir, in Pa. */
  readonly pressure: number;
  /** Whether any cell holds a substance, in a deck that declares all three. */
  holds(substance: Substance): boolean;
  state(pair: Pair, setting: Setting): InitialState;
}

const SATURATIONS = { water: "SWAT", oil: "SOIL", gas: "SGAS" } as const;

/** `satnum` is each active cell's saturation region. */
export function readStart(deck: Deck, arrays: CellArrays, grid: Grid, satnum: Uint16Array): Start {
  const equil = deck.find("EQUIL");
  const listed = ["PRESSURE", ...Object.values(SATURATIONS)].find((name) => arrays.find(name));
  if (equil && listed) throw keywordError(equil, `${listed} gives the initial state too; keep one of them`);
  if (equil)
    return equilibrium(deck, deck.tables(equil, "EQLNUM"), regionsOf(deck, arrays, "EQLNUM", grid.cells), grid, satnum);
  if (listed) return enumerated(deck, arrays, grid.cells);
  throw deck.missing("SOLUTION", "there is no initial state. Give EQUIL, or PRESSURE with SWAT or SGAS.");
}

function capillaryIn({ rocks, rockOf, capillaryScale }: Setting, cell: number, saturation: number): number {
  const { table } = rocks[rockOf[cell]];
  return capillaryScale[cell] * valueAt(table.capillary, tablePosition(table, saturation));
}

function enumerated(deck: Deck, arrays: CellArrays, cells: Int32Array): Start {
  const { size } = deck.units.pressure;
  const pressures = arrays.required("PRESSURE", "SOLUTION", ANY, cells);
  const [water, oil, gas] = Object.values(SATURATIONS).map((name) => arrays.checked(name, SHARE, cells));
  const given = { water, oil, gas };
  const rest = (cell: number): number => 1 - (water?.[cell] ?? 0) - (oil?.[cell] ?? 0) - (gas?.[cell] ?? 0);
  return {
    pressure: (size * cells.reduce((sum, cell) => sum + pressures[cell], 0)) / cells.length,
    holds: (substance) =>
      cells.some((cell) => (given[substance]?.[cell] ?? (substance === "oil" || oil ? rest(cell) : 0)) > 1e-9),
    state(pair, setting) {
      const [wetting, nonwetting] = pair.map((substance) => given[substance]);
      const names = pair.map((substance) => SATURATIONS[substance]);
      if (!wetting && !nonwetting)
        throw deck.missing("SOLUTION", `${names.join(" or ")} is missing from the SOLUTION section`);
      const initialSaturation = Float64Array.from(cells, (cell) => wetting?.[cell] ?? 1 - (nonwetting?.[cell] ?? 0));
      const uneven =
        wetting && nonwetting && cells.find((cell) => Math.abs(wetting[cell] + nonwetting[cell] - 1) > 1e-4);
      if (uneven !== undefined) throw arrays.error(names[1], uneven, `and its ${names[0]} do not add up to 1`);
      for (const [substance, name] of Object.entries(SATURATIONS) as [Substance, string][]) {
        const stray = pair.includes(substance)
          ? undefined
          : cells.find((cell) => (given[substance]?.[cell] ?? 0) > 1e-9);
        if (stray !== undefined) throw arrays.error(name, stray, `is not 0, but the phases are ${pair.join(" and ")}`);
      }
      // PRESSURE is that of oil, or else of gas.
      const initialPressure = initialSaturation.map(
        (s, cell) => size * pressures[cells[cell]] - (pair[0] === "water" ? capillaryIn(setting, cell, s) : 0),
      );
      return { initialSaturation, initialPressure };
    },
  };
}

/** A contact's depth, in m, and the capillary pressure there, in Pa. */
interface Contact {
  readonly depth: number;
  readonly pc: number;
}

/** Saturations are those at the cells' centres, which is the state in which the scheme itself rests. */
function equilibrium(deck: Deck, records: DeckRecord[], regionOf: Uint16Array, grid: Grid, satnum: Uint16Array): Start {
  const { length, pressure } = deck.units;
  const regions = records.map((record) => {
    const contact = (item: number, name: string): Contact => ({
      depth: length.size * record.number(item, `the depth of the ${name} contact`, 0),
      pc: pressure.size * record.number(item + 1, `pc at the ${name} contact`, 0),
    });
    return {
      datum: length.size * record.number(1, "the datum depth", 0),
      pressure: pressure.size * record.number(2, "the pressure at the datum"),
      water: contact(3, "water"),
      gas: contact(5, "gas-oil"),
    };
  });
  const depthOf = (cell: number): number => -grid.mesh.cellCentroid[3 * cell + 2];
  return {
    pressure: regions[regionOf[0]].pressure,
    holds(substance) {
      const waterClings = [...new Set(satnum)].some((region) => {
        const connate = connateWater(deck, region);
        return connate && (connate.saturation > 0 || connate.pc > 0);
      });
      const zone = (cell: number): Substance => {
        const { water, gas } = regions[regionOf[cell]];
        return depthOf(cell) >= water.depth ? "water" : depthOf(cell) < gas.depth ? "gas" : "oil";
      };
      return (substance === "water" && waterClings) || regionOf.some((_, cell) => zone(cell) === substance);
    },
    state(pair, setting) {
      const { fluids, gravity, rocks, rockOf, tables, capillaryScale } = setting;
      const g = -gravity[2];
      const initialSaturation = new Float64Array(regionOf.length);
      const initialPressure = new Float64Array(regionOf.length);
      for (let cell = 0; cell < regionOf.length; cell++) {
        const region = regions[regionOf[cell]];
        const contact = pair[0] === "water" ? region.water : region.gas;
        const pcAt = (depth: number): number => contact.pc + densityContrast(fluids) * g * (contact.depth - depth);
        // The datum's pressure is that of the phase in whose zone it lies, and at a contact that of oil.
        const datumInWetting = pair[0] === "oil" ? region.datum >= contact.depth : region.datum > contact.depth;
        const depth = depthOf(cell);
        const wetting =
          region.pressure -
          (datumInWetting ? 0 : pcAt(region.datum)) +
          fluids.wetting.density * g * (depth - region.datum);

        const { table } = rocks[rockOf[cell]];
        const { connate, greatest } = tables[rockOf[cell]];
        // With no difference in weight, only the contact can tell the phases where to be.
        const drive = pcAt(depth) === contact.pc && depth < contact.depth ? Number.MIN_VALUE : 0;
        const found = saturationAtCapillary(table, pcAt(depth) / capillaryScale[cell] + drive);
        const s = (initialSaturation[cell] = Math.max(connate, Math.min(greatest, found)));
        // Above the transition zone the wetting phase is stranded, and its pressure follows the other's.
        initialPressure[cell] = wetting + Math.max(0, pcAt(depth) - capillaryIn(setting, cell, s));
      }
      return { initialSaturation, initialPressure };
    },
  };
}
