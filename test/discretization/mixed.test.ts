import { describe, expect, test } from "vitest";
import { CellFrame } from "../../src/discretization/cell-frame.ts";
import { cellResistance } from "../../src/discretization/inner-product.ts";
import { buildModel, loadCase } from "../../src/index.ts";
import { Shape } from "../../src/mesh/mesh.ts";
import { centroids, distortedMesh, meanError, mshText, saved } from "../support/meshes.ts";
import {
  capillaryRock,
  fixture,
  largestDifference,
  run,
  runCase,
  runDefinition,
  SAND,
  WATER_AND_OIL,
} from "../support/runs.ts";

const waterIn = (file, dimension, permeability, boundaries) => ({
  mesh: { file },
  gravity: Array(dimension).fill(0),
  fluids: WATER_AND_OIL,
  rocks: { sand: { ...SAND, permeability } },
  initial: { saturation: 1 },
  boundaries,
  time: { end: 1, step: 1 },
});

const ALONG_X = { inlet: { where: { side: "xmin" }, pressure: 1e5 }, outlet: { where: { side: "xmax" }, pressure: 0 } };

test("on a triangle, the resistance is the mass matrix of the RT0 basis", async () => {
  const corners = [
    [0, 0],
    [2, 0.5],
    [0.5, 3],
  ];
  const model = await buildModel(
    waterIn(saved(mshText(corners, [[Shape.triangle, [0, 1, 2]]])), 2, [2e-12, 5e-13], {}),
  );
  const found = new Float64Array(9);
  cellResistance(found, new CellFrame(model).load(0));
  // φ = (x − the opposite corner)/(2·area). The midpoints of the sides integrate a quadratic exactly.
  const [area] = model.mesh.cellVolume;
  const basis = (face, point) => point.map((own, d) => (own - corners[(face + 2) % 3][d]) / (2 * area));
  const midpoints = corners.map((from, k) => from.map((own, d) => (own + corners[(k + 1) % 3][d]) / 2));
  found.forEach((entry, at) => {
    const products = midpoints.map((point) => {
      const [p, q] = [basis(Math.floor(at / 3), point), basis(at % 3, point)];
      return (p[0] * q[0]) / 2e-12 + (p[1] * q[1]) / 5e-13;
    });
    expect(entry / ((area / 3) * products.reduce((sum, own) => sum + own))).toBeCloseTo(1, 6);
  });
});

describe("a linear pressure under a full tensor is exact", () => {
  const TENSOR = [
    [3e-12, 1e-12, -5e-13],
    [1e-12, 2e-12, 4e-13],
    [-5e-13, 4e-13, 1e-12],
  ];
  test.each([
    ["triangle", [5, 4]],
    ["quadrilateral", [5, 4]],
    ["tetrahedron", [3, 3, 3]],
    ["hexahedron", [3, 3, 2]],
    ["prism", [3, 3, 2]],
    ["pyramid", [3, 3, 2]],
  ])("on a distorted %s mesh", async (shape, cells) => {
    const tensor = TENSOR.slice(0, cells.length).map((row) => row.slice(0, cells.length));
    const velocity = tensor.map(([alongX]) => (alongX * 1e5) / 1e-3);
    const walls = ["y", "z"].slice(0, cells.length - 1).flatMap((axis, k) => [
      [`${axis}min`, { where: { side: `${axis}min` }, inflow: velocity[k + 1] }],
      [`${axis}max`, { where: { side: `${axis}max` }, inflow: -velocity[k + 1] }],
    ]);
    const boundaries = { ...ALONG_X, ...Object.fromEntries(walls) };
    const { model, last } = await runDefinition(
      waterIn(distortedMesh(Shape[shape], cells), cells.length, tensor, boundaries),
    );
    expect(model.solver.discretization).toBe("mixed");
    expect(meanError(model.mesh, last.pressure, ([x]) => 1e5 * (1 - x))).toBeLessThan(1);
    expect(
      largestDifference(
        last.velocity,
        last.velocity.map((_, k) => velocity[k % 3] ?? 0),
      ),
    ).toBeLessThan(1e-4 * velocity[0]);
  });
});

test.each([
  ["triangle", 2, [8, 32]],
  ["tetrahedron", 3, [4, 12]],
])("the pressure is second order on a distorted %s mesh", async (shape, dimension, sizes) => {
  const errors = [];
  for (const size of sizes) {
    const definition = waterIn(distortedMesh(Shape[shape], Array(dimension).fill(size)), dimension, 1e-12, ALONG_X);
    const { mesh } = await buildModel(definition);
    definition.rocks.sand.permeability = Float64Array.from(
      centroids(mesh),
      ([x, y, z]) => 1e-12 * Math.exp(3 * x + y - z),
    );
    const { last } = await runDefinition(definition);
    errors.push(
      meanError(mesh, last.pressure, ([x]) => (1e5 * (Math.exp(-3 * x) - Math.exp(-3))) / (1 - Math.exp(-3))),
    );
  }
  const order = Math.log(errors[0] / errors[1]) / Math.log(sizes[1] / sizes[0]);
  expect(order).toBeGreaterThan(1.8);
});

