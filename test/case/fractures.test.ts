import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { loadCase } from "../../src/index.ts";
import { Shape } from "../../src/mesh/mesh.ts";
import { mshText, saved, unitGrid } from "../support/meshes.ts";
import { fixture, scratch, wetfront } from "../support/runs.ts";

const REDUCED = fixture("fractures/reduced.yaml");
const load = (...set) => loadCase(REDUCED, { set });
const at = (where) => `fractures.fracture.where=${where}`;

test("a plane takes the faces that lie in it, within its ranges", async () => {
  const { fractures } = await load("mesh.box.element=simplex", at("[{y: 0.5, x: [0.25, 1]}, {x: 0.5, y: [0.4, 0.7]}]"));
  expect(fractures.cellCount).toBe(15 + 6);
  expect(fractures.cellVolume.reduce((sum, own) => sum + own)).toBeCloseTo(0.01 * (0.75 + 0.3), 12);
});

test.each([
  [at("{y: 0.525}"), /where.y: the plane is not embedded in the mesh.* y from 0.5 to 0.55 m/],
  [at("{y: 0}"), /selects no interior face/],
  [at("{side: xmin}"), /selects no interior face/],
  ["fractures.fracture.aperture=0", /aperture: must be positive/],
  ["fractures.fracture={where: {y: 0.5}, porosity: 1, permeability: 1 D}", /fracture.aperture: this key is required/],
  ["fractures.fracture={aperture: 1 mm, porosity: 1, permeability: 1 D}", /fracture.where: this key is required/],
  ["fractures.matrix={where: {x: 0.5}, aperture: 1 mm, porosity: 1, permeability: 1 D}", /a rock has this name too/],
  ["initial={where: {rock: matrix}, saturation: 0.5}", /fracture cell 1, at \(0.025, 0.5\), has no saturation/],
])("%s is refused", (setting, message) => expect(load(setting)).rejects.toThrow(message));

test("a Gmsh curve that the cells do not follow is refused", async () => {
  const { points, elements } = unitGrid(Shape.triangle, [2, 2]);
  const file = saved(mshText(points, [[Shape.line, [1, 3], 1], ...elements], ['1 1 "crack"']));
  await expect(load(`mesh={file: ${JSON.stringify(file)}}`, at("{group: crack}"))).rejects.toThrow(
    /where.group: group "crack" is not embedded in the mesh.*\(0.25, 0.25\).*In Surface/,
  );
});

test("an aperture whose unit was forgotten draws a warning", async () => {
  expect((await load("fractures.fracture.aperture=2")).warnings).toEqual([
    expect.stringMatching(/2 m is wider than the cells/),
  ]);
});

test("of two boundaries that meet at a fracture's end, the later takes it", async () => {
  const sides = ["low: {where: {x: 0, y: [0, 0.5]}, pressure: 1}", "high: {where: {x: 0, y: [0.5, 1]}, pressure: 0}"];
  const { boundaries, warnings } = await load(`boundaries={${sides.join()}}`);
  expect(boundaries.map(({ faces, rims }) => [faces.length, rims.length])).toEqual([
    [10, 0],
    [10, 1],
  ]);
  expect(warnings).toEqual([expect.stringMatching(/low.where: a later boundary takes 1 fracture end/)]);
});

test("a run writes the fractures to files of their own", () => {
  const out = join(scratch(), "run");
  expect(wetfront(["run", REDUCED, "--out", out, "--csv", "--backend", "cpu", "--set", "time.end=50"]).status).toBe(0);
  const text = (name) => readFileSync(join(out, name), "latin1");
  expect(text("fields.pvd")).toContain('timestep="50" part="1" file="fields/0001-fractures.vtu"');
  expect(text("fields/0001-fractures.vtu")).toMatch(/NumberOfPoints="21" NumberOfCells="20".*Name="aperture"/s);
  expect(text("fields/0001.csv").trim().split("\n")).toHaveLength(401);
  const first = text("fields/0000-fractures.csv").split("\n")[1].split(",");
  expect([Number(first[1]), Number(first[3]), first[5], Number(first[6])]).toEqual([0.5, 5e-4, "fracture", 0.0021]);
  expect(text("series.csv")).toContain("fracture:wetting_in_place");
});
