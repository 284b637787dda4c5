import fc from "fast-check";
import { expect, test } from "vitest";
import { cappedLevel, MOST_STIFF } from "../../src/solve/class-cap.ts";
import { definitionOf, randomCase } from "../support/random-cases.ts";
import {
  capillaryRock,
  inRock,
  largestDifference,
  runDefinition,
  SAND,
  WATER_AND_OIL,
  withEmptyCells,
} from "../support/runs.ts";
import { BRINE, IDEAL_GAS } from "../support/storage.ts";

const EXPLICIT = { solver: { scheme: "explicit" } };

const flood = (cells, rock) => ({
  mesh: { box: { size: [cells / 100], cells: [cells] } },
  fluids: WATER_AND_OIL,
  rocks: { sand: { ...SAND, ...rock } },
  initial: { saturation: 0 },
  boundaries: { inlet: { where: { side: "xmin" }, rate: 1e-5 }, outlet: { where: { side: "xmax" }, pressure: 0 } },
  time: { end: 15000, step: 1500 },
  ...EXPLICIT,
});

test.each([
  ["a shock", 2],
  ["a piston", 1],
])("%s passes nearly empty cells as if they were not there", async (_, exponent) => {
  const relperm = { model: "corey", wetting: exponent, nonwetting: exponent };
  const empty = [0, 30, 31, 32, 104];
  const porosity = withEmptyCells(105, empty, 1e-9);
  const found = await runDefinition(flood(105, { relperm, porosity }), { balance: 1e-12, overshoot: 1e-10 });
  const without = await runDefinition(flood(100, { relperm }));
  expect(found.warnings).toEqual([]);
  expect(found.last.porosity).toEqual(porosity);
  // Forward Euler would take 2³² substeps in each.
  expect(found.work.cellUpdates).toBeLessThan(3e5);
  const others = found.last.saturation.filter((__, cell) => !empty.includes(cell));
  expect(largestDifference(others, without.last.saturation)).toBeLessThan(0.02);
});

test("a seal holds a pool whose top cells are nearly empty", async () => {
  const result = await runDefinition({
    mesh: { box: { size: [3, 10], cells: [3, 10] } },
    gravity: [0, -9.81],
    fluids: WATER_AND_OIL,
    rocks: {
      sand: capillaryRock(1000, { porosity: withEmptyCells(30, [18, 19, 20]) }),
      seal: capillaryRock(3e4, { where: { y: [7, 10] } }),
    },
    initial: [{ saturation: 1 }, { where: { y: [3, 6] }, saturation: 0.4 }],
    time: { end: 4e6, step: 2e5 },
    ...EXPLICIT,
  });
  expect(result.last.saturation[19]).toBeLessThan(0.4);
  expect(1 - Math.min(...inRock(result, "seal"))).toBeLessThan(1e-12);
});

test.each([
  ["hysteresis", { hysteresis: { maxTrapped: 0.4 } }, WATER_AND_OIL],
  ["compression", { compressibility: 1e-9 }, { wetting: BRINE, nonwetting: IDEAL_GAS }],
])("with %s, a rising plume takes no notice of a nearly empty layer", async (_, more, fluids) => {
  const plume = (porosity, solver) =>
    runDefinition({
      mesh: { box: { size: [2, 4], cells: [2, 12] } },
      gravity: [0, -9.81],
      fluids,
      rocks: { sand: capillaryRock(500, { ...more, porosity: withEmptyCells(24, [12, 13], porosity) }) },
      initial: [{ saturation: 1 }, { where: { y: [0, 1.6] }, saturation: 0.3 }],
      initialPressure: 1e7,
      time: { end: 2e5, step: 1e3 },
      solver,
    });
  const [found, reference] = [await plume(1e-9, EXPLICIT.solver), await plume(1e-4, EXPLICIT.solver)];
  expect(found.work.cellUpdates).toBeLessThan(1e5 * found.steps);
  expect(found.last.saturation[14]).toBeLessThan(0.9);
  expect(largestDifference(found.last.saturation, reference.last.saturation)).toBeLessThan(2e-3);
});

test("random cases with nearly empty cells keep their volume and their bounds", async () => {
  const property = fc.asyncProperty(randomCase, fc.uniqueArray(fc.nat(7), { maxLength: 3 }), async (drawn, empty) => {
    const definition = definitionOf({ ...drawn, length: Math.min(drawn.length, 1) });
    const count = definition.initial.saturation.length;
    for (const rock of Object.values(definition.rocks))
      rock.porosity = withEmptyCells(count, empty, 1e-7).map((own) => (own / SAND.porosity) * rock.porosity);
    const { work, steps } = await runDefinition({ ...definition, ...EXPLICIT }, { balance: 1e-11 });
    expect(work.cellUpdates).toBeLessThan(1e5 * steps);
  });
  await fc.assert(property, { seed: 1, numRuns: 24, endOnFailure: true });
});

test("the cap spares the bulk of the pores, is not worth a few classes, and limits the stiff volumes", () => {
  expect(cappedLevel(20, 5, () => 1)).toBe(10);
  expect(cappedLevel(20, 1000, () => 1)).toBe(15);
  expect(cappedLevel(13, 5, () => 1)).toBe(13);
  expect(cappedLevel(20, 5, (level) => (level < 12 ? MOST_STIFF + 1 : 1))).toBe(12);
});
