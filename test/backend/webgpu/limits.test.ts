import { expect, test, vi } from "vitest";
import { cpuBackend } from "../../../src/backend/cpu/backend.ts";
import { RunError } from "../../../src/index.ts";
import { LinearSolver } from "../../../src/linalg/linear-solver.ts";
import { sumOfMagnitudes } from "../../../src/linalg/sparse.ts";
import * as support from "../../support/gpu.ts";
import { capillaryRock } from "../../support/runs.ts";

/** Holds the device to lower limits than it would enforce itself. */
async function lowered(bytes, groups) {
  const backend = await support.openGpu({
    maxStorageBufferBindingSize: bytes,
    maxComputeWorkgroupsPerDimension: groups,
  });
  const { device } = backend.gpu;
  const [sizes, shapes] = [[], []];
  const [createBindGroup, createEncoder] = [
    device.createBindGroup.bind(device),
    device.createCommandEncoder.bind(device),
  ];
  device.createBindGroup = (descriptor) => {
    sizes.push(...descriptor.entries.map(({ resource }) => resource.size ?? resource.buffer.size));
    return createBindGroup(descriptor);
  };
  device.createCommandEncoder = () => {
    const encoder = createEncoder();
    const begin = encoder.beginComputePass.bind(encoder);
    encoder.beginComputePass = () => {
      const pass = begin();
      const dispatch = pass.dispatchWorkgroups.bind(pass);
      return Object.assign(pass, { dispatchWorkgroups: (...shape) => (shapes.push(shape), dispatch(...shape)) });
    };
    return encoder;
  };
  const expectWithinLimits = () => {
    expect(Math.max(...sizes)).toBeLessThanOrEqual(bytes);
    expect(Math.max(...sizes)).toBeGreaterThan(0.9 * bytes);
    expect(shapes.every((shape) => Math.max(...shape) <= groups)).toBe(true);
    expect(shapes.some(([, rows]) => rows > 1)).toBe(true);
  };
  return { backend, expectWithinLimits };
}

test("transport works when its links need many bindings, and its threads two dimensions", async () => {
  const { backend, expectWithinLimits } = await lowered(2 ** 17, 8);
  const network = await support.boxNetwork([15, 15, 15], {
    rocks: { sand: capillaryRock(2000) },
    gravity: [0, 0, -9.81],
  });
  const random = support.randomNumbers(1);
  const [step, saturation] = [support.randomStep(network, random), support.randomSaturation(network, random)];
  const classes = support.stableClasses(network, step, saturation);
  await support.expectSameStep({ cpu: cpuBackend(), gpu: backend }, network, step, classes, saturation);
  expectWithinLimits();
});

test("a linear solve works when its matrix needs many bindings", async () => {
  const { backend, expectWithinLimits } = await lowered(2 ** 14, 8);
  const matrix = support.gridMatrix(50, 1e2);
  const b = support.randomVector(matrix.size, 1);
  const solver = new LinearSolver(backend.algebra, matrix, "cg");
  const { converged } = await solver.solve(new Float64Array(b.length), b, 1e-4 * sumOfMagnitudes(b));
  expect(converged).toBe(true);
  expectWithinLimits();
});

test("20 million cells are accepted with bindings of 1 GiB, and refused with the default 128 MiB", async () => {
  const GIB = 2 ** 30;
  await support.openGpu({ maxStorageBufferBindingSize: GIB, maxBufferSize: GIB }, 2e7);
  const refusal = support.openGpu({ maxStorageBufferBindingSize: GIB / 8 }, 2e7);
  await expect(refusal).rejects.toThrow(RunError);
  await expect(refusal).rejects.toThrow(/too large for this GPU.*610 MiB.*128 MiB.*CPU backend/);
});

test("an array that is too large is refused before it is allocated", async () => {
  const { gpu, algebra } = await support.openGpu({ maxBufferSize: 2 ** 20 });
  const allocate = vi.spyOn(gpu.device, "createBuffer");
  expect(() => algebra.vector(2 ** 18 + 1)).toThrow(/too large for this GPU/);
  expect(allocate).not.toHaveBeenCalled();
});

test("long work goes out in several submissions", async () => {
  const { gpu, algebra } = await support.openGpu();
  const [small, large] = [algebra.vector(1), algebra.vector(2 ** 20)];
  // Nothing goes out while a shader compiles.
  algebra.zero(small);
  await algebra.readScalar(algebra.scalar());
  const submit = vi.spyOn(gpu.device.queue, "submit");
  for (let k = 0; k < 1024; k++) algebra.zero(small);
  expect(submit).toHaveBeenCalledTimes(2);
  for (let k = 0; k < (gpu.software ? 1 : 16); k++) algebra.zero(large);
  expect(submit).toHaveBeenCalledTimes(3);
});
