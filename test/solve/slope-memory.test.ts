import { expect, test } from "vitest";
import { serialHost } from "../../src/compute/host.ts";
import { residualOf } from "../../src/linalg/sparse.ts";
import { SlopeMemory } from "../../src/solve/slope-memory.ts";
import { gridMatrix, randomVector } from "../support/gpu.ts";

/** Σ(A·x): what a change in saturation stores in the whole model. */
function stored(matrix, x) {
  const negated = new Float64Array(matrix.size);
  residualOf(negated, matrix, x, new Float64Array(matrix.size));
  return -negated.reduce((sum, value) => sum + value);
}

test("the mean of transport's Jacobians lies between their slopes, and conserves what the last one does", () => {
  const [matrix, later] = [gridMatrix(6, 100, 0.3), gridMatrix(6, 1, 5)];
  const earlier = matrix.weight.slice();
  const memory = new SlopeMemory({ wettingBySaturation: matrix }, serialHost);
  memory.blend();
  expect(matrix.weight).toEqual(earlier);
  matrix.weight.set(later.weight);
  matrix.rowSum.set(later.rowSum);
  memory.blend();
  matrix.weight.forEach((weight, k) => expect((weight - earlier[k]) * (later.weight[k] - weight)).toBeGreaterThan(0));
  const change = randomVector(matrix.size, 4);
  expect(stored(matrix, change) / stored(later, change)).toBeCloseTo(1, 12);
});
