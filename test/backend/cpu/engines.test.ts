import fc from "fast-check";
import { expect, test } from "vitest";
import { cpuBackend } from "../../../src/backend/cpu/backend.ts";
import { Engine } from "../../../src/backend/cpu/engine.ts";
import { Heap } from "../../../src/backend/cpu/heap.ts";
import { WasmEngine } from "../../../src/backend/cpu/wasm-engine.ts";
import { buildModel } from "../../../src/index.ts";
import { nodeThreads } from "../../../src/node/threads.ts";
import { lastSnapshot } from "../../../src/simulation/comparison.ts";
import { Simulation } from "../../../src/simulation/simulation.ts";
import { capillaryRock, inLongMode, largestDifference, SAND, WATER_AND_OIL } from "../../support/runs.ts";

const flood = (cells, rock, solver) =>
  buildModel({
    mesh: { box: { size: [20, 10], cells } },
    gravity: [0, -9.81],
    fluids: WATER_AND_OIL,
    rocks: { upper: rock, lower: { ...rock, where: { y: [0, 4] }, permeability: 2e-13 } },
    initial: { saturation: 0.2 },
    boundaries: {
      inlet: { where: { side: "xmin" }, pressure: 2e5, saturation: 1 },
      outlet: { where: { side: "xmax" }, pressure: 0 },
    },
    time: { end: 2e4, step: 5e3 },
    solver,
  });

async function saturationOn(engine, model) {
  const backend = cpuBackend("", engine);
  try {
    return (await lastSnapshot(new Simulation(model, backend).snapshots())).saturation;
  } finally {
    backend.dispose();
  }
}

const KINDS = [
  ["Godunov", capillaryRock(2e3), { scheme: "explicit" }],
  ["upwind", capillaryRock(2e3), { scheme: "explicit", flux: "upwind" }],
  ["plain", SAND, { scheme: "explicit" }],
  ["implicit", capillaryRock(2e3), { scheme: "implicit" }],
] as const;

test.each(KINDS)("WebAssembly gives the result of the same kernels in JavaScript: %s", async (_, rock, solver) => {
  const model = await flood([31, 17], rock, solver);
  const reference = await saturationOn(new Engine(), model);
  expect(largestDifference(reference, model.initialSaturation)).toBeGreaterThan(0.1);
  expect(largestDifference(await saturationOn(new WasmEngine(), model), reference)).toBeLessThan(1e-9);
});

test.each([...inLongMode(KINDS[0], KINDS[1]), KINDS[2]])(
  "threads give exactly what one gives on the same ranges: %s",
  async (_, rock, solver) => {
    const model = await flood([240, 180], rock, solver);
    const threaded = await saturationOn(new WasmEngine(nodeThreads(2)), model);
    const alone = await saturationOn(new WasmEngine({ count: 2, start: () => undefined }), model);
    expect(largestDifference(threaded, alone)).toBe(0);
    expect(largestDifference(threaded, await saturationOn(new WasmEngine(), model))).toBeLessThan(1e-4);
  },
);

test("the heap hands out zeroed blocks that never overlap", () => {
  const property = fc.property(fc.array(fc.tuple(fc.nat(300_000), fc.nat()), { maxLength: 30 }), (moves) => {
    const heap = new Heap();
    const blocks: Uint8Array[] = [];
    for (const [size, pick] of moves) {
      if (pick % 3 === 0 && blocks.length > 0) heap.free(blocks.splice(pick % blocks.length, 1)[0].byteOffset);
      const address = heap.allocate(size);
      const block = new Uint8Array(heap.memory.buffer, address, size);
      expect(block.includes(1)).toBe(false);
      blocks.push(block.fill(1));
    }
    expect(blocks.some((block) => block.includes(0))).toBe(false);
  });
  fc.assert(property, { seed: 1, numRuns: 30 });
});

test("an array that WebAssembly cannot hold hands the work to JavaScript", async () => {
  const engine = new WasmEngine();
  expect(engine.reals(2 ** 29).buffer).toBeInstanceOf(ArrayBuffer);
  const model = await flood([12, 8], SAND, {});
  expect(await saturationOn(engine, model)).toEqual(await saturationOn(new Engine(), model));
});
