import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { batzleWangViscosity, brineDensity, salinityOfMolality } from "../../../src/physics/brine.ts";
import { co2Density } from "../../../src/physics/co2.ts";
import { changedParts, modelFingerprint } from "../../../src/results/fingerprint.ts";
import { expectRefusal, loadDeck, loadText, near, runDeck } from "../../support/decks.ts";
import { fixture, largestDifference, run } from "../../support/runs.ts";

const DECK = readFileSync(fixture("decks/CO2STORE.DATA"), "utf8");

const column = (solution, more = {}) => ({
  size: [1, 1, 10],
  runspec: "GAS\nWATER\nCO2STORE",
  fluids: "SALINITY\n 1 /",
  tables: "SGWFN\n 0 0 1 0\n 0.8 1 0 0 /",
  solution: `EQUIL\n 1000 100 0 0 4* 0 /\n${solution}`,
  ...more,
});

const densityIn = ({ compressibility: { fluids, fluidsOf } }, phase, cell, pressure) => {
  const { density, shrinkage } = fluids[fluidsOf?.[cell] ?? 0][phase];
  return density * shrinkage.at(pressure);
};

test("CO2 in brine follows OPM Flow, with brine as the oil or as the water", async () => {
  const flow = JSON.parse(readFileSync(fixture("decks/CO2STORE.flow.json"), "utf8")).vectors;
  const rows = /SGOF\n([^/]*)/
    .exec(DECK)[1]
    .trim()
    .split("\n")
    .map((row) => row.trim().split(" "));
  const gas = rows.map(([sg, krg]) => `${sg} ${krg} 0`).join("\n");
  const water = rows
    .map(([sg, , krw]) => `${(1 - sg).toFixed(2)} ${krw}`)
    .reverse()
    .join("\n");
  const withWater = DECK.replaceAll("OIL", "WATER")
    .replace("FOPT", "FWPT")
    .replace("200 2200 0", "200 1900 0")
    .replace(/SGOF[^/]*/, `GSF\n${gas} /\nWSF\n${water} `);
  for (const [text, brine] of [
    [DECK, "FOPT"],
    [withWater, "FWPT"],
  ]) {
    const { reported } = await runDeck(await loadText(text));
    expect(reported(brine).at(-1)).toEqual(near(flow.FOPT.at(-1), 0.002));
    expect(largestDifference(reported("WBHP:I1"), flow["WBHP:I1"])).toBeLessThan(0.05);
  }
});

test("TEMPI overrules RTEMPVD, and that overrules RTEMP", async () => {
  const keywords = ["RTEMP\n 40 /", "RTEMPVD\n 1000 50\n 1100 70 /", "EQUALS\n TEMPI 90 1 1 1 1 1 1 /\n/"];
  for (const [count, temperatures] of [
    [1, [40, 40]],
    [2, [51, 69]],
    [3, [90, 69]],
  ]) {
    const model = await loadDeck(column(keywords.slice(0, count).join("\n")));
    expect(model.warnings).toEqual([]);
    [0, 9].forEach((cell, k) => {
      const kelvin = 273.15 + temperatures[k];
      expect(densityIn(model, "nonwetting", cell, 1e7)).toEqual(near(co2Density(1e7, kelvin), 1e-4));
      expect(densityIn(model, "wetting", cell, 1e7)).toEqual(near(brineDensity(1e7, kelvin, salinityOfMolality(1))));
    });
  }
});

test("a column with a temperature gradient starts at rest, gas cap included", async () => {
  const solution = "EQUIL\n 1070 100 1050 0 4* 0 /\nTEMPVD\n 1000 35\n 1100 135 /";
  const model = await loadDeck(column("", { solution }));
  const { initialPressure: p, initialSaturation } = model;
  expect([initialSaturation[4], initialSaturation[5]]).toEqual([0.2, 1]);
  // The density of the gas falls by up to a third from cell to cell.
  for (const cell of [0, 1, 2, 3, 5, 6, 7, 8]) {
    const [above, below] = [cell, cell + 1].map((own) =>
      densityIn(model, cell < 5 ? "nonwetting" : "wetting", own, p[own]),
    );
    expect(p[cell + 1] - p[cell]).toEqual(near((9.80665 * 10 * (above + below)) / 2, 3e-3));
  }
  expect(largestDifference((await run(model)).last.saturation, initialSaturation)).toBeLessThan(1e-6);
});

