import { describe, expect, test } from "vitest";
import { largestDifference, meanDifference, runDefinition } from "../support/runs.ts";
import { CASES, FRACTURED, onTriangles } from "./cases.ts";

const BASE = { scheme: "split", formulation: "global" };

/** Each solver, its counter, and a bound on its mean count between rocks. Fractures are stiffer, and get twice that. */
const SOLVERS = [
  [{ pressure: "cg" }, "pressureInterface", 40],
  [{ pressure: "cg-neumann" }, "pressureInterface", 10],
  [{ pressure: "schwarz" }, "pressureInterface", 21],
  [{ diffusion: "newton-gmres" }, "diffusionGmres", 60],
  [{ diffusion: "newton-gmres-preconditioned" }, "diffusionGmres", 11.2],
  [{ diffusion: "schwarz" }, "diffusionSchwarz", 8.15],
] as const;

const ALL = {
  ...CASES,
  ...FRACTURED,
  "four rocks on triangles, with mixed elements": onTriangles(CASES["four rocks that meet at a point"]),
  "a floating lens on triangles": onTriangles(CASES["a floating lens a million times more permeable"]),
  "a fracture on triangles": onTriangles(FRACTURED["a fracture across the face between two rocks"]),
  "wells on tetrahedra": onTriangles(CASES["wells at given rates across the rocks, and no given pressure"]),
};

describe.each(Object.entries(ALL))("%s", (_, definition) => {
  let reference;
  const solved = (solver) => runDefinition({ ...definition, solver: { ...BASE, ...solver } });

  test.each(SOLVERS)("%o agrees with the monolithic solve", async (solver, counter, most) => {
    const monolithic = await (reference ??= solved({}));
    const { last, iterations, steps } = await solved(solver);
    expect(steps).toBe(monolithic.steps);
    expect(meanDifference(last.saturation, monolithic.last.saturation)).toBeLessThan(1e-5);
    if (last.fractures) {
      expect(meanDifference(last.fractures.saturation, monolithic.last.fractures.saturation)).toBeLessThan(1e-4);
    }
    const { pressure } = monolithic.last;
    expect(meanDifference(last.pressure, pressure)).toBeLessThan(
      1e-4 * (Math.max(...pressure) - Math.min(...pressure)),
    );
    expect(iterations[counter].total).toBeGreaterThan(0);
    expect(iterations[counter].mean).toBeLessThan(last.fractures ? 2 * most : most);
  });
});

