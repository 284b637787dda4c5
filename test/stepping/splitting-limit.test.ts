import { expect, test } from "vitest";
import { Controller } from "../../src/stepping/controller.ts";
import { firstCosts } from "../../src/stepping/cost.ts";
import { near } from "../support/decks.ts";
import { boxModel } from "../support/gpu.ts";
import { runDefinition, SAND } from "../support/runs.ts";

const [STEP, END] = [100, 1e5];
const NO_ERROR = { mean: 0, largest: 0, worst: 0 };
const QUIET = {
  fluxChange: 0,
  growth: 0,
  amplification: 1,
  swings: false,
  lag: 0,
  miss: 0,
  euler: NO_ERROR,
  recovered: 0,
};

const withSplitting = (errors) => ({
  ...QUIET,
  splitting: { ...NO_ERROR, mean: 1e-6, feedback: 0, forced: -1, atWells: 0, ...errors },
});

async function sequentialControl() {
  const model = await boxModel([2], { time: { end: END } });
  const allowed = (limits) =>
    new Controller(model, ["implicit"]).choose({ limits, costs: firstCosts(0), lengths: {} }, END);
  return { controller: new Controller(model, ["implicit", "coupled"]), allowed };
}

test.each([
  ["The largest splitting error is of second order", { largest: 4 * 0.005 }, STEP / 2],
  ["The error in the wells' mobility is of first order", { atWells: 4 * 0.01 }, STEP / 4],
])("%s, and four times its target cuts the next step to meet it", async (_, errors, step) => {
  const { controller, allowed } = await sequentialControl();
  const { limits, excessive } = controller.judge({}, "implicit", STEP, withSplitting(errors));
  expect(excessive).toBeUndefined();
  expect(allowed(limits)).toMatchObject({ limit: "splitting", step: near(step) });
});

test("coupled steps measure no splitting error, so they lift its limit only by 1.3 each", async () => {
  const { controller, allowed } = await sequentialControl();
  let { limits } = controller.judge({}, "implicit", STEP, withSplitting({ largest: 4 * 0.005 }));
  for (let steps = 1; steps <= 3; steps++) {
    ({ limits } = controller.judge(limits, "coupled", 10 * STEP, QUIET));
    expect(allowed(limits).step).toEqual(near((STEP / 2) * 1.3 ** steps));
  }
});

test("where water slumps around an injector, its pressure follows that of a run at a tenth of the tolerance", async () => {
  const [end, outlet] = [3e7, 1e7];
  const flood = (step, output) =>
    runDefinition({
      mesh: { box: { size: [100, 100, 12], cells: [5, 5, 6] } },
      gravity: [0, 0, -9.81],
      fluids: { wetting: { density: 1000, viscosity: 3e-4 }, nonwetting: { density: 800, viscosity: 3e-2 } },
      rocks: { sand: { ...SAND, permeability: 1e-11 } },
      initial: { saturation: 0 },
      wells: { injector: { at: [5, 5], rate: 1e-3 }, producer: { at: [95, 95], pressure: outlet } },
      time: { end },
      output,
      solver: { scheme: "explicit", tolerances: { step } },
    });
  const plain = await flood(1);
  const times = plain.series.map(({ time }) => time).filter((time) => time > end / 10);
  const refined = await flood(0.1, { times });
  const drops = ({ series }) =>
    series.filter(({ time }) => times.includes(time)).map(({ wellPressures }) => wellPressures[0] - outlet);
  // The drop goes as 1/λ, whose error has a target of 1%.
  expect(drops(plain)).toEqual(drops(refined).map((drop) => near(drop, 0.02)));
});
