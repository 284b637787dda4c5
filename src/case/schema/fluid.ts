import type { z } from "zod";
import { VISCOSITY_MODELS } from "../../physics/isotherms.ts";
import { type Range, SALINITY, TEMPERATURE } from "../ranges.ts";
import { parseSalinity, parseTemperature, QuantityError } from "../units.ts";
import { choice, keys, measured, name, NOT_NEGATIVE, POSITIVE, quantity, table } from "./values.ts";

/** Fluids and rocks share these. */
export const compressibilityKeys = {
  compressibility: quantity("compressibility", NOT_NEGATIVE)
    .optional()
    .describe("Per unit of pressure, as in 4.5e-5 1/bar."),
  referencePressure: quantity("pressure")
    .optional()
    .describe("Where the values given hold. Default: the mean initial pressure."),
};

export const FLUID_COLUMNS = {
  pressure: { kind: "pressure", range: NOT_NEGATIVE, headings: ["p"] },
  density: { kind: "density", range: POSITIVE, headings: ["rho"], neverFalls: true },
  viscosity: { kind: "viscosity", range: POSITIVE, headings: ["mu"] },
} as const;

/** `bare` says what a number without a unit is. */
function condition(
  kind: string,
  parse: (text: string) => number,
  range: Range,
  bare: string,
): z.ZodType<number, number | string> {
  return measured(kind, (given) => {
    const value = parse(String(given));
    if (range.holds(value)) return value;
    throw new QuantityError(`${range.words}, not ${given}. A bare number is ${bare}.`);
  });
}

export const fluidSchema = keys({
  name: name.optional().describe("What charts and pictures call it, such as brine. It changes no result."),
  density: quantity("density", POSITIVE).optional(),
  viscosity: quantity("viscosity", POSITIVE).optional(),
  ...compressibilityKeys,
  table: table(FLUID_COLUMNS)
    .optional()
    .describe("In place of density, viscosity and compressibility: both against absolute pressure."),
  substance: choice(["water", "brine", "co2"])
    .optional()
    .describe("In place of a table: one from published correlations."),
  temperature: condition("temperature", parseTemperature, TEMPERATURE, "in K")
    .optional()
    .describe("Of a substance, as in 55 degC. Default: that of the other fluid."),
  salinity: condition("salinity", parseSalinity, SALINITY, "a mass fraction")
    .optional()
    .describe("Of brine: its NaCl by mass, as in 3.5 % or 35000 ppm, or as in 0.6 mol/kg."),
  viscosityModel: choice(VISCOSITY_MODELS)
    .optional()
    .describe("Of water or brine: iapws (default), or the rougher batzle-wang of decks and OPM Flow."),
});

export type FluidInput = z.output<typeof fluidSchema>;
