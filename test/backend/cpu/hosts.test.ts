import { expect, test } from "vitest";
import { cpuBackend } from "../../../src/backend/cpu/backend.ts";
import { Engine } from "../../../src/backend/cpu/engine.ts";
import { WasmEngine } from "../../../src/backend/cpu/wasm-engine.ts";
import { buildModel } from "../../../src/index.ts";
import { lastSnapshot } from "../../../src/simulation/comparison.ts";
import { Simulation } from "../../../src/simulation/simulation.ts";
import { loadDeck, twoWells } from "../../support/decks.ts";
import { randomNumbers } from "../../support/gpu.ts";
import { capillaryRock, fixture, largestDifference, WATER_AND_OIL } from "../../support/runs.ts";

const BOX = { size: [6, 4], cells: [6, 4] };
const COARSE = capillaryRock(2000);
const FINE = capillaryRock(5000, { where: { y: [2, 4] }, permeability: 2e-13 });

/** A flood along two rocks, from a random saturation. */
async function flood(solver, more = {}) {
  const model = await buildModel({
    mesh: { box: BOX },
    gravity: [0, -9.81],
    fluids: WATER_AND_OIL,
    rocks: { coarse: COARSE, fine: FINE },
    initial: { saturation: 0.5 },
    boundaries: {
      inlet: { where: { side: "xmin" }, pressure: 1e5, saturation: 1 },
      outlet: { where: { side: "xmax" }, pressure: 0 },
    },
    time: { end: 1.5e4, step: 5e3 },
    solver,
    ...more,
  });
  const random = randomNumbers(3);
  return { ...model, initialSaturation: model.initialSaturation.map(() => 0.2 + 0.5 * random()) };
}

const HYSTERETIC = {
  coarse: { ...COARSE, hysteresis: { imbibition: { file: fixture("trapping/imbibition.csv") }, curvature: 0.1 } },
  fine: { ...FINE, hysteresis: { maxTrapped: 0.1 } },
};

/** Compressible fluids and rock between two wells, with a threshold pressure in the way. */
function deck({ scheme }) {
  const random = randomNumbers(5);
  const parts = {
    size: [3, 2, 2],
    runspec: "OIL\nWATER\nEQLDIMS\n 2 /\nEQLOPTS\n THPRES /",
    grid: `PERMX\n ${Array.from({ length: 12 }, () => 50 + 200 * random()).join(" ")} /`,
    fluids: "DENSITY\n 800 1000 1 /\nPVTW\n 200 1 5e-5 1 /\nPVCDO\n 200 1 5e-4 2 /\nROCK\n 200 5e-5 /",
    tables: "SWOF\n 0.2 0 1 0.5\n 0.6 0.3 0.2 0.1\n 1 1 0 0 /",
    regions: "EQLNUM\n 1 1 2 1 1 2 1 1 2 1 1 2 /",
    solution: "EQUIL\n 1000 200 5000 /\n 1000 200 5000 /\nTHPRES\n 1 2 0.3 /\n/",
    schedule: `${twoWells(2)}WCONINJE\n I WATER OPEN RATE 50 /\n/\nWCONPROD\n P OPEN BHP 5* 190 /\n/\nTSTEP\n 6 /`,
  };
  return loadDeck(parts, {}, [`solver.scheme=${scheme}`, "time.step=2 day"]);
}

const MODELS = {
  "the balanced flux": (solver) => flood({ ...solver, flux: "balanced" }),
  "the upwind flux": (solver) => flood({ ...solver, flux: "upwind" }),
  "Godunov's flux": (solver) => flood({ ...solver, flux: "godunov" }),
  hysteresis: (solver) => flood(solver, { rocks: HYSTERETIC }),
  triangles: (solver) => flood(solver, { mesh: { box: { ...BOX, element: "simplex" } } }),
  "a compressible deck": deck,
};

const CASES = [
  ...Object.keys(MODELS).flatMap((name) => ["explicit", "implicit", "coupled"].map((scheme) => [name, { scheme }])),
  ["triangles", { scheme: "explicit", order: 2 }],
];

async function lastOn(engine, model) {
  const backend = cpuBackend("", engine);
  return lastSnapshot(new Simulation(model, backend).snapshots()).finally(() => backend.dispose());
}

test.each(CASES)("a run in WebAssembly is that in JavaScript but for rounding: %s, %j", async (name, solver) => {
  const model = await MODELS[name](solver);
  const [plain, compiled] = [await lastOn(new Engine(), model), await lastOn(new WasmEngine(), model)];
  expect(largestDifference(plain.saturation, model.initialSaturation)).toBeGreaterThan(0.1);
  expect(largestDifference(compiled.saturation, plain.saturation)).toBeLessThan(1e-11);
  expect(largestDifference(compiled.pressure, plain.pressure)).toBeLessThan(1e-11 * Math.max(...plain.pressure));
  expect(compiled.statistics.work).toEqual(plain.statistics.work);
});
