// Densities, viscosities and volume factors, frozen at their reference pressures.
import type { DeckRecord } from "../../formats/deck/record.ts";
import { type DeckPhase, type Substance, surfaceUnit } from "../../model/deck-facts.ts";
import { linearCurve } from "../../physics/curves.ts";
import type { Fluid } from "../../physics/rock-table.ts";
import type { CellArrays } from "./arrays.ts";
import { type Deck, keywordError } from "./deck.ts";
import { regionsOf } from "./regions.ts";
import { readColumns } from "./table.ts";
import { CENTIPOISE } from "./units.ts";

/** What is known of a compressibility that the model leaves out. */
export interface Compressible {
  /** 1/Pa */
  readonly compressibility: number;
  /** The pressure at which its properties were taken, in Pa. */
  readonly reference: number;
}

export interface DeckFluid extends Fluid, DeckPhase, Compressible {}

type Pvt = Omit<DeckFluid, "density" | "substance">;

const KEYWORDS = { water: ["PVTW"], oil: ["PVCDO", "PVDO"], gas: ["PVDG"] } as const;

/** In kg/m³: water and air at the surface. */
const [WATER, AIR] = [999.014, 1.22];

/** The PVT region of the active cells, from 0. */
export function pvtRegion(deck: Deck, arrays: CellArrays, cells: Int32Array): number {
  const regions = regionsOf(deck, arrays, "PVTNUM", cells);
  const tablesOf = (region: number): string =>
    deck
      .all("DENSITY", "GRAVITY", ...Object.values(KEYWORDS).flat())
      .map((keyword) => deck.tables(keyword, "PVTNUM")[region].items.join())
      .join("/");
  const other = [...new Set(regions)].find((region) => tablesOf(region) !== tablesOf(regions[0]));
  if (other === undefined) return regions[0];
  const fault = `gives it other fluids than those of region ${regions[0] + 1}, and only one set of fluids is supported`;
  throw arrays.error("PVTNUM", cells[regions.indexOf(other)], fault);
}

/** A table has no reference pressure of its own, so it is read at `initialPressure`, in Pa. */
export function readFluid(deck: Deck, substance: Substance, region: number, initialPressure: number): DeckFluid {
  const [keyword, rival] = KEYWORDS[substance].flatMap((name) => deck.find(name) ?? []);
  if (!keyword)
    throw deck.missing("PROPS", `${substance} needs ${KEYWORDS[substance].join(" or ")} in the PROPS section`);
  if (rival) throw keywordError(rival, `${keyword.name} describes ${substance} too; keep one`);
  const record = deck.tables(keyword, "PVTNUM")[region];
  const { units } = deck;
  const own = keyword.name.startsWith("PVD")
    ? fromTable(record, initialPressure / units.pressure.size)
    : fromConstants(record, substance === "water");
  const volumeFactor = (own.volumeFactor * units.reservoir.size) / surfaceUnit(units, substance).size;
  return {
    substance,
    volumeFactor,
    density: surfaceDensity(deck, substance, region) / volumeFactor,
    viscosity: own.viscosity * CENTIPOISE,
    compressibility: own.compressibility / units.pressure.size,
    reference: own.reference * units.pressure.size,
  };
}

export function readRockCompressibility(deck: Deck, region: number): Compressible {
  const { size } = deck.units.pressure;
  const records = deck.find("ROCK")?.records.filter(({ items }) => items.length > 0) ?? [];
  const record = records.at(Math.min(region, records.length - 1));
  return {
    reference: size * (record?.number(1, "the reference pressure", 1e5 / size) ?? 0),
    compressibility: (record?.number(2, "the compressibility", 0) ?? 0) / size,
  };
}

function fromConstants(record: DeckRecord, isWater: boolean): Pvt {
  record.number(5, "the viscosibility", 0);
  return {
    reference: record.number(1, "the reference pressure"),
    volumeFactor: record.positive(2, "the volume factor", isWater ? 1 : undefined),
    compressibility: record.number(3, "the compressibility", 0),
    viscosity: record.positive(4, "the viscosity", isWater ? 0.5 : undefined),
  };
}

/** 1/B and 1/(B·μ) are linear between rows, and continue so beyond them. */
function fromTable(record: DeckRecord, reference: number): Pvt {
  const [pressures, factors, viscosities] = readColumns(record, ["pressure", "volume factor", "viscosity"]);
  pressures.forEach((_, row) => {
    if (factors[row] > 0 && viscosities[row] > 0) return;
    throw record.error("volume factors and viscosities must be positive", 3 * row + 1);
  });
  const last = pressures.length - 1;
  const low = Math.max(
    0,
    Math.min(
      last - 1,
      pressures.findLastIndex((pressure) => pressure <= reference),
    ),
  );
  const high = Math.min(last, low + 1);
  const slope = (values: number[]): number => (values[high] - values[low]) / (pressures[high] - pressures[low] || 1);
  const at = (values: number[]): number => {
    const continued = values[low] + slope(values) * (reference - pressures[low]);
    return continued > 0 ? continued : linearCurve(pressures, values)(reference);
  };
  const shrinkage = factors.map((factor) => 1 / factor);
  return {
    reference,
    volumeFactor: 1 / at(shrinkage),
    viscosity: at(shrinkage) / at(shrinkage.map((b, row) => b / viscosities[row])),
    compressibility: slope(shrinkage) / at(shrinkage),
  };
}

function surfaceDensity(deck: Deck, substance: Substance, region: number): number {
  const keyword = deck.all("DENSITY", "GRAVITY").at(-1);
  if (!keyword) throw deck.missing("PROPS", "DENSITY is missing from the PROPS section");
  const record = deck.tables(keyword, "PVTNUM")[region];
  const index = ["oil", "water", "gas"].indexOf(substance);
  if (keyword.name === "DENSITY") {
    const { density } = deck.units;
    return density * record.positive(index + 1, `the density of ${substance}`, [600, WATER, 1][index] / density);
  }
  const gravity = record.positive(index + 1, `the gravity of ${substance}`, [45.5, 1, 0.7773][index]);
  return [(WATER * 141.5) / (gravity + 131.5), WATER * gravity, AIR * gravity][index];
}
