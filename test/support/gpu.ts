import { afterAll, beforeAll, expect, onTestFinished } from "vitest";
import { cpuBackend } from "../../src/backend/cpu/backend.ts";
import { webGpuBackend } from "../../src/backend/webgpu/backend.ts";
import { buildNetwork } from "../../src/discretization/network.ts";
import { CellProperties } from "../../src/compute/properties.ts";
import { FaceLaw } from "../../src/equations/face-law.ts";
import { Residual } from "../../src/equations/residual.ts";
import { timeClasses } from "../../src/solve/time-classes.ts";
import { buildModel } from "../../src/index.ts";
import { linkedMatrix } from "../../src/linalg/sparse.ts";
import { spacingPolls } from "../../src/node/dawn-polling.ts";
import { dawnAdapter } from "../../src/node/dawn.ts";
import { cappedRates } from "../../src/solve/class-cap.ts";
import { SubstepRates } from "../../src/solve/substep-rates.ts";
import { largestDifference, SAND, WATER_AND_OIL } from "./runs.ts";

const newGpu = async (limits = {}, cells = 1) =>
  webGpuBackend(await dawnAdapter(true), cells, limits, { deviceWait: spacingPolls });

/** A GPU backend that is freed when the test ends. */
export async function openGpu(limits, cells) {
  const backend = await newGpu(limits, cells);
  onTestFinished(() => backend.dispose());
  return backend;
}

/** One backend of each kind for a whole file, so that shaders are compiled once. */
export function sharedBackends() {
  const backends = { cpu: cpuBackend(), gpu: undefined };
  beforeAll(async () => void (backends.gpu = await newGpu()));
  afterAll(() => Object.values(backends).forEach((backend) => backend?.dispose()));
  return backends;
}

/** Numbers in [0, 1), the same for the same seed. */
export function randomNumbers(seed) {
  let state = seed;
  return () => (state = (Math.imul(state, 1664525) + 1013904223) >>> 0) / 2 ** 32;
}

/** A closed box of sand with 1 m cells, unless `more` says otherwise. */
export function boxModel(cells, more = {}) {
  return buildModel({
    mesh: { box: { size: cells, cells } },
    gravity: cells.map(() => 0),
    fluids: WATER_AND_OIL,
    rocks: { sand: SAND },
    initial: [{ saturation: 0.5 }],
    time: { end: 1 },
    ...more,
  });
}

export const boxNetwork = async (cells, more) => buildNetwork(await boxModel(cells, more));

/** Random saturations, a fifth of them at an end of the range. */
export function randomSaturation({ volumes, tables }, random) {
  return Float64Array.from(volumes.rock, (rock) => {
    const { low, high } = tables[rock];
    return low + (high - low) * Math.min(1, Math.max(0, 1.25 * random() - 0.125));
  });
}

/** A step with random fluxes of many sizes. Each volume's imbalance is injected at a random share, or produced. */
export function randomStep({ volumes, connections }, random, duration = 1e4) {
  const flux = new Float64Array(connections.count).map(() => 4e-5 * (random() - 0.5) * random() ** 4);
  const inflow = new Float64Array(volumes.count + volumes.ghostCount);
  flux.forEach((u, c) => {
    inflow[connections.a[c]] += u;
    inflow[connections.b[c]] -= u;
  });
  const injected = inflow.slice(0, volumes.count).map((rate) => Math.max(rate, 0));
  const terms = { advection: true, diffusion: true };
  const held = new Uint8Array(volumes.ghostCount).fill(1);
  return { duration, terms, held, flux, inflow: injected, wettingInflow: injected.map((rate) => rate * random()) };
}

/** The least stable power of two for each volume, or the counts given per rock. */
export function stableClasses(network, step, saturation, given = []) {
  const residual = new Residual(new FaceLaw(network, new CellProperties(network)));
  const foreseen = new SubstepRates(network, residual).foresee(step, saturation);
  const { rate, stiff } = cappedRates(foreseen, network.volumes.poreVolume, step.duration);
  return { ...timeClasses(rate, step.duration, network.volumes.rock, given).classes, stiff };
}

export async function advanced(backend, network, step, classes, saturation) {
  const kernel = backend.transport(network);
  const outcome = await kernel.advance(step, classes, saturation);
  kernel.dispose();
  return outcome;
}

/** Takes one step on both backends, and holds the GPU's outcome against the CPU's. */
export async function expectSameStep({ cpu, gpu }, network, step, classes, saturation) {
  const expected = await advanced(cpu, network, step, classes, saturation);
  const found = await advanced(gpu, network, step, classes, saturation);
  expect(largestDifference(expected.saturation, saturation)).toBeGreaterThan(1e-3);
  expect(largestDifference(found.saturation, expected.saturation)).toBeLessThan(2e-6);
  expect(largestDifference(found.ghostGain, expected.ghostGain)).toBeLessThan(1e-6);
  const atPorts = ({ meanFraction }) => Array.from(network.ports.volume, (i) => meanFraction[i]);
  expect(largestDifference(atPorts(found), atPorts(expected))).toBeLessThan(5e-6);
}

export function randomVector(size, seed) {
  const random = randomNumbers(seed);
  return new Float64Array(size).map(() => random() - 0.5);
}

/** Diffusion on a square, in SI magnitudes, fixed along one side. `drift` adds upwind advection. */
export function gridMatrix(side, contrast, drift = 0) {
  const [a, b] = [[], []];
  for (let i = 0; i < side * side; i++) {
    for (const j of [(i + 1) % side > 0 ? i + 1 : Infinity, i + side].filter((next) => next < side * side)) {
      a.push(i);
      b.push(j);
    }
  }
  const { matrix, entries } = linkedMatrix(side * side, { count: a.length, a, b });
  const conductance = randomVector(side * side, 9).map((exponent) => 1e-10 * contrast ** exponent);
  a.forEach((i, k) => {
    const weight = 2 / (1 / conductance[i] + 1 / conductance[b[k]]);
    matrix.weight[entries[2 * k]] = weight;
    matrix.weight[entries[2 * k + 1]] = weight + 1e-10 * drift;
  });
  matrix.rowSum.set(conductance.subarray(0, side));
  return matrix;
}
