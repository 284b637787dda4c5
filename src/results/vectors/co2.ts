// The vectors of CO2STORE, which count CO2 by its mass or in moles, as OPM Flow defines them.
import type { Unit, VectorRequest } from "../../model/deck-facts.ts";
import { regionKeyword } from "../../model/summary-keywords.ts";
import { CO2_MOLAR_MASS } from "../../physics/co2.ts";
import type { RegionReading } from "../../stepping/readings.ts";
import type { Trapping } from "../../stepping/trapping.ts";
import { regionReadings } from "./regions.ts";
import type { Column, DeckRun } from "./run.ts";

/** In m³ at the reference state. */
type Amount = (reading: RegionReading) => number;

const all: Amount = ({ inPlace }) => inPlace.nonwetting;
const dissolved: Amount = () => 0;

function held(definition: keyof Trapping): Amount {
  return ({ trapping }) => trapping?.[definition] ?? NaN;
}

function free(definition: keyof Trapping): Amount {
  return (reading) => all(reading) - held(definition)(reading);
}

const MASSES: Readonly<Record<string, Amount>> = {
  GMIP: all,
  GMGP: all,
  GMDS: dissolved,
  GMTR: held("residual"),
  GMMO: free("residual"),
  GMST: held("stranded"),
  GMUS: free("stranded"),
  GKTR: held("immobile"),
  GKMO: free("immobile"),
};

const MOLES: Readonly<Record<string, Amount>> = {
  WCD: dissolved,
  GCDI: held("imbibed"),
  GCDM: free("imbibed"),
  GKDI: held("immobile"),
  GKDM: free("immobile"),
};

/** The deck's unit of mass. Its size is the volume of that much CO2 at the reference state. */
function massUnit({ deck: { units }, model }: DeckRun): Unit {
  const kilograms = units.density * units.length.size ** 3;
  return { name: { FT: "LB", CM: "G" }[units.length.name] ?? "KG", size: kilograms / model.fluids.nonwetting.density };
}

/** Likewise the kilogram-mole, the pound-mole or the gram-mole. */
function molarUnit(run: DeckRun): Unit {
  const { name, size } = massUnit(run);
  return { name: `${name}-M`, size: size * 1000 * CO2_MOLAR_MASS };
}

export function co2Column(run: DeckRun, { keyword, number = 1, regions = "" }: VectorRequest): Column {
  const quantity = regionKeyword(keyword).base.slice(1);
  const [amount, unit] = quantity in MOLES ? [MOLES[quantity], molarUnit(run)] : [MASSES[quantity], massUnit(run)];
  const readings = regionReadings(run, regions, number);
  return run.column(unit, (_, n) => amount(readings[n]));
}

/** From a rate or a total of gas at the surface. */
export function co2MassColumn(run: DeckRun, { unit, values }: Column): Column {
  const { name, size } = massUnit(run);
  const factor = 1 / (run.weights("G").nonwetting * size);
  return { unit: unit.replace(run.unitOf("G").name, name), values: values.map((value) => factor * value) };
}
