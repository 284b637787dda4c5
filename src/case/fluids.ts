import { figure } from "../diagnostics/wording.ts";
import { brineIsotherm, co2Isotherm, type Isotherm } from "../physics/isotherms.ts";
import {
  constantCurve,
  ExponentialCurve,
  type FluidCurves,
  type PressureCurve,
  TabulatedCurve,
} from "../physics/pressure-curves.ts";
import type { Fluid } from "../physics/rock-table.ts";
import { readColumns } from "./columns.ts";
import type { Cursor } from "./origin.ts";
import { FLUID_COLUMNS, type FluidInput } from "./schema/fluid.ts";

/** A fluid at its reference state, and how it departs from that. */
export interface FluidLaw {
  readonly reference: Fluid;
  readonly curves: FluidCurves;
}

export function incompressibleCurves({ density }: Fluid): FluidCurves {
  return { shrinkage: constantCurve(), mobility: constantCurve(), density };
}

/** The fluid's law for any reference pressure, in Pa. `partner` is the other fluid. */
export async function readFluid(
  given: FluidInput,
  partner: FluidInput,
  cursor: Cursor,
): Promise<(referencePressure: number) => FluidLaw> {
  const { density, viscosity, compressibility, table } = given;
  if (given.substance) {
    const rows = substanceRows(given, partner, cursor);
    return (referencePressure) => tabulatedFluid(rows, referencePressure);
  }
  const idle = (["temperature", "salinity", "viscosityModel"] as const).find((key) => given[key] !== undefined);
  if (idle) throw cursor.at(idle).error("it has no meaning without substance");
  if (table) {
    const other = (["density", "viscosity", "compressibility"] as const).find((key) => given[key] !== undefined);
    if (other) throw cursor.at(other).error(`the table already gives this; remove ${other} or table`);
    const rows = await readColumns(table, FLUID_COLUMNS, cursor.at("table"));
    return (referencePressure) => tabulatedFluid(rows, referencePressure);
  }
  if (density === undefined || viscosity === undefined) {
    throw cursor
      .at(density === undefined ? "density" : "viscosity")
      .error("this key is required, unless a table or a substance gives it");
  }
  if (given.referencePressure !== undefined && compressibility === undefined) {
    throw cursor.at("referencePressure").error("it has no meaning without compressibility or table");
  }
  return (referencePressure) => {
    const shrinkage = new ExponentialCurve(1, compressibility ?? 0, referencePressure);
    return { reference: { density, viscosity }, curves: { shrinkage, mobility: shrinkage, density } };
  };
}

function substanceRows(given: FluidInput, partner: FluidInput, cursor: Cursor): Isotherm {
  const { substance, salinity, viscosityModel, temperature = partner.temperature } = given;
  const other = (["density", "viscosity", "compressibility", "table"] as const).find((key) => given[key] !== undefined);
  if (other) throw cursor.at(other).error(`the substance already gives this; remove ${other} or substance`);
  if (temperature === undefined)
    throw cursor.at("substance").error("it needs a temperature, as in temperature: 55 degC");
  if (Math.abs(temperature - (partner.temperature ?? temperature)) > 1e-6)
    throw cursor.at("temperature").error("the other fluid has another, and there is no support for heat");
  if ((substance === "brine") !== (salinity !== undefined))
    throw cursor
      .at("salinity")
      .error(substance === "brine" ? "brine needs it, as in salinity: 3.5 %" : "only brine has one");
  if (substance !== "co2") return brineIsotherm(temperature, salinity ?? 0, viscosityModel ?? "iapws");
  if (viscosityModel) throw cursor.at("viscosityModel").error("only water and brine have a choice");
  return co2Isotherm(temperature);
}

/** The settings that give water and brine the viscosity that was once their default, where the case leaves it open. */
export function earlierViscositySettings(fluids: Readonly<Record<string, FluidInput>>): string[] {
  return Object.entries(fluids)
    .filter(([, { substance, viscosityModel }]) => substance && substance !== "co2" && !viscosityModel)
    .map(([phase]) => `fluids.${phase}.viscosityModel=batzle-wang`);
}

/** b = ρ/ρ_ref and k = b·μ_ref/μ. ρ and ρ/μ are linear between rows, so both are 1 at the reference pressure. */
function tabulatedFluid(rows: Isotherm, referencePressure: number): FluidLaw {
  const normalized = (values: number[]): [number, PressureCurve] => {
    const reference = new TabulatedCurve(rows.pressure, values).at(referencePressure);
    return [
      reference,
      new TabulatedCurve(
        rows.pressure,
        values.map((value) => value / reference),
      ),
    ];
  };
  const [density, shrinkage] = normalized(rows.density);
  const [densityPerViscosity, mobility] = normalized(rows.density.map((own, row) => own / rows.viscosity[row]));
  return { reference: { density, viscosity: density / densityPerViscosity }, curves: { shrinkage, mobility, density } };
}

/** Refuses a pressure, named by `what`, that a curve's table does not reach. */
export function requireCovered({ range }: PressureCurve, pressure: number, what: string, cursor: Cursor): void {
  // A mean may pass the row that it lies on by rounding.
  if (!range || (pressure >= range[0] * (1 - 1e-12) && pressure <= range[1] * (1 + 1e-12))) return;
  throw cursor.error(
    `it covers ${figure(range[0], 6)} to ${figure(range[1], 6)} Pa, and ${what} is ${figure(pressure, 6)} Pa. ` +
      "Pressures are absolute, and those without a unit are in Pa.",
  );
}