describe("on four rocks", () => {
  const solved = (solver, options?) =>
    runDefinition({ ...CASES["four rocks that meet at a point"], solver: { ...BASE, ...solver } }, options);
  const mean = async (solver, counter) => (await solved(solver)).iterations[counter].mean;

  test("each preconditioner at least halves the iterations", async () => {
    expect(await mean({ pressure: "cg-neumann" }, "pressureInterface")).toBeLessThan(
      (await mean({ pressure: "cg" }, "pressureInterface")) / 2,
    );
    expect(await mean({ diffusion: "newton-gmres-preconditioned" }, "diffusionGmres")).toBeLessThan(
      (await mean({ diffusion: "newton-gmres" }, "diffusionGmres")) / 2,
    );
  });

  test.each([
    [{ pressure: "schwarz" }, { pressure: 1e-9 }, "pressureInterface"],
    [
      { diffusion: "schwarz" },
      { saturation: { sand: 1e-11, silt: 3e-11, loam: 2e-11, gravel: 1e-11 } },
      "diffusionSchwarz",
    ],
  ])("%o gives the same answer with given Robin parameters, in more iterations", async (solver, robin, counter) => {
    const [optimised, given] = [await solved(solver), await solved({ ...solver, robin })];
    expect(largestDifference(given.last.saturation, optimised.last.saturation)).toBeLessThan(1e-5);
    expect(given.iterations[counter].total).toBeGreaterThan(optimised.iterations[counter].total);
  });

  test("the residuals fall to the tolerance that is set, one for each iteration", async () => {
    const residuals = async (cg) =>
      (await solved({ pressure: "cg", tolerances: { cg } })).iterations.pressureInterface.residuals;
    const [loose, tight] = [await residuals(1e-3), await residuals(1e-9)];
    expect(loose.at(-1)).toBeLessThan(1e-3);
    expect(loose.at(-2)).toBeGreaterThan(1e-4);
    expect(tight.at(-1)).toBeLessThan(1e-9);
    expect(tight.length).toBeGreaterThan(loose.length);
  });

  test("volume is conserved however loose the tolerances are", async () => {
    const tolerances = { cg: 0.1, schwarz: 0.1, newton: 0.1, gmres: 0.5, subdomainNewton: 0.1, subdomainGmres: 0.1 };
    for (const diffusion of ["newton-gmres", "schwarz"]) {
      const { balanceError } = await solved({ pressure: "cg", diffusion, timeCoupling: "robin", tolerances });
      expect(balanceError).toBeLessThan(1e-12);
    }
  });

  test.each(["cg", "cg-neumann", "schwarz"])("%s says so when it does not converge", async (pressure) => {
    await expect(solved({ pressure, iterationLimit: 1 })).rejects.toThrow(/did not converge in 1 iteration/);
  });

  test("a diffusion solve that does not converge cuts the step, and says why", async () => {
    const { warnings, steps } = await runDefinition({
      ...CASES["two rocks"],
      time: { end: 1e4, step: 1e4 },
      solver: { ...BASE, diffusion: "schwarz", iterationLimit: 1 },
    });
    expect(warnings.join()).toMatch(/had to be cut: Schwarz iteration for the diffusion did not converge/);
    expect(steps).toBeGreaterThan(1);
  });

  test.each(["cg-neumann", "schwarz"])("%s solves its subdomains on the GPU as on the CPU", async (pressure) => {
    const brief = {
      ...CASES["four rocks that meet at a point"],
      time: { end: 4e4, step: 4e4 },
      solver: { ...BASE, pressure },
    };
    const gpu = await runDefinition(brief, { backend: "gpu", balance: 1e-6, overshoot: 1e-5 });
    expect(gpu.work.gpuDispatches).toBeGreaterThan(0);
    expect(largestDifference(gpu.last.saturation, (await runDefinition(brief)).last.saturation)).toBeLessThan(1e-5);
  });
});

test("balancing keeps the iterations low on a chequerboard of 64 subdomains", async () => {
  const { sand, silt } = CASES["two rocks"].rocks;
  const squares = Array.from({ length: 64 }, (_, k) => [k % 8, k >> 3]).filter(([i, j]) => (i + j) % 2 === 1);
  const where = squares.map(([i, j]) => ({ x: [1.5 * i, 1.5 * (i + 1)], y: [j, j + 1] }));
  const board = {
    ...CASES["two rocks"],
    mesh: { box: { size: [12, 8], cells: [32, 32] } },
    rocks: { sand, silt: { ...silt, where } },
    time: { end: 1e4, step: 1e4 },
  };
  const monolithic = await runDefinition({ ...board, solver: BASE });
  const { last, iterations } = await runDefinition({ ...board, solver: { ...BASE, pressure: "cg-neumann" } });
  expect(meanDifference(last.saturation, monolithic.last.saturation)).toBeLessThan(1e-6);
  expect(iterations.pressureInterface.mean).toBeLessThan(12);
});

test("the fracture's operator makes the iterations on a fracture nearly independent of the mesh", async () => {
  const counts = async (refinement) => {
    const { iterations } = await runDefinition({
      ...FRACTURED["a fracture between two rocks"],
      mesh: { box: { size: [12, 8], cells: [12 * refinement, 8 * refinement] } },
      time: { end: 1e4, step: 5e3 },
      solver: { ...BASE, pressure: "cg", diffusion: "newton-gmres" },
    });
    return iterations.pressureInterface.mean;
  };
  expect(await counts(6)).toBeLessThan(1.5 * (await counts(1)));
});
