import { expect, test } from "vitest";
import { Anderson } from "../../src/decomposition/anderson.ts";
import { Convergence } from "../../src/decomposition/convergence.ts";
import { gmres } from "../../src/decomposition/gmres.ts";
import { convergenceFactor, optimalRobin } from "../../src/decomposition/robin-parameters.ts";
import { largestDifference } from "../support/runs.ts";

const SIZE = 6;
const SOLUTION = Float64Array.from({ length: SIZE }, (_, i) => Math.cos(i));

/** Not symmetric, and too large for a plain fixed point iteration. */
const multiply = (x) => x.map((own, i) => (2 + i) * own - (x[i + 1] ?? 0) + 0.5 * (x[i - 1] ?? 0));

test("GMRES is exact after as many iterations as unknowns, and its residuals fall", async () => {
  const convergence = new Convergence("GMRES", SIZE);
  const x = await gmres(
    async (p) => multiply(p),
    async (r) => r.slice(),
    multiply(SOLUTION),
    1e-12,
    convergence,
  );
  expect(largestDifference(x, SOLUTION)).toBeLessThan(1e-10);
  expect(convergence.residuals).toEqual(convergence.residuals.toSorted((p, q) => q - p));
});

test("Anderson's method solves a linear problem in one step more", () => {
  const anderson = new Anderson(10);
  const b = multiply(SOLUTION);
  let x: Float64Array = new Float64Array(SIZE);
  for (let k = 0; k <= SIZE; k++) {
    x = anderson.next(
      x,
      multiply(x).map((value, i) => b[i] - value),
    );
  }
  expect(largestDifference(x, SOLUTION)).toBeLessThan(1e-8);
});

test.each([1, 5, 1e6])("no Robin parameters nearby beat the optimal ones at a contrast of %d", (contrast) => {
  const sideA = Array.from({ length: 12 }, (_, k) => 0.02 * 40 ** (k / 11));
  const sideB = sideA.map((value) => contrast * value);
  const [robinA, robinB] = optimalRobin(sideA, sideB);
  const best = convergenceFactor(sideA, sideB, robinA, robinB);
  // The best single parameter for equal rocks gives ((√r − 1)/(√r + 1))², with r the ratio of the spectrum's ends.
  expect(best).toBeLessThan(((Math.sqrt(40) - 1) / (Math.sqrt(40) + 1)) ** 2);
  for (const first of [0.3, 0.8, 1, 1.25, 3]) {
    for (const second of [0.3, 0.8, 1, 1.25, 3]) {
      expect(convergenceFactor(sideA, sideB, first * robinA, second * robinB)).toBeGreaterThan(0.97 * best);
    }
  }
});
