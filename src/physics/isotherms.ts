// CO2 and brine at one temperature, as tables against pressure.
import { batzleWangViscosity, brineDensity, brineViscosity } from "./brine.ts";
import { co2Density, co2Pressure, co2Saturation, co2Viscosity } from "./co2.ts";

/** In Pa, kg/m³ and Pa·s. The pressures rise. */
export type Isotherm = Readonly<Record<"pressure" | "density" | "viscosity", number[]>>;

/** In Pa. Water's correlation ends at the highest. */
const [LOWEST, HIGHEST] = [1e3, 1e8];

const BRINE_INTERVALS = 100;

/** An interval is halved while it spans more than this in kg/m³, or a line across it misses by more than this share. */
const [WIDEST, TOLERANCE] = [25, 2e-4];

/** A table cannot jump, so CO2 condenses over this share of its vapour pressure, on either side of that. */
const CONDENSATION = 0.005;

export const VISCOSITY_MODELS = ["iapws", "batzle-wang"] as const;

export type ViscosityModel = (typeof VISCOSITY_MODELS)[number];

export function brineIsotherm(temperature: number, salinity: number, model: ViscosityModel): Isotherm {
  const pressure = Array.from({ length: BRINE_INTERVALS + 1 }, (_, row) => (HIGHEST * row) / BRINE_INTERVALS);
  const viscosityAt = (own: number): number =>
    model === "iapws" ? brineViscosity(own, temperature, salinity) : batzleWangViscosity(temperature, salinity);
  return {
    pressure,
    density: pressure.map((own) => brineDensity(own, temperature, salinity)),
    viscosity: pressure.map(viscosityAt),
  };
}

type Row = readonly [pressure: number, density: number];

/** The rows are chosen by density, in which the equation of state is explicit. */
export function co2Isotherm(temperature: number): Isotherm {
  const between = (low: Row, high: Row): Row[] => {
    const span = high[1] - low[1];
    const density = low[1] + span / 2;
    const middle: Row = [co2Pressure(density, temperature), density];
    const miss = span * Math.abs((middle[0] - low[0]) / (high[0] - low[0]) - 0.5);
    if (span <= WIDEST && miss <= TOLERANCE * density) return [middle];
    return [...between(low, middle), middle, ...between(middle, high)];
  };
  const branch = (from: number, to: number): Row[] => {
    const [low, high] = [from, to].map((pressure): Row => [pressure, co2Density(pressure, temperature)]);
    return [low, ...between(low, high), high];
  };
  const boiling = co2Saturation(temperature)?.pressure;
  const rows = boiling
    ? [...branch(LOWEST, (1 - CONDENSATION) * boiling), ...branch((1 + CONDENSATION) * boiling, HIGHEST)]
    : branch(LOWEST, HIGHEST);
  return {
    pressure: rows.map(([pressure]) => pressure),
    density: rows.map(([, density]) => density),
    viscosity: rows.map(([, density]) => co2Viscosity(density, temperature)),
  };
}
