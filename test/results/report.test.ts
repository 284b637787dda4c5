import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import fc from "fast-check";
import { expect, test } from "vitest";
import { GridFile } from "../../src/formats/vtk-reader.ts";
import { buildModel, InputError, loadCase } from "../../src/index.ts";
import { lineChart } from "../../src/plot/chart.ts";
import { extentOf } from "../../src/plot/extent.ts";
import { flowCharts } from "../../src/results/report/charts.ts";
import { Profile } from "../../src/results/report/profile.ts";
import { readReference } from "../../src/results/report/reference.ts";
import { bodyOf, sceneOf } from "../../src/results/report/scene.ts";
import { parseTable, tableText } from "../../src/results/report/table.ts";
import { commandRun } from "../support/app.ts";
import { ROOT, SAND, scratch, WATER_AND_OIL, wetfront } from "../support/runs.ts";

const TWO_ROCKS = join(ROOT, "examples/two-rocks/case.yaml");
const small = (end) => ["--set", "mesh.box.cells=[12, 6]", "--set", `time.end=${end} day`, "--set", "time.step=1 day"];
const read = (folder, file = "report.html") => readFileSync(join(folder, file), "utf8");
const pictures = (html) => [...html.matchAll(/aria-label="([^"]*)"/g)].map((match) => match[1]);

async function reference(text) {
  const model = await loadCase(TWO_ROCKS);
  const scene = sceneOf(model);
  return { scene, ...(await readReference(new TextEncoder().encode(text), "lab.csv", scene, extentOf(model.mesh))) };
}

