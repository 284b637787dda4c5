import { expect, test } from "vitest";
import {
  capillaryRock,
  fixture,
  largestDifference,
  runCase,
  runDefinition,
  SAND,
  WATER_AND_OIL,
} from "../support/runs.ts";

const core = (more) => ({
  mesh: { box: { size: [10], cells: [10] } },
  fluids: WATER_AND_OIL,
  rocks: { sand: SAND },
  initial: { saturation: 1 },
  time: { end: 1000 },
  ...more,
});
const [xmin, xmax] = ["xmin", "xmax"].map((side) => ({ side }));

test("a water column between hydrostatic pressures rests", async () => {
  const { last, final } = await runCase(fixture("everyday/hydrostatic.yaml"));
  expect(largestDifference(last.pressure, [195647.5, 185837.5, 158860, 119620])).toBeLessThan(1e-6);
  expect(Math.abs(final.rates[1].wetting)).toBeLessThan(1e-18);
});

test("with no fixed pressure, balanced rates flow and the first cell is at 0", async () => {
  const { last } = await runCase(fixture("everyday/rates-only.yaml"));
  expect(
    largestDifference(
      last.pressure,
      last.pressure.map((_, cell) => -10000 * cell),
    ),
  ).toBeLessThan(1e-6);
});

test.each([0, 1, 2])("flow along axis %d obeys Darcy's law with that axis's permeability", async (axis) => {
  const permeability = [1e-12, 3e-13, 5e-14];
  const { last } = await runDefinition(
    core({
      mesh: {
        box: {
          edges: [
            [0, 1, 1.5, 4],
            [0, 3, 4],
            [0, 0.1, 2, 3, 4],
          ],
        },
      },
      gravity: [0, 0, 0],
      rocks: { sand: { ...SAND, permeability } },
      boundaries: {
        inlet: { where: { side: `${"xyz"[axis]}min` }, pressure: 4e4 },
        outlet: { where: { side: `${"xyz"[axis]}max` }, pressure: 0 },
      },
    }),
  );
  const speed = permeability[axis] * 1e3 * 1e4;
  const exact = last.velocity.map((_, k) => (k % 3 === axis ? speed : 0));
  expect(largestDifference(last.velocity, exact) / speed).toBeLessThan(1e-9);
});

test("an oil column through a datum holds oil at rest", async () => {
  const side = (where) => ({ where, pressure: 1e5, phase: "nonwetting", datum: [0, 4] });
  const { model, last } = await runDefinition(
    core({
      mesh: { box: { size: [4, 4], cells: [4, 4] } },
      gravity: [0, -10],
      initial: { saturation: 0 },
      boundaries: { left: side(xmin), right: side(xmax), top: side({ side: "ymax" }) },
    }),
  );
  const exact = last.pressure.map((_, cell) => 1e5 + 8000 * (4 - model.mesh.cellCentroid[3 * cell + 1]));
  expect(largestDifference(last.pressure, exact)).toBeLessThan(1e-6);
});

test("a nonwetting pressure is the wetting one plus pc", async () => {
  const boundaries = { end: { where: xmax, pressure: 1e5, phase: "nonwetting" } };
  const { last } = await runDefinition(
    core({ rocks: { sand: capillaryRock(1000) }, initial: { saturation: 0.25 }, boundaries }),
  );
  expect(last.pressure[0]).toBeCloseTo(1e5 - 2000, 6);
});

test("a schedule changes only what it names, at exactly its time", async () => {
  const schedule = [
    { from: 300, fraction: 0.25 },
    { from: 700, rate: 0 },
  ];
  const boundaries = { inlet: { where: xmin, inflow: 1e-6, schedule }, outlet: { where: xmax, pressure: 0 } };
  const { final, series } = await runDefinition(core({ boundaries }));
  expect(series.map(({ time }) => time)).toEqual(expect.arrayContaining([300, 700]));
  expect(final.injected.wetting / 1e-6).toBeCloseTo(300 + 0.25 * 400, 8);
  expect(final.injected.nonwetting / 1e-6).toBeCloseTo(0.75 * 400, 8);
});

test("a face stops imbibing once a schedule closes it", async () => {
  const boundaries = { face: { where: xmin, saturation: 1, schedule: [{ from: 5e5, rate: 0 }] } };
  const rocks = { sand: capillaryRock(5000) };
  const { series, final } = await runDefinition(
    core({ rocks, initial: { saturation: 0.1 }, boundaries, time: { end: 1e6 } }),
  );
  expect(final.injected.wetting).toBeGreaterThan(0.01);
  expect(final.produced.nonwetting).toBeCloseTo(final.injected.wetting, 12);
  expect(final.injected).toEqual(series.find(({ time }) => time === 5e5)?.injected);
});

test("a rate into a piece that impermeable rock cuts off is refused", async () => {
  const rocks = { sand: SAND, wall: { ...SAND, where: { x: [4, 5] }, permeability: 0 } };
  const boundaries = { inlet: { where: xmin, rate: 1e-6 }, outlet: { where: xmax, pressure: 0 } };
  await expect(runDefinition(core({ rocks, boundaries }))).rejects.toThrow(/do not balance/);
});
