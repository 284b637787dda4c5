import { expect, test } from "vitest";
import { co2Density } from "../../src/physics/co2.ts";
import { deckVectors } from "../../src/results/deck-vectors.ts";
import { loadDeck, near, runDeck, twoWells } from "../support/decks.ts";

const REGIONAL = "GMIP GMGP GMDS GMTR GMMO GMST GMUS GKTR GKMO WCD GCDI GCDM GKDI GKDM".split(" ");

/** kg/kmol */
const MOLAR_MASS = 44.0098;

/** krg is linear. It ends at a saturation of 0.1 in drainage, and at 0.4 in imbibition from 0.8. */
const DRAINAGE = "SGWFN\n 0 0 1 0\n 0.1 0 0.8 0\n 0.8 1 0 0 /";
const HYSTERESIS = {
  runspec: "GAS\nWATER\nCO2STORE\nSATOPTS\n HYSTER /\nTABDIMS\n 2 /",
  tables: `${DRAINAGE}\n 0 0 1 0\n 0.4 0 0.4 0\n 0.8 1 0 0 /\nEHYSTR\n 0.1 2 1* 0 KR /`,
  regions: "FIPNUM\n 1 2 2 /\nIMBNUM\n 3*2 /",
};
const land = (reached) => 0.1 + (reached - 0.1) / (1 + (1 / 0.3 - 1 / 0.7) * (reached - 0.1));

const injection = (phase, rate, days) => `WCONINJE\n I ${phase} OPEN RATE ${rate} 1* 900 /\n/\nTSTEP\n ${days} /\n`;

const store = (more) =>
  loadDeck({
    runspec: "GAS\nWATER\nCO2STORE",
    fluids: "RTEMP\n 60 /",
    tables: DRAINAGE,
    regions: "FIPNUM\n 1 2 2 /",
    solution: "PRESSURE\n 3*200 /\nSWAT\n 0.4 0.95 1 /",
    summary: `${REGIONAL.map((name) => `F${name}\nR${name}\n/\n`).join("")}FGMIT\nWGMIR\n/\nGGMIT\n/\nBGSAT\n 1 1 1 /\n/`,
    schedule: `${twoWells().replace("OIL", "WATER")}WCONPROD\n P OPEN BHP 5* 200 /\n/\n${more.periods}`,
    ...more,
  });

test("trapped and mobile CO2 add up to what is in place, and follow Land's relation", async () => {
  const periods = injection("GAS", 20000, 2) + injection("WATER", 20, 1) + injection("WATER", 200, 30);
  const model = await store({ ...HYSTERESIS, periods });
  const { reported, final } = await runDeck(model);
  expect(reported("FGMTR")[2]).toEqual(near(final.trapped * model.fluids.nonwetting.density));
  for (const report of [0, 1, 2]) {
    const at = (name) => reported(name)[report];
    expect([at("FGMGP"), at("FGMDS"), at("FWCD")]).toEqual([at("FGMIP"), 0, 0]);
    for (const [held, free, unit] of [
      ["GMTR", "GMMO", 1],
      ["GMST", "GMUS", 1],
      ["GKTR", "GKMO", 1],
      ["GCDI", "GCDM", MOLAR_MASS],
      ["GKDI", "GKDM", MOLAR_MASS],
    ]) {
      expect(unit * (at(`F${held}`) + at(`F${free}`))).toEqual(near(at("FGMIP")));
      expect(at(`R${held}:1`) + at(`R${held}:2`)).toBeCloseTo(at(`F${held}`), 6);
    }
  }
  const gas = reported("BGSAT:1,1,1");
  const saturations = (name, unit = 1) =>
    reported(`${name}:1`).map((amount, n) => (gas[n] * unit * amount) / reported("RGMIP:1")[n]);
  const residual = land(gas[0]);
  expect(gas[0]).toBeGreaterThan(0.6);
  expect(saturations("RGMTR").slice(0, 2)).toEqual([near(residual, 1e-6), near(residual, 1e-6)]);
  expect(saturations("RGCDI", MOLAR_MASS).slice(0, 2)).toEqual([0, near(residual, 1e-6)]);
  // The pressure of the last flood squeezes the gas below its residual.
  expect(saturations("RGKTR")).toEqual([0, 0, near(gas[2])]);
  // Along a straight scanning curve, gas is cut off in proportion to the way gone.
  const way = (gas[0] - gas[1]) / (gas[0] - residual);
  expect(saturations("RGMST")).toEqual([near(0.1, 1e-6), near(0.1 + way * (residual - 0.1), 1e-6), near(gas[2])]);
});

test("without hysteresis, the critical saturation is trapped, and a cell below it is immobile", async () => {
  const { reported } = await runDeck(await store({ schedule: "TSTEP\n 1 /" }));
  const kilograms = (saturation) => near(250 * saturation * co2Density(200e5, 333.15), 1e-4);
  expect(["FGMIP", "FGMTR", "FGMST", "FGKTR"].flatMap(reported)).toEqual([0.65, 0.15, 0.15, 0.05].map(kilograms));
  expect(MOLAR_MASS * reported("FGCDI")[0]).toEqual(kilograms(0.15));
});

test.each([
  ["METRIC", "KG", 1, "DAY"],
  ["FIELD", "LB", 28.316846592 / 0.45359237, "DAY"],
  ["LAB", "G", 1e-3, "HR"],
])("in %s units, the mass is the gas at the surface times its density", async (units, name, size, time) => {
  const model = await store({ runspec: `GAS\nWATER\nCO2STORE\n${units}`, periods: injection("GAS", 1, 0.5) });
  const { reported, series } = await runDeck(model);
  const density = size * co2Density(101325, 288.71);
  expect(["WGMIR:I", "FGMIT", "GGMIT:G"].flatMap(reported)).toEqual(
    [1, 0.5, 0.5].map((gas) => near(gas * density, 1e-6)),
  );
  expect(reported("FGMIP")).toEqual([near(reported("FGIP")[0] * density, 1e-6)]);
  const unitOf = Object.fromEntries(deckVectors(model, model.deck, series).map(({ keyword, unit }) => [keyword, unit]));
  expect(unitOf).toMatchObject({ WGMIR: `${name}/${time}`, FGMIT: name, RGMTR: name, FGCDI: `${name}-M` });
});

test("other decks list these vectors as not written", async () => {
  expect((await loadDeck({ summary: "FGMIT\nFGCDI" })).warnings.join()).toMatch("not written: FGMIT, FGCDI.");
});
