import { expect, test } from "vitest";
import { buildModel, loadCase } from "../../../src/index.ts";
import { FLOOD, HELD_FACES } from "../../support/gpu-cases.ts";
import { fixture, inRock, meanDifference, run } from "../../support/runs.ts";

const onGpu = (model) => run(model, { backend: "gpu", balance: 2e-7, overshoot: 5e-7 });

async function expectAgreement(model) {
  const [cpu, gpu] = [await run(model), await onGpu(model)];
  const difference = meanDifference(cpu.last.saturation, gpu.last.saturation);
  expect(difference).toBeGreaterThan(0);
  expect(difference).toBeLessThan(2e-5);
  expect(gpu.final.produced.nonwetting / cpu.final.produced.nonwetting).toBeCloseTo(1, 4);
  expect(gpu.backend).toBe("gpu");
  expect(gpu.work.gpuDispatches).toBeGreaterThan(gpu.steps);
  return gpu;
}

test.each([
  [{ scheme: "explicit" }],
  [{ scheme: "explicit", flux: "upwind" }],
  [{ scheme: "split" }],
  [{ scheme: "implicit" }],
])("a flood between wells, across two rocks, equals the CPU's with %j", async (solver) => {
  await expectAgreement(await buildModel({ ...FLOOD, solver }));
});

test("held faces, with counts per rock that do not divide, equal the CPU's", async () => {
  const { work } = await expectAgreement(await buildModel(HELD_FACES));
  expect(work.gpuReadbacks / work.pressureSolves).toBeLessThanOrEqual(16);
});

test.each(["godunov", "upwind"])("a capillary seal holds under the %s flux", async (flux) => {
  const set = ["mesh.box.cells=[20]", "time.end=1e6", "time.step=1e5", `solver={scheme: explicit, flux: ${flux}}`];
  const result = await onGpu(await loadCase(fixture("everyday/seal.yaml"), { set }));
  expect(Math.min(...inRock(result, "sand"))).toBeLessThan(0.4);
  expect(1 - Math.min(...inRock(result, "seal"))).toBeLessThan(1e-8);
});
