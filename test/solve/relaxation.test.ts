import { expect, test } from "vitest";
import { CellProperties } from "../../src/compute/properties.ts";
import { CAPILLARY } from "../../src/flux/sides.ts";
import { extentOf } from "../../src/solve/foreseen.ts";
import { LARGEST_UPDATE } from "../../src/solve/newton.ts";
import { relax } from "../../src/solve/relaxation.ts";
import { near } from "../support/decks.ts";
import { boxNetwork } from "../support/gpu.ts";
import { capillaryRock } from "../support/runs.ts";

const ENTRY = 2000;

/** Brooks and Corey's curve for λ = 2, on which |pc′|/pc = 1/(2s). */
const capillary = (saturation) => ENTRY / Math.sqrt(saturation);

async function cellsAt(saturation) {
  const network = await boxNetwork([saturation.length], { rocks: { sand: capillaryRock(ENTRY) } });
  const cells = new CellProperties(network);
  saturation.forEach((own, i) => cells.set(i, own));
  return { network, cells };
}

test("an update counts as half of pc's relative change down a steep end, and as its own size elsewhere", async () => {
  const { cells } = await cellsAt([0.05, 0.4]);
  // The table's slope is that of a chord 1/2048 long, so it is within 0.75/(2048·s) of the curve's.
  expect(extentOf(cells, 0, 1e-3)).toEqual(near(1e-3 / (4 * 0.05), 0.0075));
  expect(extentOf(cells, 0, -1e-3)).toBe(1e-3);
  expect(extentOf(cells, 1, 1e-3)).toBe(1e-3);
});

test("a cell on the steep end of pc is relaxed to its solution, though Newton's update for it is small", async () => {
  // Each cell's equation is pc(s) = pc(solution). Both first updates are below 0.01, and only one cell is nearly dry.
  const [saturation, solution] = [Float64Array.of(0.005, 0.6), [0.05, 0.61]];
  const { network, cells } = await cellsAt(saturation);
  const ownUpdate = (i) => (capillary(solution[i]) - cells.of(i, CAPILLARY)) / cells.slopeOf(i, CAPILLARY);
  const system = {
    residual: { law: { network, cells }, ownUpdate, forNeighbours: () => {} },
    evaluateVolume: (i) => cells.set(i, saturation[i]),
    bounded: (_, own) => own,
  };
  expect(Math.max(ownUpdate(0), ownUpdate(1))).toBeLessThan(0.01);
  relax(system, saturation, LARGEST_UPDATE);
  // It stops at an extent of a hundredth of the chop, which is half of pc's relative error.
  expect(capillary(saturation[0])).toEqual(near(capillary(solution[0]), (2 * LARGEST_UPDATE) / 100));
  expect(saturation[1]).toBe(0.6);
});
