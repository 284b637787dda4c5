import { expect, test } from "vitest";
import { openGpu } from "../../support/gpu.ts";

test("commands keep their order and their data while a shader compiles", async () => {
  const { gpu } = await openGpu();
  const copy = gpu.kernel("vector", { COPY: true, STRIDE: 1 });
  const [source, first, second] = [0, 1, 2].map(() => gpu.storage(8));
  const data = Float32Array.of(1, 2);
  gpu.write(source, data);
  gpu.dispatch(copy, [first, source], 2, [2]);
  const early = gpu.read([second, 8]);
  data.set([3, 4]);
  gpu.write(source, data);
  gpu.dispatch(copy, [second, source], 2, [2]);
  data.fill(NaN);
  source.dispose();
  expect(copy.pipeline).toBeUndefined();

  expect([...new Float32Array(await gpu.read([first, 8], [second, 8]))]).toEqual([1, 2, 3, 4]);
  expect([...new Float32Array(await early)]).toEqual([0, 0]);
});
