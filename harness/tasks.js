// What the harness can do in the browser, in the page or in a worker.
import { openBrowserBackend } from "../src/backend/browser.ts";
import { benchmark } from "../src/benchmark/benchmark.ts";
import { buildModel, simulate } from "../src/browser.ts";
import { lastSnapshot, saturationDifference } from "../src/simulation/comparison.ts";

export const tasks = {
  /** Runs a case on one backend. */
  async run(definition, backend) {
    return (await lastSnapshot(simulate(await buildModel(definition), { backend }))).statistics;
  },

  /** Runs a case on both backends. */
  async compare(definition) {
    const model = await buildModel(definition);
    const gpu = await lastSnapshot(simulate(model, { backend: "gpu" }));
    const cpu = await lastSnapshot(simulate(model, { backend: "cpu" }));
    return { difference: saturationDifference(model, cpu, gpu), cpu: cpu.statistics, gpu: gpu.statistics };
  },

  benchmark: (options) => benchmark(openBrowserBackend, options),
};