test("two rocks in series on hexahedra and prisms, in the file's order of cells", async () => {
  const { model, last } = await runCase(
    fixture("meshes/series-flow.yaml"),
    "mesh.file=hex_prism_v41.msh",
    "gravity=[0,0,0]",
  );
  const exact = ([x]) => (x < 1.2 ? 150000 - (10000 * x) / 1.2 : 140000 - 50000 * (x - 1.2));
  expect(largestDifference(last.pressure, centroids(model.mesh).map(exact))).toBeLessThan(1);
});

test.each([
  ["a pressure well", { pressure: 1e6 }],
  ["no given pressure", { rate: -1e-4 }],
])("on boxes, mixed elements give the two-point flood, with wells and %s", async (_, control) => {
  const flood = (discretization) =>
    runDefinition({
      mesh: { box: { size: [6, 4, 3], cells: [6, 4, 3] } },
      fluids: WATER_AND_OIL,
      rocks: { sand: capillaryRock(2000), silt: capillaryRock(3000, { where: { z: [1, 2] }, permeability: 2e-13 }) },
      initial: { saturation: 0.2 },
      wells: { injector: { at: [0.5, 0.5], rate: 1e-4 }, producer: { at: [5.5, 3.5], ...control } },
      time: { end: 5e4, step: 1e4 },
      solver: { discretization },
    });
  const [mixed, twoPoint] = [await flood("mixed"), await flood("two-point")];
  expect(largestDifference(mixed.last.saturation, twoPoint.last.saturation)).toBeLessThan(1e-3);
  expect(largestDifference(mixed.first.pressure, twoPoint.first.pressure)).toBeLessThan(10);
});

test("a single cell passes its exact rate", async () => {
  const file = saved(
    mshText(
      [
        [0, 0],
        [1, 0],
        [1, 1],
        [0, 1],
      ],
      [[Shape.quadrilateral, [0, 1, 2, 3]]],
    ),
  );
  const { final } = await runDefinition({ ...waterIn(file, 2, 1e-12, ALONG_X), solver: { discretization: "mixed" } });
  expect(final.rates[0].wetting).toBeCloseTo(1e-4, 11);
});

test("rock that is impermeable, wholly or along one axis, carries nothing that way", async () => {
  const definition = waterIn(undefined, 2, [1e-12, 0], ALONG_X);
  definition.mesh = { box: { size: [1, 1], cells: [4, 4], element: "simplex" } };
  definition.rocks.wall = { ...SAND, where: { y: [0.75, 1] }, permeability: 0 };
  expect((await runDefinition(definition)).final.rates[0].wetting / 0.75e-4).toBeCloseTo(1, 4);
});

test("oil at rest under gravity stays at rest on tetrahedra", async () => {
  const definition = waterIn(distortedMesh(Shape.tetrahedron, [3, 3, 3]), 3, 1e-12, {
    top: { where: { side: "zmax" }, pressure: 0, phase: "nonwetting" },
  });
  const { model, last } = await runDefinition({ ...definition, gravity: [0, 0, -10], initial: { saturation: 0 } });
  expect(meanError(model.mesh, last.pressure, ([, , z]) => 8000 * (1 - z))).toBeLessThan(1e-2);
  expect(Math.max(...last.velocity.map(Math.abs))).toBeLessThan(1e-10);
});

describe("the choice of discretisation", () => {
  const load = (...set) => loadCase(fixture("meshes/series-flow.yaml"), { set });

  test("auto keeps two-point fluxes on a file of boxes, unless the tensor is turned", async () => {
    const on = (permeability) =>
      buildModel(waterIn(distortedMesh(Shape.hexahedron, [2, 2, 2], 0), 3, permeability, {}));
    expect((await on([1e-12, 2e-12, 3e-12])).solver.discretization).toBe("two-point");
    expect(
      (
        await on([
          [2e-12, 1e-12, 0],
          [1e-12, 2e-12, 0],
          [0, 0, 1e-12],
        ])
      ).solver.discretization,
    ).toBe("mixed");
  });

  test.each(["solver.discretization=two-point", "solver.flux=upwind"])(
    "%s on triangles warns, and runs",
    async (setting) => {
      const { warnings } = await run(await load(setting));
      expect(warnings).toEqual([expect.stringMatching(/two-point fluxes are inconsistent on \d+ cells/)]);
    },
  );

  test.each([
    [["solver.flux=upwind", "solver.discretization=mixed"], /mixed cannot be used with solver.flux: upwind/],
    [["solver.scheme=explicit", "solver.diffusionFlux=rt0"], /explicit cannot be used with solver.diffusionFlux: rt0/],
    [["rocks.sand.permeability=[[2 mD, 1 mD], [-1 mD, 2 mD]]"], /permeability\[1\]\[0\]: a tensor must be symmetric/],
    [["rocks.sand.permeability=[[1 mD, 2 mD], [2 mD, 1 mD]]"], /negative in some direction in cell 1/],
    [["rocks.sand.permeability=[[-1 mD, 0], [0, -1 mD]]"], /must not be negative/],
    [["rocks.sand.permeability=[[1 mD, 0], 1 mD]"], /2 rows of 2 values/],
  ])("%j is refused", (settings, message) => expect(load(...settings)).rejects.toThrow(message));
});
