// The references are OPM Flow's answers on the same grids, with short steps. `upwind` is Flow's own discretisation.
import { expect, test } from "vitest";
import { columnsOf } from "../support/profiles.ts";
import { fixture, inLongMode, inRock, meanDifference, runCase } from "../support/runs.ts";

/** Flow lists the top layer first. */
function flowSaturation(name, layer) {
  const { saturation } = columnsOf(fixture(`${name}/saturation.csv`));
  return saturation.map(
    (_, cell) => saturation[saturation.length - layer * (1 + Math.floor(cell / layer)) + (cell % layer)],
  );
}

const FLOW_OIL = columnsOf(fixture("two-rock-box/summary.csv")).FOPT.at(-1);

/** In m³. On 60³ cells `upwind` has fallen from 769.2 to 763.1, and `balanced` has risen from 752.2 to 755.1. */
const REFINED_OIL = 759;

test.each([
  ["balanced", 0.025, REFINED_OIL, 0.012],
  ...inLongMode(["godunov", 0.025, REFINED_OIL, 0.012]),
  ...inLongMode(["upwind", 0.002, FLOW_OIL, 0.003]),
])("a flood along two rocks agrees with Flow, by the %s flux", async (flux, saturation, produced, oil) => {
  const { last, final } = await runCase(fixture("two-rock-box/case.yaml"), `solver.flux=${flux}`);
  expect(meanDifference(last.saturation, flowSaturation("two-rock-box", 400))).toBeLessThan(saturation);
  expect(Math.abs(final.produced.nonwetting / produced - 1)).toBeLessThan(oil);
});

test.each([["balanced", 0.004], ...inLongMode(["godunov", 0.022], ["upwind", 0.001])])(
  "oil spills round a lens as in Flow and never enters it, by the %s flux",
  async (flux, saturation) => {
    const result = await runCase(fixture("lens-pool/case.yaml"), `solver.flux=${flux}`);
    expect(1 - Math.min(...inRock(result, "lens"))).toBeLessThan(1e-5);
    expect(meanDifference(result.last.saturation, flowSaturation("lens-pool", 60))).toBeLessThan(saturation);
  },
);
