import { expect, test } from "vitest";
import { benchmark } from "../../src/benchmark/benchmark.ts";
import { describeBenchmark } from "../../src/benchmark/report.ts";
import { RunError } from "../../src/index.ts";
import { openBackend } from "../../src/node/backends.ts";
import { wetfront } from "../support/runs.ts";

test("wetfront bench finds an adapter by itself, and reports kernels, runs and their difference", () => {
  const env = { ...process.env, VK_ICD_FILENAMES: undefined };
  const { status, stdout } = wetfront(["bench", "--json", "--cells", "216", "--seconds", "0.01"], { env });
  expect(status).toBe(0);
  const figures = JSON.parse(stdout);
  expect(figures.kernelCells).toBe(216);
  expect(figures.copyBandwidth).toBeGreaterThan(0);
  expect(figures.kernels.map(({ name }) => name)).toEqual(["advection", "full transport", "matvec", "dot"]);
  expect(figures.kernels.every(({ shareOfBandwidth }) => shareOfBandwidth > 0)).toBe(true);
  expect(figures.runs[0].gpu.balanceError).toBeLessThan(1e-6);
  expect(figures.runs[0].difference.mean).toBeLessThan(1e-4);
  const { deviceSeconds, ...counts } = figures.runs[0].gpu.perStep;
  expect(Object.keys(counts)).toEqual(["bytes", "waits", "dispatches", "serialRounds"]);
  expect(Math.min(...Object.values(counts), ...Object.values(deviceSeconds))).toBeGreaterThan(0);
  expect(describeBenchmark(figures)).toMatch(/Serial rounds \|\n.*\n\| 216 /);
  expect(describeBenchmark(figures).includes("say nothing about a GPU's")).toBe(figures.softwareGpu);
});

test("without a GPU it says why, and times the CPU", async () => {
  const open = (choice, cells) =>
    choice === "gpu" ? Promise.reject(new RunError("No driver.")) : openBackend(choice, cells);
  const figures = await benchmark(open, { cells: 64, seconds: 0.01 });
  expect(figures.runs[0].cpu.cellUpdatesPerSecond).toBeGreaterThan(0);
  expect(describeBenchmark(figures)).toMatch(/GPU: none\. No driver\.[^]*\| advection +\| [\d.]+ +\| - /);
});

test("a size that is not a number is refused", () => {
  const { status, stderr } = wetfront(["bench", "--cells", "many"]);
  expect([status, stderr]).toEqual([2, expect.stringMatching(/--cells.*number from 64/)]);
});