test("a report stands alone, with maps, charts, warnings and inputs, and keeps names as text", () => {
  const file = join(scratch(), "flood.yaml");
  writeFileSync(file, readFileSync(TWO_ROCKS, "utf8").replaceAll("silt", "<script>").replace("outlet:", "</svg><b>:"));
  const html = read(commandRun(file, ...small(80), "--set", "output={ times: [20 day, 40 day, 60 day, 900 day] }"));
  expect(pictures(html)).toEqual(
    expect.arrayContaining([
      ...[20, 40, 60, 80].map((days) => `Wetting saturation: ${days} days`),
      "Wetting pressure (bar): 80 days",
      "Wetting rate",
      "Water cut",
      "Wetting volume balance",
      "Solver iterations",
      "Relative permeability",
      "Capillary pressure",
    ]),
  );
  for (const words of ["outputs after the end", "permeability: 500 mD", "time.end=80 day"])
    expect(html).toContain(words);
  expect(html).not.toMatch(/<script|<b>|NaN|Infinity|undefined|\[object|(href|src)="(?!data:)/);
});

test("a profile marks interfaces, wells and crossing fractures, with their names as text", async () => {
  const model = await buildModel({
    mesh: { box: { size: [20, 1], cells: [20, 1] } },
    fluids: WATER_AND_OIL,
    rocks: { sand: SAND, "<silt>": { ...SAND, where: { x: [8, 14] } } },
    fractures: { crack: { ...SAND, where: { x: 5 }, aperture: "1 mm" } },
    initial: { saturation: 0.2 },
    wells: { P1: { at: [17.5, 0.5], radius: 0.05, pressure: "1 bar" } },
    time: { end: 1 },
  });
  const scene = sceneOf(model);
  const profile = new Profile(bodyOf(model, scene), extentOf(model.mesh));
  const chart = profile.chart("saturation", [{ name: "start", values: model.initialSaturation }], scene);
  expect(chart.landmarks).toEqual([
    { x: 5, name: "fracture" },
    { x: 8, name: "<silt>", dashed: true },
    { x: 14, name: "sand", dashed: true },
    { x: 17.5, name: "P1" },
  ]);
  expect(lineChart(chart)).toMatch(/>&#60;silt&#62;<.*>P1</);
});

test("a resumed run's report has the maps and counts of a run in one go", () => {
  const whole = commandRun(TWO_ROCKS, ...small(40));
  const resumed = commandRun(TWO_ROCKS, ...small(20));
  expect(wetfront(["run", TWO_ROCKS, "--out", resumed, "--resume", ...small(40)]).status).toBe(0);
  const updates = (folder) => parseTable(read(folder, "solver.csv")).get("cellUpdates");
  const fields = (folder) => /<h2>Fields.*?<\/section>/s.exec(read(folder))[0].split("Wetting pressure")[0];
  expect(updates(resumed)).toHaveLength(40);
  expect(updates(resumed)).toEqual(updates(whole));
  expect(pictures(fields(resumed))).toContain("Wetting saturation: 10 days");
  expect(fields(resumed)).toBe(fields(whole));
});

test("a reference is converted to SI, sorted, and drawn on the curves that it names", async () => {
  const given = await reference(
    "Time (day);OUTLET:wetting_rate [L/day];outlet:nonwetting_rate [L/day];note\n2;-3;-1;b\n1;0;-2,5;a\n",
  );
  expect(given.warnings).toEqual([expect.stringMatching(/^lab.csv:1: no curve is named "note"/)]);
  const lines = (title) => flowCharts(given.scene, new Map(), given).find((chart) => chart.title === title).lines;
  expect(lines("Water cut")).toMatchObject([{ name: "outlet, reference", x: Float64Array.of(1, 2) }]);
  expect([...lines("Water cut")[0].y]).toEqual([0, expect.closeTo(0.75, 12)]);
  expect(lines("Nonwetting rate")[0].y[0]).toBeCloseTo(-0.0025, 12);
});

test.each([
  ["time,outlet:water_cutt\n1,0\n", /lab.csv:1: .*did you mean "outlet:water_cut"/],
  ["time [bar],outlet:water_cut\n1,0\n", /lab.csv:1: column "time": "bar" is a unit of pressure/],
  ["time,outlet:water_cut\n1,0\n2,much\n", /lab.csv:3: .*"much"/],
  ["depth,outlet:water_cut\n1,0\n", /with a column "time"/],
])("a faulty reference is refused: %j", (text, message) => expect(reference(text)).rejects.toThrow(message));

test("another run's series is a reference for the report", () => {
  const series = join(commandRun(TWO_ROCKS, ...small(10)), "series.csv");
  const html = read(commandRun(TWO_ROCKS, ...small(10), "--reference", series));
  expect(html).toContain("outlet, reference");
  expect(html).not.toContain("Warnings");
});

test("compare reports its differences, and replaces no results unasked", () => {
  const out = commandRun(TWO_ROCKS, ...small(10));
  const compare = (...more) => wetfront(["compare", TWO_ROCKS, "--json", "--out", out, ...small(10), ...more]);
  expect(compare().status).toBe(2);
  const { saturation } = JSON.parse(compare("--force").stdout);
  expect(saturation.max).toBeGreaterThan(0);
  expect(saturation.max).toBeLessThan(1e-4);
  expect(pictures(read(out))).toEqual(expect.arrayContaining(["Saturation, GPU − CPU: 10 days", "GPU against CPU"]));
  expect(Number(/Largest final difference<\/dt><dd>([^<]+)/.exec(read(out))[1]) / saturation.max).toBeCloseTo(1, 0);
});

test("a table reads back with any names", () => {
  const name = fc.string({ unit: fc.constantFrom(...'a=-",\n é'.split("")), minLength: 1 });
  const property = fc.property(fc.uniqueArray(name, { minLength: 1 }), (names) => {
    const table = new Map(names.map((own, k) => [own, Float64Array.of(k, 1e-300)]));
    expect(parseTable(tableText(table))).toEqual(table);
  });
  fc.assert(property, { seed: 3 });
});

test("a field file that was cut short is refused", () => {
  const bytes = readFileSync(join(commandRun(TWO_ROCKS, ...small(1)), "fields/0001.vtu"));
  for (const length of [0, 500, bytes.length - 60])
    expect(() => new GridFile(bytes.subarray(0, length), "cut.vtu").values("volume")).toThrow(InputError);
});