test("FIELD units are in °F, SALTMF is a mole fraction, and STCOND sets the surface", async () => {
  const fluids = "SALTMF\n 0.0177 /\nSTCOND\n 32 29.392 /";
  const model = await loadDeck(column("RTEMP\n 122 /", { runspec: "GAS\nWATER\nCO2STORE\nFIELD", fluids }));
  expect(model.fluids.wetting.viscosity).toEqual(near(batzleWangViscosity(323.15, salinityOfMolality(1)), 1e-4));
  const { density, volumeFactor } = model.deck.phases.nonwetting;
  expect(density * volumeFactor).toEqual(near(co2Density(2 * 101325, 273.15), 1e-5));
});

test("a missing temperature and unused tables are told, and the conditions enter the fingerprint", async () => {
  const { warnings } = await loadDeck(column("", { fluids: "DENSITY\n 800 1000 1 /" }));
  expect(warnings.join()).toMatch(/do not affect the answer: DENSITY.*15\.6 °C/);
  const [first, warmer] = await Promise.all(
    [70, 71].map(async (bottom) => modelFingerprint(await loadDeck(column(`RTEMPVD\n 1000 50\n 1100 ${bottom} /`)))),
  );
  expect(changedParts(first, warmer)).toContain("the compressibility of the nonwetting fluid");
});

test("an aquifer feeds brine that is the oil phase", async () => {
  const oil = { runspec: "GAS\nOIL\nCO2STORE", tables: "SGOF\n 0 0 1 0\n 0.8 1 0 0 /" };
  const aquifer = (more) =>
    `RTEMP\n 50 /\nAQUCT\n 1 1100 150 100 0.2 1e-4 100 10 360 1 1 ${more} /\nAQUANCON\n 1 1 1 1 1 10 10 K+ /\n/`;
  const [own, hot] = [await loadDeck(column(aquifer(""), oil)), await loadDeck(column(aquifer("1* 90"), oil))];
  const [slow, fast] = [323.15, 363.15].map((kelvin) => batzleWangViscosity(kelvin, salinityOfMolality(1)));
  expect(hot.sources[0].aquifer.timeScale / own.sources[0].aquifer.timeScale).toEqual(near(fast / slow, 1e-6));
  const { reported, final } = await runDeck(own);
  expect(final.injected.wetting).toBeGreaterThan(0);
  const influx = (final.injected.wetting - final.produced.wetting) / own.deck.phases.wetting.volumeFactor;
  expect(reported("AAQT:1")).toEqual([near(influx, 1e-6)]);
});

test.each([
  [{ runspec: "GAS\nOIL\nCO2STORE\nDISGAS --!" }, /DISGAS.*CO2 dissolved in brine/],
  [{ runspec: "GAS\nWATER\nCO2STORE\nDISGASW --!" }, /DISGASW.*gas in the water/],
  [{ runspec: "GAS\nWATER\nCO2STORE\nTHERMAL --!" }, /THERMAL.*heat/],
  [{ runspec: "OIL\nWATER\nCO2STORE --!" }, /its phases are GAS/],
  [{ fluids: "SALINITY\n 35 / --!" }, /7.3 mol\/kg\), not 35/],
  [{ fluids: "SALTMF\n 1 / --!" }, /salinity must be/],
  [{ fluids: "RTEMP\n 323 / --!" }, /0 to 250 °C.*not 323/],
  [{ fluids: "RTEMPVD\n 1000 50\n 1100 -5 / --!" }, /not -5/],
  [{ fluids: "TEMPI\n 9*50\n 400 / --!" }, /TEMPI of cell \(1, 1, 10\) must be/],
])("%j is refused", (parts, cause) => expectRefusal(column("", parts), cause));

test("frozen fluids need one temperature", () =>
  expectRefusal(column("RTEMPVD\n 1000 50\n 1100 70 /", { runspec: "GAS\nWATER\nCO2STORE --!" }), /one temperature/, [
    "solver.compressibility=false",
  ]));
