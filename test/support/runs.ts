import { spawnSync } from "node:child_process";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { expect, onTestFinished } from "vitest";
import { buildModel, loadCase, simulate } from "../../src/index.ts";

export const ROOT = fileURLToPath(new URL("../..", import.meta.url));
export const CLI = join(ROOT, "dist/cli/main.js");

export const fixture = (path) => join(ROOT, "test/fixtures", path);

/** A folder that is removed when the test ends. */
export function scratch() {
  const folder = mkdtempSync(join(tmpdir(), "wetfront-"));
  onTestFinished(() => rmSync(folder, { recursive: true, force: true }));
  return folder;
}

/** Calls the built command. */
export const wetfront = (args, options = {}) =>
  spawnSync(process.execPath, [CLI, ...args], { encoding: "utf8", ...options });

/** Runs a model to its end. Every run must conserve volume and keep the saturation in [0, 1]. */
export async function run(model, { backend = "cpu", balance = 1e-9, overshoot = 1e-8 } = {}) {
  const snapshots = [];
  for await (const snapshot of simulate(model, { backend })) snapshots.push(snapshot);
  const last = snapshots.at(-1);
  expect(last.statistics.balanceError).toBeLessThan(balance);
  expect(last.statistics.saturationRange[0]).toBeGreaterThan(-overshoot);
  expect(last.statistics.saturationRange[1]).toBeLessThan(1 + overshoot);
  const series = snapshots.flatMap((snapshot) => snapshot.series);
  return { model, snapshots, first: snapshots[0], last, series, final: series.at(-1), ...last.statistics };
}

export const runCase = async (file, ...set) => run(await loadCase(file, { set }));
export const runDefinition = async (definition, options) => run(await buildModel(definition), options);

/** The final saturations in one rock. */
export const inRock = ({ model, last }, name) =>
  last.saturation.filter((_, cell) => model.rocks[model.rockOf[cell]].name === name);

export const largestDifference = (first, second) =>
  Array.from(first).reduce((worst, value, i) => Math.max(worst, Math.abs(value - second[i])), 0);

export const meanDifference = (first, second) =>
  Array.from(first).reduce((sum, value, i) => sum + Math.abs(value - second[i]), 0) / first.length;

export const WATER_AND_OIL = {
  wetting: { density: 1000, viscosity: 1e-3 },
  nonwetting: { density: 800, viscosity: 1e-3 },
};

export const SAND = { porosity: 0.25, permeability: 1e-12, relperm: { model: "corey", wetting: 2, nonwetting: 2 } };

/** The porosity of sand in which some cells are nearly empty. */
export const withEmptyCells = (count, empty, porosity = 1e-7) =>
  Float64Array.from({ length: count }, (_, cell) => (empty.includes(cell) ? porosity : SAND.porosity));

export const capillaryRock = (entry, more = {}) => ({
  ...SAND,
  relperm: { model: "brooks-corey", lambda: 2 },
  capillary: { model: "brooks-corey", entry, lambda: 2 },
  ...more,
});

/** Slow cases, which only `npx vitest run --mode long` runs. */
export const inLongMode = (...cases) => (import.meta.env.MODE === "long" ? cases : []);
