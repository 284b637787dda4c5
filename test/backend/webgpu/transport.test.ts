import fc from "fast-check";
import { describe, expect, onTestFinished, test, vi } from "vitest";
import { BOX_UPDATE_BYTES } from "../../../src/backend/webgpu/box-transport.ts";
import {
  advanced,
  boxNetwork,
  expectSameStep,
  randomNumbers,
  randomSaturation,
  randomStep,
  sharedBackends,
  stableClasses,
} from "../../support/gpu.ts";
import { capillaryRock, fixture, SAND } from "../../support/runs.ts";

const backends = sharedBackends();

const RESIDUAL = { wetting: 0.13, nonwetting: 0.07 };
const TWO_SANDS = { sand: SAND, silt: { ...SAND, where: { x: [3, 9] }, residual: RESIDUAL, permeability: 2e-13 } };
const THREE_ROCKS = {
  sand: capillaryRock(2000),
  shale: capillaryRock(9000, { where: { x: [2, 4] }, residual: RESIDUAL, permeability: 1e-13 }),
  gravel: { ...SAND, where: { y: [3, 5] } },
};
const STEPPED = {
  porosity: 0.2,
  permeability: 1e-13,
  where: { x: [2, 4] },
  curves: { file: fixture("core/entry-step.csv") },
};
const LEVERETT = capillaryRock(1, {
  permeability: new Float64Array(90).map((_, cell) => 1e-12 * (1 + ((7 * cell) % 5))),
  capillary: { model: "brooks-corey", leverett: 0.004, lambda: 2 },
});
const HELD = { top: { where: { side: "ymax" }, saturation: 1 }, bottom: { where: { side: "ymin" }, saturation: 0 } };
const EVERYTHING = { rocks: THREE_ROCKS, gravity: [1, -9.81, 0], boundaries: HELD };

const oneClass = ({ volumes }, count) => ({ substeps: [count], classOf: new Uint16Array(volumes.count) });

function forRandomSteps(network, check) {
  const property = fc.asyncProperty(fc.nat(), (seed) => {
    const random = randomNumbers(seed);
    return check(randomStep(network, random), randomSaturation(network, random));
  });
  return fc.assert(property, { seed: 1, numRuns: 4, endOnFailure: true });
}

/** Two terms for every half of a connection, from the volume's own neighbours. */
function withSkew(network) {
  const { a, b, count } = network.connections;
  const random = randomNumbers(5);
  const neighbour = new Int32Array(4 * count).map((_, k) => (k % 2 === 0 ? a : b)[k >> 2]);
  const start = new Int32Array(2 * count + 1).map((_, half) => 2 * half);
  const weight = Float64Array.from(neighbour, () => 0.4 * random() - 0.2);
  const largest = Float64Array.from(network.tables, ({ kirchhoff }) => kirchhoff.at(-1));
  return { ...network, skew: { start, neighbour, weight, largest } };
}

describe("one step equals the CPU's", () => {
  test.each([
    ["advection", { rocks: TWO_SANDS }],
    ["gravity", { gravity: [0, 0, -9.81] }],
    ["capillarity", { rocks: { sand: capillaryRock(5000) } }],
    ["interfaces, gravity and held faces", EVERYTHING],
    ["Leverett scaling", { ...EVERYTHING, rocks: { ...THREE_ROCKS, sand: LEVERETT } }],
    ["Godunov's flux", { ...EVERYTHING, solver: { flux: "godunov" } }],
    ["a table with a step", { ...EVERYTHING, rocks: { ...THREE_ROCKS, shale: STEPPED } }],
    ["the upwind flux", { ...EVERYTHING, solver: { flux: "upwind" } }],
  ])("with %s", async (_, definition) => {
    const network = await boxNetwork([6, 5, 3], definition);
    await forRandomSteps(network, (step, saturation) => {
      const classes = stableClasses(network, step, saturation);
      expect(classes.substeps.length).toBeGreaterThan(1);
      return expectSameStep(backends, network, step, classes, saturation);
    });
  });

  test.each([
    ["advection", { rocks: TWO_SANDS }],
    ["interfaces, gravity and held faces", EVERYTHING],
  ])("with stiff volumes and %s", async (_, definition) => {
    const network = await boxNetwork([6, 5, 3], definition);
    for (const i of [0, 7, 8, 9, 14, 44, 89]) network.volumes.poreVolume[i] *= 1e-6;
    const random = randomNumbers(3);
    const [step, saturation] = [randomStep(network, random), randomSaturation(network, random)];
    const classes = stableClasses(network, step, saturation);
    expect(classes.stiff.volumes).toHaveLength(7);
    await expectSameStep(backends, network, step, classes, saturation);
  });

  test("with counts per rock that do not divide each other", async () => {
    const network = await boxNetwork([6, 5, 3], EVERYTHING);
    await forRandomSteps(network, (step, saturation) => {
      const classes = stableClasses(network, step, saturation, [35, 33, 26]);
      expect(classes.substeps).toEqual([35, 33, 26]);
      return expectSameStep(backends, network, step, classes, saturation);
    });
  });

  test.each(["balanced", "godunov"])("with skewed faces under the %s flux", async (flux) => {
    const network = withSkew(await boxNetwork([6, 5, 3], { ...EVERYTHING, solver: { flux } }));
    await forRandomSteps(network, (step, saturation) =>
      expectSameStep(backends, network, step, stableClasses(network, step, saturation), saturation),
    );
  });

  test("with advection alone, as the split scheme takes it", async () => {
    const network = await boxNetwork([6, 5, 3], { ...EVERYTHING, solver: { flux: "godunov" } });
    await forRandomSteps(network, (whole, saturation) => {
      const step = { ...whole, terms: { advection: true, diffusion: false } };
      return expectSameStep(backends, network, step, stableClasses(network, step, saturation), saturation);
    });
  });

  test("with wide ticks between the fused ones", async () => {
    const network = await boxNetwork([12, 12, 10], EVERYTHING);
    const random = randomNumbers(3);
    const [step, saturation] = [randomStep(network, random), randomSaturation(network, random)];
    const classes = stableClasses(network, step, saturation);
    const before = backends.gpu.work.gpuDispatches;
    await expectSameStep(backends, network, step, classes, saturation);
    const dispatches = backends.gpu.work.gpuDispatches - before;
    expect(dispatches).toBeGreaterThan(2);
    expect(dispatches).toBeLessThan(classes.substeps[0]);
  });
});

