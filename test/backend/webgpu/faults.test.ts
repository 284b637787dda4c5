import { expect, test } from "vitest";
import { DeviceLostError } from "../../../src/compute/device-lost.ts";
import { RunError } from "../../../src/index.ts";
import { advanced, boxNetwork, openGpu, randomNumbers, randomSaturation, randomStep } from "../../support/gpu.ts";

test("an invalid command fails the next readback, and every one after it", async () => {
  const { algebra } = await openGpu();
  const [x, scalar] = [algebra.vector(10), algebra.scalar()];
  // One array cannot be bound for both reading and writing.
  algebra.copy(x, x);
  await expect(algebra.readScalar(scalar)).rejects.toThrow(/^The GPU reported an error: .*usage/is);
  await expect(algebra.readScalar(scalar)).rejects.toThrow(RunError);
});

test("a shader that does not compile is reported", async () => {
  const { algebra, gpu } = await openGpu();
  gpu.kernel("transport");
  await expect(algebra.readScalar(algebra.scalar())).rejects.toThrow(/reported an error.*unresolved/is);
});

test("a lack of memory is reported as such", async () => {
  const { algebra, gpu } = await openGpu();
  const pop = gpu.device.popErrorScope.bind(gpu.device);
  let innermost = true;
  gpu.device.popErrorScope = () => pop().then(() => (innermost && !(innermost = false) ? { message: "" } : null));
  await expect(algebra.readScalar(algebra.scalar())).rejects.toThrow(/too little memory.*CPU backend/);
});

test("a device that is lost before or during a readback says so", async () => {
  const before = await openGpu();
  const scalar = before.algebra.scalar();
  before.gpu.device.destroy();
  await expect(before.algebra.readScalar(scalar)).rejects.toThrow(DeviceLostError);

  const during = await openGpu();
  const reading = during.algebra.readScalar(during.algebra.scalar());
  during.gpu.device.destroy();
  await expect(reading).rejects.toThrow(DeviceLostError);
});

test("a lost device ends a long step of transport at once", async () => {
  const backend = await openGpu();
  const network = await boxNetwork([4, 4], { gravity: [0, -9.81] });
  const random = randomNumbers(1);
  const classes = { substeps: [2 ** 40], classOf: new Uint16Array(16) };
  const endless = advanced(backend, network, randomStep(network, random), classes, randomSaturation(network, random));
  backend.gpu.device.destroy();
  await expect(endless).rejects.toThrow(DeviceLostError);
});
