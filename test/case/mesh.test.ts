import { expect, test } from "vitest";
import { buildModel } from "../../src/index.ts";
import { crack } from "../support/fractures.ts";
import { saved } from "../support/meshes.ts";
import { capillaryRock, runDefinition, WATER_AND_OIL } from "../support/runs.ts";

/** Two columns of two unit cubes. The second is thrown down by half a cell, so some cells have seven faces. */
const FAULTED = `SPECGRID\n2 1 2 1 F /
COORD\n${[0, 1].flatMap((y) => [0, 1, 2].map((x) => `${x} ${y} 0 ${x} ${y} 3`)).join("\n")} /
ZCORN\n${[0, 1, 1, 2].map((depth) => `2*${depth} 2*${depth + 0.5} `.repeat(2)).join("\n")} /\n`;

const onGrid = (more = {}) => ({
  mesh: { file: saved(FAULTED, "faulted.grdecl") },
  gravity: [0, 0, 0],
  fluids: WATER_AND_OIL,
  rocks: { sand: capillaryRock(1000) },
  initial: { saturation: 1 },
  boundaries: { inlet: { where: { side: "xmin" }, pressure: 1e5 }, outlet: { where: { side: "xmax" }, pressure: 0 } },
  time: { end: 1 },
  ...more,
});

test("a faulted GRDECL grid takes two-point fluxes", async () => {
  const { model, final } = await runDefinition(onGrid());
  expect(model.solver.discretization).toBe("two-point");
  // Between the rate through the 1.5 m² that the columns share, and that through their whole 2 m².
  expect(final.rates[0].wetting).toBeGreaterThan(0.75e-4);
  expect(final.rates[0].wetting).toBeLessThan(1e-4);
});

test.each([
  [{ solver: { discretization: "mixed" } }, /mixed cannot be used with a corner-point grid/],
  [{ fractures: { fault: crack({ x: 1 }) } }, /not a GRDECL grid/],
  [
    {
      rocks: {
        sand: capillaryRock(1000, {
          permeability: [
            [1e-12, 0, 0],
            [0, 1e-12, 0],
            [0, 0, 1e-12],
          ],
        }),
      },
    },
    /no tensor/,
  ],
])("a GRDECL grid refuses %j", (more, message) => expect(buildModel(onGrid(more))).rejects.toThrow(message));
