// CO2STORE: the gas is CO2, and the water or the oil is brine. Each temperature has its own pair of tables.
// The correlations are those of OPM Flow, so that a deck means the same to both.
import type { Keyword } from "../../formats/deck/reader.ts";
import type { DeckRecord } from "../../formats/deck/record.ts";
import {
  batzleWangViscosity,
  brineDensity,
  MOLAR_MASS,
  salinityOfMolality,
  ZERO_CELSIUS,
} from "../../physics/brine.ts";
import { co2Density } from "../../physics/co2.ts";
import { linearCurve } from "../../physics/curves.ts";
import { brineIsotherm, co2Isotherm } from "../../physics/isotherms.ts";
import { SALINITY, TEMPERATURE } from "../ranges.ts";
import { fromFahrenheit } from "../units.ts";
import type { CellArrays } from "./arrays.ts";
import { type Deck, keywordError } from "./deck.ts";
import type { PvtRegions } from "./fluids.ts";
import type { Grid } from "./grid/grid.ts";
import { isothermPvt } from "./pvt.ts";
import { distinctTables, regionsOf } from "./regions.ts";
import { readColumns } from "./table.ts";
import { ATMOSPHERE } from "./units.ts";

/** 60 °F, in K. */
const STANDARD_TEMPERATURE = 288.71;

/** Temperatures are rounded to this, in K, so that a field of them needs a few hundred tables at most. */
const RESOLUTION = 0.1;

export function readCo2Store(deck: Deck, arrays: CellArrays, grid: Grid): PvtRegions {
  const salinity = readSalinity(deck);
  const standard = deck.record("STCOND");
  const temperature = standard?.has(1) ? readTemperature(deck, standard, 1) : STANDARD_TEMPERATURE;
  const pressure = standard?.has(2) ? deck.units.pressure.size * standard.positive(2, "the pressure") : ATMOSPHERE;
  const [brine, co2] = [brineDensity(pressure, temperature, salinity), co2Density(pressure, temperature)];
  const temperatureOf = cellTemperatures(deck, arrays, grid);
  return distinctTables(
    Uint16Array.from(grid.cells, (_, cell) => Math.round((temperatureOf(cell) - ZERO_CELSIUS) / RESOLUTION)),
    (level) => {
      const own = ZERO_CELSIUS + level * RESOLUTION;
      return {
        wetting: isothermPvt(brineIsotherm(own, salinity, "batzle-wang"), brine, String(level)),
        nonwetting: isothermPvt(co2Isotherm(own), co2, String(level)),
      };
    },
    ({ wetting }) => wetting.signature,
  );
}

/** In Pa·s, at the temperature in an item of a record. */
export function readBrineViscosity(deck: Deck, record: DeckRecord, item: number): number {
  return batzleWangViscosity(readTemperature(deck, record, item), readSalinity(deck));
}

/** SALINITY is a molality, and SALTMF a mole fraction. */
function readSalinity(deck: Deck): number {
  const [molal, molar] = [deck.record("SALINITY"), deck.record("SALTMF")];
  if (molal && molar) throw molar.error("SALINITY gives the salt too; keep one");
  const record = molal ?? molar;
  if (!record) return 0;
  const given = record.notNegative(1, molal ? "the molality" : "the mole fraction", 0);
  const salinity = salinityOfMolality(molal ? given : given / ((1 - given) * MOLAR_MASS.water));
  if (SALINITY.holds(salinity)) return salinity;
  throw record.error(`the salinity ${SALINITY.words}, not ${given} ${molal ? "mol/kg" : "mol/mol"}`);
}

function inKelvin({ units }: Deck, degrees: number): number {
  return units.length.name === "FT" ? fromFahrenheit(degrees) : ZERO_CELSIUS + degrees;
}

function readTemperature(
  deck: Deck,
  record: DeckRecord,
  item: number,
  given = record.number(item, "the temperature"),
): number {
  if (TEMPERATURE.holds(inKelvin(deck, given))) return inKelvin(deck, given);
  throw record.error(`the temperature ${TEMPERATURE.words}, not ${given}`, item);
}

/** In K, by active cell. TEMPI overrules a table by depth, and that overrules a constant. */
function cellTemperatures(deck: Deck, arrays: CellArrays, grid: Grid): (cell: number) => number {
  const { cells } = grid;
  const listed = arrays.find("TEMPI");
  const isListed = (cell: number): boolean => !Number.isNaN(listed?.[cell] ?? NaN);
  const table = deck.all("RTEMPVD", "TEMPVD").at(-1);
  const constant = deck.all("RTEMP", "RTEMPA").at(-1)?.records[0];
  const range = { ...TEMPERATURE, holds: (degrees: number) => TEMPERATURE.holds(inKelvin(deck, degrees)) };
  arrays.checked("TEMPI", range, table || constant ? cells.filter(isListed) : cells);
  if (!listed && !table && !constant) {
    const message = "CO2STORE: there is no RTEMP, RTEMPVD or TEMPI, so the reservoir is at 15.6 °C (60 °F).";
    deck.warn(message, deck.find("CO2STORE")?.place);
  }
  const uniform = constant?.has(1) ? readTemperature(deck, constant, 1) : STANDARD_TEMPERATURE;
  const byDepth = table && temperaturesByDepth(deck, table, arrays, grid);
  return (cell) =>
    listed && isListed(cells[cell]) ? inKelvin(deck, listed[cells[cell]]) : (byDepth?.(cell) ?? uniform);
}

/** Linear between the rows of each EQLNUM region's table, and constant beyond them. */
function temperaturesByDepth(deck: Deck, table: Keyword, arrays: CellArrays, grid: Grid): (cell: number) => number {
  const regionOf = regionsOf(deck, arrays, "EQLNUM", grid.cells);
  const profiles = deck.tables(table, "EQLNUM").map((record) => {
    const [depths, values] = readColumns(record, ["depth", "temperature"]);
    return linearCurve(
      depths,
      values.map((value, row) => readTemperature(deck, record, 2 * row + 2, value)),
    );
  });
  return (cell) => profiles[regionOf[cell]](-grid.mesh.cellCentroid[3 * cell + 2] / deck.units.length.size);
}

export function requireOneTemperature(deck: Deck, { tableOf }: PvtRegions): void {
  const keyword = deck.find("CO2STORE");
  if (keyword && tableOf)
    throw keywordError(keyword, "a run without compressibility has one set of fluids, so it needs one temperature");
}
