import { expect, onTestFinished, test, vi } from "vitest";
import { cpuBackend } from "../../../src/backend/cpu/backend.ts";
import { countedRun } from "../../../src/benchmark/step-counts.ts";
import { buildModel } from "../../../src/index.ts";
import { DeviceMultigrid } from "../../../src/resident/multigrid.ts";
import { fixedWords, pressuresFrom, saturationsFrom, sumWords } from "../../../src/resident/words.ts";
import { lastSnapshot } from "../../../src/simulation/comparison.ts";
import { Simulation } from "../../../src/simulation/simulation.ts";
import { residualOf, sumOfMagnitudes } from "../../../src/linalg/sparse.ts";
import { Residency } from "../../../src/stepping/residency.ts";
import { FLOOD, RESIDENT_CASES } from "../../support/gpu-cases.ts";
import { gridMatrix, openGpu, randomVector } from "../../support/gpu.ts";
import { inLongMode, largestDifference, meanDifference, run, SAND } from "../../support/runs.ts";

const onGpu = (model) => run(model, { backend: "gpu", balance: 2e-7, overshoot: 5e-7 });

const spread = (values) => Math.max(...values) - Math.min(...values);

test.each(Object.entries(RESIDENT_CASES))("%s stays on the device, and equals the CPU's run", async (_, definition) => {
  const load = vi.spyOn(Residency.prototype, "load");
  onTestFinished(() => load.mockRestore());
  const model = await buildModel(definition);
  const [cpu, gpu] = [await run(model), await onGpu(model)];
  expect(gpu.steps).toBe(cpu.steps);
  expect(load.mock.calls.length).toBeGreaterThan(0);
  expect(load.mock.calls.length).toBeLessThan(gpu.steps / 2);
  expect(meanDifference(cpu.first.saturation, cpu.last.saturation)).toBeGreaterThan(1e-3);
  expect(meanDifference(gpu.last.saturation, cpu.last.saturation)).toBeLessThan(2e-5);
  expect(meanDifference(gpu.last.pressure, cpu.last.pressure)).toBeLessThan(1e-4 * spread(cpu.last.pressure));
  for (const phase of ["wetting", "nonwetting"]) {
    const inRocks = ({ final }) => final.inRock.map((volumes) => volumes[phase]);
    expect(largestDifference(inRocks(gpu), inRocks(cpu))).toBeLessThan(1e-5 * cpu.final.inPlace[phase]);
  }
});

/** With one rock and no gravity it has few shaders. */
const plainFlood = (cells, more = {}) =>
  buildModel({
    ...FLOOD,
    mesh: { box: { size: [8, 6, 3], cells } },
    gravity: [0, 0, 0],
    rocks: { sand: SAND },
    solver: { scheme: "explicit" },
    ...more,
  });

test("what a step sends does not grow with the model", async () => {
  const perStep = async (cells) => {
    const backend = await openGpu();
    const bytes = [];
    const onStep = () => void bytes.push(backend.work.gpuBytes);
    const model = await plainFlood(cells, { time: { end: 300, step: 100 } });
    await lastSnapshot(new Simulation(model, backend, { onStep }).snapshots());
    return bytes[1] - bytes[0];
  };
  const [small, large] = [await perStep([8, 6, 3]), await perStep([24, 18, 9])];
  expect((large - small) / (24 * 18 * 9 - 8 * 6 * 3)).toBeLessThan(1);
});

test("a run is saved between outputs, and a lost device costs no step of its series", async () => {
  const model = await plainFlood([8, 6, 3]);
  const expected = await run(model);
  const backend = await openGpu();
  const simulation = new Simulation(model, backend, { reopen: async () => cpuBackend() });
  const snapshots = [];
  let saved;
  for await (const snapshot of simulation.steps()) {
    if (snapshot) snapshots.push(snapshot);
    const { steps } = simulation.statistics;
    if (steps === 1) saved = await simulation.save();
    if (steps === 3) backend.gpu.device.destroy();
  }
  const last = snapshots.at(-1);
  expect(last.statistics.warnings).toEqual([expect.stringMatching(/lost.*went on from 11.1.* on the CPU/)]);
  expect(last.statistics.steps).toBe(expected.steps);
  expect(last.series.map(({ time }) => time)).toEqual(expected.series.map(({ time }) => time));
  expect(meanDifference(last.saturation, expected.last.saturation)).toBeLessThan(1e-6);

  const resumed = await lastSnapshot(new Simulation(model, cpuBackend(), { from: saved }).snapshots());
  expect(meanDifference(resumed.saturation, expected.last.saturation)).toBeLessThan(1e-6);
  expect(resumed.statistics.balanceError).toBeLessThan(2e-7);
});

test.each(inLongMode([]))("the device's time is given by phase", async () => {
  const { perStep } = await countedRun(await plainFlood([8, 6, 3]), await openGpu());
  expect(Math.min(...Object.values(perStep.deviceSeconds))).toBeGreaterThan(0);
});

test("the multigrid solves a rough problem, far from zero, beyond single precision", async () => {
  const { gpu } = await openGpu();
  // The second level is too large to be fused, and so is visited twice.
  const matrix = gridMatrix(100, 1e4);
  const { size, rowStart, weight, rowSum } = matrix;
  const exact = randomVector(size, 3).map((value) => 1e7 + 1e3 * value);
  const right = new Float64Array(size);
  residualOf(right, matrix, exact, new Float64Array(size));
  right.forEach((value, i) => (right[i] = Math.fround(-value)));
  for (const values of [weight, rowSum]) values.set(new Float32Array(values));

  const multigrid = new DeviceMultigrid(gpu, matrix);
  const terms = new Map();
  for (let row = 0; row < size; row++) {
    terms.set(multigrid.placeOf("RIGHT", row), right[row]).set(multigrid.placeOf("ROW_SUM", row), rowSum[row]);
    for (let k = rowStart[row]; k < rowStart[row + 1]; k++)
      terms.set(multigrid.placeOfEntry(row, k - rowStart[row]), weight[k]);
  }
  multigrid.add(terms);
  multigrid.begin(2e-7 * sumOfMagnitudes(right), 1);
  multigrid.iterate(40);
  const read = async ({ array, offset, words, parse }) =>
    parse(new Int32Array(await gpu.read([array, 4 * words, 4 * offset])));
  expect(await read(multigrid.progressReading())).toMatchObject({ isDone: true });
  const left = new Float64Array(size);
  residualOf(left, matrix, await read(multigrid.solutionReading(0, size)), right);
  expect(sumOfMagnitudes(left)).toBeLessThan(1e-6 * sumOfMagnitudes(right));
  // Rounded to single precision, the same solution would leave far more.
  residualOf(left, matrix, exact.map(Math.fround), right);
  expect(sumOfMagnitudes(left)).toBeGreaterThan((1e-5 * sumOfMagnitudes(right)) / 10);
});

test("potentials and saturations keep their digits in two words", () => {
  const pressures = randomVector(200, 1).map((value, k) => value * 10 ** ((k % 14) - 4));
  expect(largestDifference(pressuresFrom(fixedWords(pressures), 200), pressures)).toBeLessThanOrEqual(2 ** -29);
  const saturations = randomVector(200, 2).map((value) => value + 0.5);
  expect(largestDifference(saturationsFrom(sumWords(saturations), 200), saturations)).toBeLessThan(1e-15);
});
