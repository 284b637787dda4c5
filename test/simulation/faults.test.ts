import { join } from "node:path";
import { expect, test } from "vitest";
import { cpuBackend } from "../../src/backend/cpu/backend.ts";
import { DeviceLostError } from "../../src/compute/device-lost.ts";
import { loadCase } from "../../src/index.ts";
import { openBackend } from "../../src/node/backends.ts";
import { simulateOn } from "../../src/simulation/simulate.ts";
import { caseFolder } from "../support/cases.ts";
import { largestDifference, run } from "../support/runs.ts";

const DAY = 86400;

const flood = (...set) =>
  loadCase(join(caseFolder(), "case.yaml"), { set: ["time={end: 8 day, step: 1 day}", "output.every=2 day", ...set] });

async function collect(snapshots) {
  const all = [];
  for await (const snapshot of snapshots) all.push(snapshot);
  return all;
}

/** Runs on the GPU, whose device is destroyed at the end of each of `days`. */
async function losingDevice(model, days, { replaceable = true } = {}) {
  const opened = [];
  const open = async (choice, cells) => {
    if (choice === "gpu" && opened.length > 0 && !replaceable) throw new Error("the adapter is gone");
    opened.push(await openBackend(choice, cells));
    return opened.at(-1);
  };
  const onStep = ({ time }) => days.includes(time / DAY) && opened.at(-1).gpu.device.destroy();
  return collect(simulateOn(open, model, { backend: "gpu", onStep }));
}

// The host has the whole state only at outputs, so the run goes on from the last one.
test.each([
  ["is replaced", [3], {}, "gpu", ["2 days on a new one"]],
  ["twice gives way to the CPU", [2, 5], {}, "cpu", ["2 days on a new one", "4 days on the CPU"]],
  ["for good gives way to the CPU", [3], { replaceable: false }, "cpu", ["2 days on the CPU"]],
])("a GPU device that is lost %s", async (_, days, options, backend, places) => {
  const model = await flood();
  const reference = await run(model);
  const snapshots = await losingDevice(model, days, options);
  const { saturation, statistics } = snapshots.at(-1);
  expect(snapshots.map(({ index }) => index)).toEqual([0, 1, 2, 3, 4]);
  expect(snapshots.flatMap(({ series }) => series.map(({ time }) => time / DAY))).toEqual([1, 2, 3, 4, 5, 6, 7, 8]);
  expect(statistics.backend).toBe(backend);
  expect(statistics.work.gpuDispatches).toBeGreaterThan(0);
  expect(statistics.warnings.filter((message) => message.includes("GPU"))).toEqual(
    places.map((place) => `The GPU device was lost. The run went on from ${place}.`),
  );
  expect(largestDifference(saturation, reference.last.saturation)).toBeLessThan(1e-4);
});

/** A CPU backend whose transport passes each outcome through `spoil`. */
function spoiledBackend(spoil) {
  const backend = cpuBackend();
  const transport = (network) => {
    const kernel = backend.transport(network);
    const advance = kernel.advance.bind(kernel);
    kernel.advance = async (...args) => spoil(await advance(...args), network);
    return kernel;
  };
  return Promise.resolve({ ...backend, transport });
}

test("a loss in the first step starts again from the initial state", async () => {
  const model = await flood();
  const lose = () => Promise.reject(new DeviceLostError("lost"));
  const open = (choice) => (choice === "cpu" ? Promise.resolve(cpuBackend()) : spoiledBackend(lose));
  const snapshots = await collect(simulateOn(open, model, { backend: "gpu" }));
  expect(largestDifference(snapshots.at(-1).saturation, (await run(model)).last.saturation)).toBeLessThan(1e-6);
});

test("a saturation that is not finite stops the run, with its cell and time", async () => {
  let steps = 0;
  const spoil = (outcome, { volumes }) => {
    if (steps >= 3) outcome.saturation[volumes.cell.indexOf(16)] = NaN;
    return outcome;
  };
  const snapshots = simulateOn(() => spoiledBackend(spoil), await flood(), { onStep: () => steps++ });
  await expect(collect(snapshots)).rejects.toThrow(/saturation of cell 17 is not finite .* 3 days/);
});

test("a pressure that overflows stops the run, with its cell and time", async () => {
  const model = await flood("boundaries.inlet.rate=1e300");
  await expect(run(model)).rejects.toThrow(/cell \d+ is not finite .*0 s/);
});
