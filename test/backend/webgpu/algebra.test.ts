import { describe, expect, test } from "vitest";
import { LinearSolver } from "../../../src/linalg/linear-solver.ts";
import { residualOf, sumOfMagnitudes } from "../../../src/linalg/sparse.ts";
import { gridMatrix, randomNumbers, randomVector, sharedBackends } from "../../support/gpu.ts";
import { largestDifference } from "../../support/runs.ts";

const backends = sharedBackends();

const dot = (x, y) => x.reduce((sum, value, i) => sum + value * y[i], 0);

/** Uploads `inputs`, runs `operation` on them, and reads the first back. */
async function computed({ algebra }, inputs, operation) {
  const vectors = inputs.map((values) => {
    const vector = algebra.vector(values.length);
    algebra.write(vector, values);
    return vector;
  });
  operation(algebra, ...vectors);
  const result = new Float64Array(inputs[0].length);
  await algebra.read(result, vectors[0]);
  return result;
}

async function expectAsOnCpu(inputs, operation) {
  const expected = await computed(backends.cpu, inputs, operation);
  const found = await computed(backends.gpu, inputs, operation);
  const largest = expected.reduce((most, value) => Math.max(most, Math.abs(value)), 0);
  expect(largestDifference(found, expected)).toBeLessThanOrEqual(1e-6 * largest);
}

describe.each([1, 63, 4097, 20_000])("on vectors of %i", (size) => {
  const [x, y] = [randomVector(size, 1), randomVector(size, 2)];

  test("zero and copy equal the CPU's", async () => {
    await expectAsOnCpu([x], (algebra, target) => algebra.zero(target));
    await expectAsOnCpu([x, y], (algebra, target, source) => algebra.copy(target, source));
  });

  test("reductions and the scaled sum equal the CPU's", () =>
    expectAsOnCpu([x, y], (algebra, target, other) => {
      const [numerator, denominator] = [algebra.scalar(), algebra.scalar()];
      algebra.dot(numerator, other, other);
      algebra.norm(denominator, target);
      algebra.addScaled(target, { sign: -1, numerator, denominator }, other);
    }));

  test("a zero denominator adds nothing", () =>
    expectAsOnCpu([x, y, new Float64Array(size)], (algebra, target, other, zero) => {
      const [numerator, denominator] = [algebra.scalar(), algebra.scalar()];
      algebra.norm(numerator, other);
      algebra.norm(denominator, zero);
      algebra.addScaled(target, { sign: 1, numerator, denominator }, other);
    }));
});

test("sparse and dense products, restriction and prolongation equal the CPU's", async () => {
  const matrix = gridMatrix(23, 1e3);
  const [x, y, coarse] = [randomVector(matrix.size, 1), randomVector(matrix.size, 2), randomVector(40, 3)];
  const random = randomNumbers(4);
  const aggregates = { count: 40, aggregateOf: new Int32Array(matrix.size).map(() => Math.floor(41 * random()) - 1) };
  await expectAsOnCpu([y, x], (algebra, ...vectors) => algebra.operator(matrix).multiply(...vectors));
  await expectAsOnCpu([coarse, x], (algebra, ...vectors) => algebra.transfer(aggregates).restrict(...vectors));
  await expectAsOnCpu([x, coarse], (algebra, ...vectors) => algebra.transfer(aggregates).prolong(...vectors));
  await expectAsOnCpu([coarse, randomVector(40, 5)], (algebra, ...vectors) => {
    const dense = algebra.dense(40);
    dense.refresh(randomVector(1600, 6));
    dense.multiply(...vectors);
  });
});

test("the product of a constant is exact, however large", async () => {
  const matrix = gridMatrix(10, 1e6);
  matrix.rowSum.fill(0);
  const inputs = [randomVector(matrix.size, 1), new Float64Array(matrix.size).fill(2.75e7)];
  const product = await computed(backends.gpu, inputs, (algebra, y, x) => algebra.operator(matrix).multiply(y, x));
  expect(sumOfMagnitudes(product)).toBe(0);
});

test("smoothing before and after is symmetric and positive, and leaves the true residual", async () => {
  const matrix = gridMatrix(12, 1e2);
  const [p, q] = [randomVector(matrix.size, 1), randomVector(matrix.size, 2)];
  const smoothed = (b) =>
    computed(backends.gpu, [b, b, b], (algebra, x, residual, right) => {
      const operator = algebra.operator(matrix);
      operator.presmooth(x, residual, right);
      operator.postsmooth(x, right);
    });
  const [ofP, ofQ] = [await smoothed(p), await smoothed(q)];
  expect(dot(p, ofP)).toBeGreaterThan(0);
  expect(Math.abs(dot(q, ofP) - dot(p, ofQ))).toBeLessThan(1e-6 * dot(p, ofP));

  const x = await computed(backends.gpu, [p, p, p], (algebra, ...held) => algebra.operator(matrix).presmooth(...held));
  const found = await computed(backends.gpu, [p, p, p], (algebra, residual, own, b) =>
    algebra.operator(matrix).presmooth(own, residual, b),
  );
  const expected = new Float64Array(matrix.size);
  residualOf(expected, matrix, x, p);
  expect(largestDifference(found, expected)).toBeLessThan(1e-5);
});

async function solved(matrix, method, reduction) {
  const { algebra, work } = backends.gpu;
  const b = randomVector(matrix.size, 7).map((value) => 1e-6 * value);
  const [x, residual] = [new Float64Array(matrix.size), new Float64Array(matrix.size)];
  const solver = new LinearSolver(algebra, matrix, method);
  const before = work.gpuReadbacks;
  await solver.solve(x, b, reduction * sumOfMagnitudes(b));
  solver.dispose();
  residualOf(residual, matrix, x, b);
  expect(sumOfMagnitudes(residual)).toBeLessThanOrEqual(reduction * sumOfMagnitudes(b));
  return work.gpuReadbacks - before;
}

test.each([
  [7, 1e6],
  [30, 1],
  [30, 1e6],
  [90, 1e4],
])("a pressure solve on %i² cells with a contrast of %d needs at most 16 readbacks", async (side, contrast) => {
  expect(await solved(gridMatrix(side, contrast), "cg", 1e-6)).toBeLessThanOrEqual(16);
});

test("correction in double precision goes far past the precision of the device", () =>
  solved(gridMatrix(20, 1e3), "cg", 1e-10));

test("a matrix that is not symmetric is solved", () => solved(gridMatrix(20, 1e2, 5), "gcr", 1e-6));
