import { expect, test } from "vitest";
import { parseSalinity, parseTemperature } from "../../src/case/units.ts";
import { buildModel } from "../../src/index.ts";
import { batzleWangViscosity, brineDensity, brineViscosity } from "../../src/physics/brine.ts";
import { co2Density } from "../../src/physics/co2.ts";
import { near } from "../support/decks.ts";
import { run, SAND } from "../support/runs.ts";

const tank = (wetting, nonwetting = { substance: "co2" }, more = {}) =>
  buildModel({
    mesh: { box: { size: [4], cells: [1] } },
    fluids: { wetting, nonwetting },
    rocks: { sand: SAND },
    initial: { saturation: 0 },
    initialPressure: "40 bar",
    time: { end: 1000 },
    ...more,
  });

test("temperatures and salinities are read as people write them", () => {
  for (const text of [
    "50 degC",
    "50°C",
    "50 ℃",
    "50 ºC",
    "50 C",
    "50 deg C",
    "122 degF",
    "122 °F",
    "323.15 K",
    "323.15",
  ])
    expect(parseTemperature(text), text).toBeCloseTo(323.15, 10);
  for (const text of ["0.035", "3.5 %", "3.5 wt%", "35 g/kg", "35000 ppm", "35000 mg/kg", "0.6206 mol/kg"])
    expect(parseSalinity(text), text).toBeCloseTo(0.035, 5);
});

test.each([20, 31, 55])(
  "a tank of CO2 at %d °C fills along its isotherm, from gas to a dense fluid",
  async (celsius) => {
    const [first, last] = [40e5, 150e5].map((pressure) => co2Density(pressure, 273.15 + celsius));
    const sources = { feed: { rate: `${(last - first) / 1000} kg/s`, fraction: 0 } };
    const model = await tank({ substance: "brine", temperature: `${celsius} degC`, salinity: "10 %" }, undefined, {
      sources,
    });
    expect(model.fluids.wetting.density).toEqual(near(brineDensity(40e5, 273.15 + celsius, 0.1), 1e-6));
    expect((await run(model)).last.pressure[0]).toEqual(near(150e5, 0.002));
  },
);

test("brine has the accurate viscosity, unless that of decks is asked for", async () => {
  const brine = { substance: "brine", temperature: 373, salinity: 0.1 };
  const viscosityOf = async (fluid) => (await tank(fluid)).fluids.wetting.viscosity;
  expect(await viscosityOf(brine)).toEqual(near(brineViscosity(40e5, 373, 0.1)));
  expect(await viscosityOf({ ...brine, viscosityModel: "batzle-wang" })).toEqual(near(batzleWangViscosity(373, 0.1)));
});

const WATER = { substance: "water", temperature: "50 degC" };

test.each([
  [[{ substance: "water" }], /wetting.substance: it needs a temperature/],
  [[{ ...WATER, temperature: 50 }], /not 50. A bare number is in K/],
  [[{ ...WATER, substance: "brine" }], /salinity: brine needs it/],
  [[{ ...WATER, substance: "brine", salinity: "35 g/L" }], /"g\/L" is not a unit of salinity/],
  [[{ ...WATER, salinity: 0.1 }], /only brine/],
  [[WATER, { substance: "co2", viscosityModel: "iapws" }], /only water and brine/],
  [[{ ...WATER, density: 1000 }], /remove density or substance/],
  [[{ density: 1000, viscosity: 1e-3, temperature: 300 }], /no meaning without substance/],
  [[WATER, { substance: "co2", temperature: "60 degC" }], /no support for heat/],
  [[WATER, undefined, { initialPressure: null }], /substance: it needs the top-level key initialPressure/],
  [[WATER, undefined, { initialPressure: 200 }], /nonwetting.substance: it covers/],
])("%j is refused", (args, cause) => expect(tank(...args)).rejects.toThrow(cause));
