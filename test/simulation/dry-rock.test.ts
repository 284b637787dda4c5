import { expect, test } from "vitest";
import { capillaryRock, fixture, meanDifference, runCase, runDefinition, WATER_AND_OIL } from "../support/runs.ts";

const CELLS = 8;

const rock = (entry, permeability) =>
  capillaryRock(entry, {
    permeability,
    residual: { wetting: 0.2, nonwetting: 0.2 },
    relperm: { model: "corey", wetting: 4, nonwetting: 2 },
  });

/** Water soaks into a core that is closed but for one end. Beyond x = 0.25 m lies `far`, with no water at all. */
const core = (cells, far, nearSaturation) => ({
  mesh: { box: { size: cells.map(() => 1), cells } },
  fluids: WATER_AND_OIL,
  rocks: { near: rock(3000, 1e-13), ...(far && { far: { ...far, where: { x: [0.25, 1] } } }) },
  initial: [{ saturation: 0 }, { where: { x: [0, 0.25] }, saturation: nearSaturation }],
  boundaries: { inlet: { where: { side: "xmin" }, saturation: 1, pressure: 1e5 } },
  time: { end: 2e6 },
});

test.each([
  ["one rock", undefined, 0],
  ["a coarser rock", rock(1000, 1e-12), 0],
  ["a finer rock", rock(2e4, 5e-15), 0.7],
])("a plane front into %s below its residual saturation stays plane, as in one dimension", async (_, far, near) => {
  const line = await runDefinition(core([CELLS], far, near));
  const plane = await runDefinition(core([CELLS, CELLS], far, near));
  const repeated = plane.last.saturation.map((_, cell) => line.last.saturation[cell % CELLS]);
  expect(meanDifference(plane.last.saturation, repeated)).toBeLessThan(2e-3);
  expect(plane.steps).toBeLessThan(60);
});

test("a dry rock takes in as much water as under the global pressure, which does not feel where pc is cut off", async () => {
  const dry = [fixture("fractures/resolved.yaml"), "initial={saturation: 0}"];
  const [phase, global] = [await runCase(...dry), await runCase(...dry, "solver.formulation=global")];
  // Halving the cells moves the global pressure's own answer by 2%.
  expect(Math.abs(phase.final.inPlace.wetting / global.final.inPlace.wetting - 1)).toBeLessThan(0.02);
});
