import fc from "fast-check";
import { expect, test } from "vitest";
import {
  batzleWangViscosity,
  brineDensity,
  brineViscosity,
  salinityOfMolality,
  waterViscosity,
} from "../../src/physics/brine.ts";
import { co2Density, co2Pressure, co2Saturation, co2Viscosity } from "../../src/physics/co2.ts";
import { linearCurve } from "../../src/physics/curves.ts";
import { brineIsotherm, co2Isotherm } from "../../src/physics/isotherms.ts";
import { near } from "../support/decks.ts";

// K, MPa, kg/m³ and µPa·s: the check values of Fenghour, Wakeham and Vesovic (1998).
test.each([
  [220, 0.1, 2.44, 11.06],
  [300, 0.1, 1.773, 15.02],
  [800, 0.1, 0.662, 35.09],
  [220, 15, 1194.86, 269.37],
  [300, 50, 1029.27, 132.55],
  [800, 75, 407.828, 48.74],
])("CO2 at %d K and %d MPa has its published viscosity", (temperature, _, density, viscosity) => {
  expect(1e6 * co2Viscosity(density, temperature)).toBeCloseTo(viscosity, 2);
});

test.each([
  // The tables of Span and Wagner (1996).
  [280, 1, 20.199],
  [360, 1, 15.105],
  [500, 1, 10.664],
  [500, 10, 113.07],
  // The same equation in CoolProp 8.0: near the critical point, and on both sides of the vapour pressure.
  [305, 7.5, 389.848],
  [310, 8, 327.712],
  [310, 10, 685.773],
  [330, 20, 743.302],
  [290, 5, 148.413],
  [290, 6, 820.765],
])("CO2 at %d K and %d MPa has a density of %d", (temperature, pressure, density) => {
  expect(co2Density(1e6 * pressure, temperature)).toEqual(near(density, 5e-5));
});

test("CO2 has its critical pressure, and the saturation line that Duschek et al. (1990) measured", () => {
  expect(co2Pressure(467.6, 304.1282)).toEqual(near(7.3773e6, 1e-5));
  for (const [temperature, pressure, liquid, vapour] of [
    [245, 1.51887e6, 1067.89, 39.5048],
    [303.8, 7.32029e6, 554.14, 382.3],
  ]) {
    const wanted = { pressure: near(pressure, 5e-4), liquid: near(liquid, 3e-3), vapour: near(vapour, 3e-3) };
    expect(co2Saturation(temperature)).toEqual(wanted);
  }
});

test("water has the volumes of IAPWS-IF97's Table 5, and its viscosity at 20 °C", () => {
  expect(1 / brineDensity(3e6, 300, 0)).toEqual(near(0.100215168e-2, 1e-4));
  expect(1 / brineDensity(80e6, 300, 0)).toEqual(near(0.971180894e-3, 1e-4));
  expect(1 / brineDensity(3e6, 500, 0)).toEqual(near(0.1202418e-2, 2e-3));
  expect(brineViscosity(101325, 293.15, 0)).toEqual(near(1.0016e-3, 3e-4));
});

// K, kg/m³ and µPa·s: Table 4 of IAPWS R12-08.
test.each([
  [298.15, 998, 889.7351],
  [298.15, 1200, 1437.649467],
  [373.15, 1000, 307.883622],
  [433.15, 1, 14.538324],
  [433.15, 1000, 217.685358],
  [873.15, 600, 77.430195],
])("water at %d K and %d kg/m³ has its published viscosity", (temperature, density, viscosity) => {
  expect(1e6 * waterViscosity(density, temperature)).toBeCloseTo(viscosity, 6);
});

// kg/m³ and mPa·s at 20 °C: CRC Handbook of Chemistry and Physics, 102nd edition, Concentrative Properties.
test.each([
  [0.035, 1023.2, 1.06],
  [0.1, 1070.7, 1.193],
  [0.15, 1108.5, 1.352],
  [0.2, 1147.8, 1.557],
  [0.26, 1197.2, 1.99],
])("brine with a salinity of %d has its measured density and viscosity", (salinity, density, viscosity) => {
  expect(brineDensity(101325, 293.15, salinity)).toEqual(near(density, 0.002));
  expect(1e3 * brineViscosity(101325, 293.15, salinity)).toEqual(near(viscosity, 0.017));
});

// °C, MPa, mol/kg and µPa·s, computed from the equations that Kestin, Khalifa and Correia (1981) fitted to their
// measurements. The last is the worst point of their range.
test.each([
  [75, 20, 0, 383.4],
  [50, 10, 1, 609],
  [100, 30, 3, 411],
  [150, 35, 4.5, 321.2],
])("brine at %d °C, %d MPa and %d mol/kg has Kestin's viscosity", (celsius, pressure, molality, viscosity) => {
  const own = brineViscosity(1e6 * pressure, 273.15 + celsius, salinityOfMolality(molality));
  expect(1e6 * own).toEqual(near(viscosity, 0.021));
});

// Densities of Pitzer et al. (1984), and viscosities of Phillips et al. (1980).
test.each([
  [323.15, 20, 0.1047, 1068.52, 679.8e-6],
  [473.15, 20, 0.1047, 959.27, 180e-6],
  [473.15, 40, 0.2261, 1065.58, 263.1e-6],
])(
  "brine at %d K, %d MPa and a salinity of %d is near its table",
  (temperature, pressure, salt, density, viscosity) => {
    expect(brineDensity(1e6 * pressure, temperature, salt)).toEqual(near(density, 0.011));
    expect(brineViscosity(1e6 * pressure, temperature, salt)).toEqual(near(viscosity, 0.018));
    expect(batzleWangViscosity(temperature, salt)).toEqual(near(viscosity, 0.2));
  },
);

test("the brine of decks has the viscosity that OPM Flow 2022.10 gives as BOVIS", () => {
  expect(batzleWangViscosity(338.15, salinityOfMolality(0.8))).toEqual(near(0.540508e-3, 0.0011));
});

test("every table rises, and follows its correlation to 1e-4 but where CO2 condenses", () => {
  const within = (min, max) => fc.double({ min, max, noNaN: true });
  const temperatures = fc.oneof(
    within(273.15, 523.15),
    fc.integer({ min: 3030, max: 3060 }).map((n) => n / 10),
  );
  const pressures = fc.integer({ min: 1, max: 1000 }).map((bar) => 1e5 * bar);
  const property = fc.property(temperatures, fc.array(pressures), within(0, 0.3), (temperature, samples, salinity) => {
    const [co2, brine] = [co2Isotherm(temperature), brineIsotherm(temperature, salinity, "iapws")];
    for (const column of [co2.pressure, co2.density, brine.density])
      expect(column.some((value, row) => value <= column[row - 1])).toBe(false);
    const boiling = co2Saturation(temperature)?.pressure ?? Infinity;
    for (const p of [...samples, 7.2e6, 7.5e6].filter((own) => Math.abs(own / boiling - 1) > 0.005)) {
      expect(linearCurve(co2.pressure, co2.density)(p)).toEqual(near(co2Density(p, temperature), 1e-4));
      expect(linearCurve(brine.pressure, brine.density)(p)).toEqual(near(brineDensity(p, temperature, salinity), 1e-4));
      const viscosity = linearCurve(brine.pressure, brine.viscosity)(p);
      expect(viscosity).toEqual(near(brineViscosity(p, temperature, salinity), 1e-4));
    }
  });
  fc.assert(property, { seed: 1, numRuns: 30 });
});
