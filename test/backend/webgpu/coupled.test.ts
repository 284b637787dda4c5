import { expect, onTestFinished, test, vi } from "vitest";
import { cpuBackend } from "../../../src/backend/cpu/backend.ts";
import { GpuBlockOperator } from "../../../src/backend/webgpu/block-operator.ts";
import { CprIteration } from "../../../src/linalg/cpr-iteration.ts";
import { buildModel } from "../../../src/index.ts";
import { FLOOD } from "../../support/gpu-cases.ts";
import { gridMatrix, openGpu, randomVector } from "../../support/gpu.ts";
import { largestDifference, run } from "../../support/runs.ts";

test("CPR on the device, with the matrix in several tiles, finds the host's solution", async () => {
  const { algebra } = await openGpu({ maxStorageBufferBindingSize: 2 ** 14 });
  const pressure = gridMatrix(20, 100);
  const scaled = ({ weight, rowSum, ...pattern }, factor, more = 0) => ({
    ...pattern,
    weight: weight.map((own) => factor * own),
    rowSum: rowSum.map((own) => factor * own + more),
  });
  const parts = [pressure, scaled(pressure, 1e3), scaled(pressure, 0.3), scaled(gridMatrix(20, 10, 1), 1e4, 1e-6)];
  const right = [1, 2].map((seed) => randomVector(400, seed).map((own) => 1e-7 * own));
  const expected = await new CprIteration(cpuBackend().algebra, parts).solve(right, 1e-10);
  const found = await new CprIteration(algebra, parts).solve(right, 1e-5);
  expect(found.iterations).toBeLessThanOrEqual(24);
  expected.x.forEach((own, k) => {
    expect(largestDifference(found.x[k], own)).toBeLessThan(1e-3 * Math.max(...own.map(Math.abs)));
  });
});

const coupledFlood = () =>
  buildModel({
    ...FLOOD,
    mesh: { box: { size: [8, 6, 3], cells: [16, 12, 6] } },
    time: { end: 4e3, step: 2e3 },
    solver: { scheme: "coupled" },
  });

test.each([
  ["iterates on the device alone", false],
  ["is ended by the host where the device makes no headway", true],
])("a fully implicit step %s", async (_, isStalled) => {
  const model = await coupledFlood();
  const cpu = await run(model);
  const solve = vi.spyOn(CprIteration.prototype, "solve");
  const improve = vi.spyOn(GpuBlockOperator.prototype, "improve");
  onTestFinished(() => [solve, improve].forEach((spy) => spy.mockRestore()));
  if (isStalled) improve.mockImplementation(() => {});
  const gpu = await run(model, { backend: "gpu" });
  expect(improve).toHaveBeenCalled();
  expect(new Set(solve.mock.contexts).size).toBe(isStalled ? 2 : 1);
  expect(largestDifference(gpu.last.saturation, cpu.last.saturation)).toBeLessThan(1e-3);
});
