import { describe, expect, test } from "vitest";
import { cpuBackend } from "../../src/backend/cpu/backend.ts";
import { Engine } from "../../src/backend/cpu/engine.ts";
import { values } from "../../src/backend/cpu/vector.ts";
import { coarsen } from "../../src/linalg/aggregation.ts";
import { LinearSolver } from "../../src/linalg/linear-solver.ts";
import { linkedMatrix, residualOf, sumOfMagnitudes } from "../../src/linalg/sparse.ts";
import { largestDifference } from "../support/runs.ts";

/** Diffusion on an n × n grid with a coefficient that jumps between blocks, and a drift that breaks the symmetry. */
function gridMatrix(n, contrast, drift = 0) {
  const pairs = Array.from({ length: n * n }, (_, i) => [
    i % n < n - 1 ? [[i, i + 1]] : [],
    i < n * n - n ? [[i, i + n]] : [],
  ]).flat(2);
  const [a, b] = [0, 1].map((side) => Int32Array.from(pairs, (pair) => pair[side]));
  const { matrix, entries } = linkedMatrix(n * n, { count: pairs.length, a, b });
  const coefficient = (i) =>
    contrast ** -(((Math.floor((7 * (i % n)) / n) * 3 + Math.floor((7 * i) / n / n) * 5) % 4) / 3);
  pairs.forEach(([i, j], k) => {
    matrix.weight[entries[2 * k]] = 2 / (1 / coefficient(i) + 1 / coefficient(j));
    matrix.weight[entries[2 * k + 1]] = (1 + drift) * matrix.weight[entries[2 * k]];
  });
  matrix.rowSum[0] = 1;
  return matrix;
}

async function solveKnown(algebra, matrix, method, reduction) {
  const exact = Float64Array.from({ length: matrix.size }, (_, i) => Math.sin(i * i));
  const [b, x] = [new Float64Array(matrix.size), new Float64Array(matrix.size)];
  residualOf(
    b,
    matrix,
    exact.map((value) => -value),
    x,
  );
  const outcome = await new LinearSolver(algebra, matrix, method).solve(x, b, reduction * sumOfMagnitudes(b));
  return { ...outcome, error: largestDifference(x, exact) };
}

describe.each([
  ["WebAssembly", cpuBackend().algebra],
  ["JavaScript in blocks", cpuBackend("", new Engine(3)).algebra],
])("in %s", (_, algebra) => {
  test.each([1, 1e3, 1e6])(
    "multigrid CG needs no more iterations on a finer grid, at a contrast of %d",
    async (contrast) => {
      const coarse = await solveKnown(algebra, gridMatrix(40, contrast), "cg", 1e-12);
      const fine = await solveKnown(algebra, gridMatrix(160, contrast), "cg", 1e-12);
      expect([coarse.converged, fine.converged]).toEqual([true, true]);
      expect(fine.error).toBeLessThan(1e-5);
      expect(fine.iterations).toBeLessThan(Math.min(45, 1.5 * coarse.iterations));
    },
  );

  test("GCR solves a matrix that is not symmetric", async () => {
    const { converged, error } = await solveKnown(algebra, gridMatrix(120, 100, 0.3), "gcr", 1e-12);
    expect(converged).toBe(true);
    expect(error).toBeLessThan(1e-6);
  });

  test("a system with no solution is reported as not converged", async () => {
    const matrix = gridMatrix(12, 1);
    matrix.rowSum.fill(0);
    const ones = new Float64Array(matrix.size).fill(1);
    expect((await new LinearSolver(algebra, matrix, "cg").solve(ones.slice(), ones, 1e-6)).converged).toBe(false);
  });
});

describe.each([
  ["WebAssembly", cpuBackend().algebra],
  ["JavaScript in blocks", cpuBackend("", new Engine(3)).algebra],
])("in %s", (_, algebra) => {
  const wavy = (size, pace) => Float64Array.from({ length: size }, (_, i) => Math.sin(pace * i * i));

  test("an operator that keeps one triangle multiplies and smooths as the general one does", () => {
    const matrix = coarsen(gridMatrix(290, 100)).matrix;
    const results = (isSymmetric) => {
      const operator = algebra.operator(matrix, isSymmetric);
      const [b, x, residual, product, solved] = [0, 1, 2, 3, 4].map(() => algebra.vector(matrix.size));
      algebra.write(b, wavy(matrix.size, 1));
      operator.multiply(product, b);
      operator.presmooth(x, residual, product);
      for (let k = 0; k < 2; k++) operator.postsmooth(x, product);
      operator.approximateSolve(solved, product);
      return [x, residual, product, solved].flatMap((vector) => [...values(vector)]);
    };
    expect(largestDifference(results(true), results(false))).toBeLessThan(1e-12);
  });

  test("a coarse matrix is Pᵀ·A·P", () => {
    const fine = gridMatrix(30, 100, 0.3);
    for (let i = 0; i < fine.size; i += 7) fine.rowSum[i] = 100;
    const { matrix, aggregateOf } = coarsen(fine, algebra.host);
    expect(aggregateOf).toContain(-1);
    const product = (of, x) => {
      const negated = new Float64Array(of.size);
      residualOf(negated, of, x, new Float64Array(of.size));
      return negated;
    };
    const x = wavy(matrix.size, 1);
    const expected = new Float64Array(matrix.size);
    product(
      fine,
      Float64Array.from(aggregateOf, (row) => x[row] ?? 0),
    ).forEach((value, i) => (expected[aggregateOf[i]] += value));
    expect(largestDifference(product(matrix, x), expected)).toBeLessThan(1e-12);
  });
});
