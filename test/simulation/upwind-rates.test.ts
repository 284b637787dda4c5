import fc from "fast-check";
import { expect, test } from "vitest";
import { buildNetwork } from "../../src/discretization/network.ts";
import { buildModel } from "../../src/index.ts";
import { FluxSlopes } from "../../src/saturation/flux-slopes.ts";
import { UpwindRates } from "../../src/saturation/upwind-rates.ts";
import { randomNumbers, randomSaturation, randomStep } from "../support/gpu.ts";
import { capillaryRock, WATER_AND_OIL } from "../support/runs.ts";

test("the upwind flux's rates are the sums of its difference quotients", async () => {
  const network = buildNetwork(
    await buildModel({
      mesh: { box: { size: [5, 4], cells: [5, 4] } },
      gravity: [0, -9.81],
      fluids: WATER_AND_OIL,
      rocks: { upper: capillaryRock(2e3), lower: { ...capillaryRock(5e3), where: { y: [0, 2] } } },
      initial: { saturation: 0.5 },
      time: { end: 1 },
      solver: { flux: "upwind" },
    }),
  );
  const { volumes, connections } = network;
  const [rates, slopes] = [new UpwindRates(network), new FluxSlopes(network)];
  const property = fc.property(fc.nat(), (seed) => {
    const random = randomNumbers(seed);
    const [step, saturation] = [randomStep(network, random), randomSaturation(network, random)];
    const expected = new Float64Array(volumes.count);
    slopes.setSaturation(saturation);
    for (let c = 0; c < connections.count; c++) {
      slopes.evaluate(step, c);
      expected[connections.a[c]] += Math.abs(slopes.result[1]) / volumes.poreVolume[connections.a[c]];
      expected[connections.b[c]] += Math.abs(slopes.result[2]) / volumes.poreVolume[connections.b[c]];
    }
    const largest = Math.max(...expected);
    rates.at(step, saturation).forEach((rate, i) => {
      expect(Math.abs(rate - expected[i])).toBeLessThan(1e-3 * expected[i] + 1e-6 * largest);
    });
  });
  fc.assert(property, { seed: 1, numRuns: 20 });
});
