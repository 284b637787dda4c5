import { expect, test } from "vitest";
import { FRACTURED_FLOODS } from "../../support/fractures.ts";
import { largestDifference, runDefinition } from "../../support/runs.ts";

test.each(Object.keys(FRACTURED_FLOODS))("a flood through %s is the same on the GPU", async (name) => {
  const flood = { ...FRACTURED_FLOODS[name], time: { end: 60, step: 30 }, solver: { scheme: "explicit" } };
  const [cpu, gpu] = [
    await runDefinition(flood),
    await runDefinition(flood, { backend: "gpu", balance: 2e-7, overshoot: 5e-7 }),
  ];
  expect(gpu.backend).toBe("gpu");
  expect(largestDifference(cpu.last.fractures.saturation, cpu.first.fractures.saturation)).toBeGreaterThan(0.05);
  expect(largestDifference(cpu.last.saturation, gpu.last.saturation)).toBeLessThan(1e-4);
  expect(largestDifference(cpu.last.fractures.saturation, gpu.last.fractures.saturation)).toBeLessThan(1e-4);
});
