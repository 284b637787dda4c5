// Whole decks against OPM Flow. Each *.flow.json holds Flow's vectors at the report steps.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { loadCase } from "../../../src/index.ts";
import { runDeck } from "../../support/decks.ts";
import { fixture, meanDifference, ROOT } from "../../support/runs.ts";

const FAULTED = join(ROOT, "examples/faulted-flood/FAULTED.DATA");

const flowOn = (name) => JSON.parse(readFileSync(fixture(`decks/${name}.flow.json`), "utf8"));

/** The largest difference in each vector, as a share of its largest value, is below `limit`. */
function expectVectors({ reported }, { vectors }, limit) {
  for (const [name, wanted] of Object.entries(vectors)) {
    const worst = Math.max(...reported(name).map((value, n) => Math.abs(value - wanted[n])));
    expect(worst / Math.max(...wanted), name).toBeLessThan(limit);
  }
}

test("the faulted flood gives Flow's oil to 1%", async () => {
  const flow = flowOn("FAULTED");
  const result = await runDeck(await loadCase(FAULTED));
  expect(Math.abs(result.reported("FOPT").at(-1) / flow.vectors.FOPT.at(-1) - 1)).toBeLessThan(0.01);
  expect(meanDifference(result.last.saturation, flow.saturation)).toBeLessThan(0.004);
  expectVectors(result, flow, 0.02);
});

// With Flow's implicit steps, the two solve nearly the same equations.
test.each([
  ["WELL_CHANGES", "2 day"],
  ["NO_CROSSFLOW", "5 day"],
  ["OIL_GAS", "2 day"],
  ["GAS_WATER", "0.01 h"],
])("%s follows Flow in every vector", async (name, step) => {
  const model = await loadCase(fixture(`decks/${name}.DATA`), { set: ["solver.scheme=implicit", `time.step=${step}`] });
  expectVectors(await runDeck(model), flowOn(name), 0.01);
});