describe("the kernel for boxes", () => {
  test.each([[[33]], [[7, 5]], [[7, 1, 3]], [[5, 4, 3]]])("equals the CPU's on %j cells", async (cells) => {
    const network = await boxNetwork(cells, { rocks: TWO_SANDS });
    await forRandomSteps(network, (step, saturation) =>
      expectSameStep(backends, network, step, oneClass(network, 25), saturation),
    );
  });

  test("binds under 32 bytes for each further cell, with one readback for all substeps", async () => {
    const { gpu, work } = backends.gpu;
    const dispatch = vi.spyOn(gpu, "dispatch");
    onTestFinished(() => dispatch.mockRestore());
    const bytesBound = async (cells) => {
      const network = await boxNetwork(cells);
      const random = randomNumbers(1);
      const none = new Float64Array(network.volumes.count);
      const step = { ...randomStep(network, random), inflow: none, wettingInflow: none };
      const before = work.gpuReadbacks;
      await advanced(backends.gpu, network, step, oneClass(network, 20), randomSaturation(network, random));
      expect(work.gpuReadbacks - before).toBe(1);
      return dispatch.mock.lastCall[1].reduce((sum, { buffer }) => sum + buffer.size, 0);
    };
    // The saturation has two slots, one read and one written. No other array is both.
    const perCell = ((await bytesBound([10, 10, 4])) - (await bytesBound([10, 10, 2]))) / 200;
    expect(perCell).toBe(BOX_UPDATE_BYTES);
    expect(perCell).toBeLessThanOrEqual(32);
  });
});

describe("single precision", () => {
  /** A core with 1 m cells through which `poreVolumes` pass, fed at the wetting share `fraction`. */
  async function coreFlood(definition, poreVolumes, fraction) {
    const cells = 8;
    const outlet = { where: { side: "xmax" }, pressure: 1e5 };
    const network = await boxNetwork([cells], { boundaries: { outlet }, ...definition });
    const rate = 1.1e-5;
    const inflow = new Float64Array(cells).fill(rate, 0, 1);
    const step = {
      duration: (poreVolumes * cells * SAND.porosity) / rate,
      terms: { advection: true, diffusion: true },
      held: new Uint8Array(network.volumes.ghostCount).fill(1),
      flux: Float64Array.from(network.connections.a, (a, c) => Math.sign(network.connections.b[c] - a) * rate),
      inflow,
      wettingInflow: inflow.map((total) => fraction * total),
    };
    const start = new Float64Array(network.volumes.rock.length).fill(0.3);
    const classes = oneClass(network, stableClasses(network, step, start).substeps[0] + 1);
    const { saturation, meanFraction, ghostGain } = await advanced(backends.gpu, network, step, classes, start);
    const produced = ghostGain.length > 0 ? ghostGain[0] : rate * step.duration * meanFraction[cells - 1];
    const stored = network.volumes.poreVolume.reduce((sum, pores, i) => sum + pores * (saturation[i] - start[i]), 0);
    const lost = fraction * rate * step.duration - produced - stored;
    return { error: Math.abs(lost) / (cells * SAND.porosity), highest: Math.max(...saturation), classes };
  }

  test.each([
    ["on a box", {}],
    ["under gravity", { gravity: [-9.81] }],
    ["out through a held face", { boundaries: { outlet: { where: { side: "xmax" }, pressure: 1e5, saturation: 0 } } }],
    ["with the upwind flux", { gravity: [9.81], solver: { flux: "upwind" } }],
  ])("keeps the volume and the bounds through 100 pore volumes %s", async (_, definition) => {
    for (const fraction of [0.3, 1]) {
      const { error, highest, classes } = await coreFlood(definition, 100, fraction);
      expect(classes.substeps[0]).toBeGreaterThan(2000);
      expect(error).toBeLessThan(2e-7);
      expect(highest).toBeLessThan(1 + 1e-7);
    }
  });

  test("shows an unstable step as one out of range", async () => {
    const network = await boxNetwork([6, 5, 3], { gravity: [0, 0, -9.81] });
    const random = randomNumbers(2);
    const [step, start] = [randomStep(network, random, 1e12), randomSaturation(network, random)];
    const { saturation } = await advanced(backends.gpu, network, step, oneClass(network, 50), start);
    expect(saturation.every(Number.isFinite)).toBe(true);
    expect(Math.max(...saturation)).toBeGreaterThan(3);
  });
});
