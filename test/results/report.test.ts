import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import fc from "fast-check";
import { expect, test } from "vitest";
import { duration } from "../../src/diagnostics/wording.ts";
import { parseTable } from "../../src/formats/csv-reader.ts";
import { GridFile } from "../../src/formats/vtk-reader.ts";
import * as vtk from "../../src/formats/vtk.ts";
import { buildModel, InputError, loadCase } from "../../src/index.ts";
import { chartRanges, lineChart } from "../../src/plot/chart.ts";
import { extentOf } from "../../src/plot/extent.ts";
import { rockCharts } from "../../src/results/report/charts.ts";
import { runFacts } from "../../src/results/report/facts.ts";
import { flowCharts } from "../../src/results/report/flow-charts.ts";
import { fieldsOf, fieldValues } from "../../src/results/report/output.ts";
import { Profile } from "../../src/results/report/profile.ts";
import { fieldScale } from "../../src/results/report/quantities.ts";
import { readReference } from "../../src/results/report/reference.ts";
import { bodyOf, sceneOf } from "../../src/results/report/scene.ts";
import { historyTable, tableText } from "../../src/results/report/table.ts";
import { timeNames } from "../../src/results/report/units.ts";
import { commandRun } from "../support/app.ts";
import { fixture, ROOT, run, SAND, scratch, WATER_AND_OIL, wetfront } from "../support/runs.ts";

const example = (name) => join(ROOT, "examples", name, "case.yaml");
const TWO_ROCKS = example("two-rocks");
const small = (end) => ["--set", "mesh.box.cells=[12, 6]", "--set", `time.end=${end} day`, "--set", "time.step=1 day"];
const read = (folder, file = "report.html") => readFileSync(join(folder, file), "utf8");
const pictures = (html) => [...html.matchAll(/aria-label="([^"]*)"/g)].map((match) => match[1]);

async function reference(text, given?) {
  const model = given ?? (await loadCase(TWO_ROCKS));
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
      "Rock: 80 days",
      "Wetting rate",
      "Water cut",
      "Wetting volume balance",
      "Solver iterations",
      "Relative permeability",
      "Capillary pressure",
    ]),
  );
  for (const words of ["outputs after the end", "permeability: 500 mD", "time.end=80 day", "solver.tolerances.step: 1"])
    expect(html).toContain(words);
  expect(pictures(html)[0]).toBe("Wetting saturation");
  expect(html).not.toMatch(/<script|<b>|NaN|Infinity|undefined|\[object|(href|src)="(?!data:)/);
});

test("a depletion is shown by its pressure, with no map of a capillary pressure that it lacks", () => {
  const folder = commandRun(example("depletion"), "--set", "mesh.box.cells=[5, 5, 1]", "--set", "time.end=1 day");
  const maps = pictures(read(folder)).filter((name) => name.includes(": "));
  expect(maps.map((name) => name.replace(/ \(.*\)/, ""))).toEqual([
    ...["0 s", "60 min", "6 h", "24 h"].map((when) => `Wetting pressure: ${when}`),
    "Wetting saturation: 24 h",
    "Total Darcy speed: 24 h",
  ]);
  const summary = { ...JSON.parse(read(folder, "summary.json")), saturationRange: [-1.477e-51, 1.0003] };
  expect(runFacts(summary)).toContainEqual(["Saturation range", "0 to 1.0003"]);
});

test("a deck's allocation is dated", () => {
  const folder = commandRun(join(ROOT, "examples/faulted-flood/FAULTED.DATA"), "--set", "output.flowDiagnostics=true");
  expect(read(folder)).toContain("from each injector, at 1 Jan 2030, day 1826.");
});

test("a scale spans all shares where a section has only one, and the matrix beside a fracture", () => {
  expect(fieldScale("share_from_I1", [1, 1], { end: 1 })).toMatchObject({ low: 0, high: 1 });
  expect(fieldScale("velocity", [1e-5, 1], { end: 1 })).toMatchObject({ low: 1e-5, log: true });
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
  const { y, lines } = profile.chart("rock", [{ name: "", values: model.rockOf }], scene);
  expect([y.range, lines[0].y[0], lines[1].y[10]]).toEqual([[0, 4], 1, 2]);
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

test("an empty cell of a reference is a day without a measurement, and the rows beyond the run are counted", async () => {
  const { table, points, warnings } = await reference(
    "time [day],outlet:water_cut,wetting_produced\n1,,1\n2,0.5,#N/A\n3,40\n101,0.9,7\n",
  );
  expect([...table.values()]).toEqual([
    [86400, 172800, 259200],
    [NaN, 0.5, 40],
    [1, NaN, NaN],
  ]);
  expect(points).toBe(2);
  expect(warnings).toEqual([
    expect.stringContaining('in 1 of 4 rows, "time" lies outside the run\'s 100 days'),
    expect.stringContaining("For percentages"),
  ]);
});

test("a series is its own reference, where a name needs an apostrophe and a column is new", async () => {
  const model = await loadCase(TWO_ROCKS);
  const named = { ...model, boundaries: model.boundaries.map((own, k) => ({ ...own, name: ["+x", "=(a)"][k] })) };
  const columns = [
    ...sceneOf(named).columns,
    "core:capillary_pressure",
    "nonwetting_trapped",
    "a:dye_rate",
    "b:dye_rate",
  ];
  const scene = { ...sceneOf(named), columns, fluids: { nonwetting: "CO2" } };
  const table = new Map(columns.map((name) => [name, [2000]]));
  const given = await readReference(Buffer.from(tableText(table)), "series.csv", scene, extentOf(model.mesh));
  expect([given.warnings, given.points]).toEqual([[], columns.length - 1]);
  const last = flowCharts(scene, table).slice(-3);
  expect(last.map(({ y, lines }) => [y.label, ...lines.map((line) => `${line.name} ${line.y[0]}`)])).toEqual([
    ["Capillary pressure (kPa)", "core 2"],
    ["Volume (m³)", "trapped 2000"],
    ["Dye rate (amount/day)", "a 172800000", "b 172800000"],
  ]);
});

test("any array of a field file is a field, with a unit if its name is declared", async () => {
  const model = await loadCase(TWO_ROCKS, { set: ["mesh.box.cells=[2, 2]"] });
  const store = (bytes) => vtk.portableDeflate(bytes, 0);
  const names = ["rock", "volume", "time_of_flight", "share_from_<Brønn 1>", "nonwetting_odour"];
  const arrays = names.map((name) => vtk.encodeArray(name, Float64Array.of(0, 0, 0, 1), 1, store));
  const chunks = vtk.unstructuredGrid(vtk.encodeGeometry(model.mesh, store), arrays);
  const output = { cells: new GridFile(Buffer.concat(chunks.map((chunk) => Buffer.from(chunk))), "0.vtu") };
  const scene = { ...sceneOf(model), fluids: { nonwetting: "oil" } };
  const labels = fieldsOf(output, scene).map((field) => fieldScale(field, [0, 1], scene).label);
  expect(labels).toEqual(["Time of flight (days)", "Share from <Brønn 1>", "Oil odour", "Rock"]);
  expect([...fieldValues(output, names[3]).cells]).toEqual([0, 0, 0, 1]);
});

test("an oil-gas deck is charted in its own words and field units, with no water cut", async () => {
  const model = await loadCase(fixture("decks/OIL_GAS.DATA"));
  const [scene, table] = [sceneOf(model), await historyTable(model, (await run(model)).series)];
  const given = await reference("TIME,FPR [bar],FOPR [m3/day],FGPR\n1,100,1,2\n", model);
  const charts = new Map(flowCharts(scene, table, given).map((chart) => [chart.title, chart]));
  expect([...charts.keys()].join()).not.toMatch(/water|wetting/i);
  const [gas, pressure, oil] = ["Gas production rate", "Mean reservoir pressure", "Oil production rate"].map((title) =>
    charts.get(title),
  );
  expect([gas, pressure, oil].map(({ y }) => /\(.*\)/.exec(y.label)[0])).toEqual(["(Mscf/day)", "(psia)", "(stb/day)"]);
  expect([gas, pressure, oil].map(({ lines }) => lines.find(({ style }) => style === "points"))).toMatchObject([
    { x: Float64Array.of(1), y: Float64Array.of(2) },
    { y: { 0: expect.closeTo(1450.377, 3) } },
    { y: { 0: expect.closeTo(6.28981, 5) } },
  ]);
  expect(oil.lines[0].y).toEqual(table.get("FOPR"));
  const across = (geometry) => extentOf(geometry).ranges[0][1];
  expect(across(bodyOf(model, scene).geometry)).toBeCloseTo(across(model.mesh) / 0.3048, 9);
});

/** The charts of some columns, by their titles. */
function chartsOf(scene, columns) {
  const charts = flowCharts(scene, new Map(Object.entries(columns)));
  return Object.fromEntries(charts.map((chart) => [chart.title, chart]));
}

test("a shut well has no pressure or water cut, and the axis of a rate holds 0", async () => {
  const scene = sceneOf(await loadCase(join(ROOT, "examples/faulted-flood/FAULTED.DATA")));
  const well = { "WBHP:P2": [180, 0], "WWCT:P2": [0.7, 0], "WLPR:P2": [90, 0] };
  const charts = chartsOf(scene, { time: [1, 2], FWIR: [300, 200], FOPR: [9, 9], FGOR: [0, 5], ...well });
  expect([...charts["Gas-oil ratio"].lines[0].y]).toEqual([0, 5]);
  expect([...charts["Bottom-hole pressure"].lines[0].y]).toEqual([180, NaN]);
  expect([...charts["Water cut"].lines[0].y]).toEqual([0.7, NaN]);
  expect(chartRanges(charts["Water injection rate"]).y).toEqual([0, 300]);
});

test("a core is charted in mL and minutes, with no water cut or concentration of rounding noise", async () => {
  const charts = chartsOf(sceneOf(await loadCase(example("core-flood"), { set: ["tracers={ dye: {} }"] })), {
    time: [60, 120, 180],
    "outlet:wetting_rate": [-1e-60, -1e-8, -1e-24],
    "outlet:nonwetting_rate": [-2e-8, -1e-8, 0],
    "outlet:dye_rate": [-3e-60, -2e-8, 0],
    "outlet:dye_concentration": [3, 2, 0],
    dye_injected: [1, 2, 3],
    dye_produced: [0, 1, 1],
  });
  const { x, y, lines } = charts["Wetting rate"];
  expect([x.label, y.label, lines[0].y[1]]).toEqual([
    "Time (min)",
    "Rate into the model (mL/min)",
    expect.closeTo(-0.6),
  ]);
  expect([...charts["Water cut"].lines[0].y]).toEqual([expect.closeTo(0), 0.5, NaN]);
  expect([...charts["Dye concentration"].lines[0].y]).toEqual([NaN, 2, 0]);
  expect(charts["Dye balance"].lines.map(({ name }) => name)).toEqual(["injected", "produced"]);
});

test("rocks with equal curves share a line, and imbibition ends at the trapped saturation", async () => {
  const [relperm] = rockCharts(sceneOf(await loadCase(TWO_ROCKS)));
  expect(relperm.lines.map(({ name }) => name)).toEqual(["sand and silt krw", "sand and silt krn"]);
  const [drainage, imbibition] = rockCharts(sceneOf(await loadCase(example("solvent-spill"))))[1].lines;
  expect(imbibition.y[0]).toBeCloseTo(drainage.y[0], 6);
  expect(imbibition.x[Array.from(imbibition.y).findIndex((kr) => kr < 1e-9)]).toBeCloseTo(1 - 0.2, 1);
});

test("times that differ read differently", () => {
  const days = [1000, 1004, 1095, 7300, 7305, 0.5].map((count) => duration(86400 * count));
  expect(days).toEqual(["1000 days", "1004 days", "1095 days", "7300 days", "20 years", "12 h"]);
  const millennium = 1000 * 365.25 * 86400;
  expect(timeNames({ end: 2 * millennium }, [millennium, millennium + 600])).toEqual([
    "1000 years",
    "1000.00002 years",
  ]);
});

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
  expect(
    Number(/Largest final saturation difference<\/dt><dd>([^<]+)/.exec(read(out))[1]) / saturation.max,
  ).toBeCloseTo(1, 0);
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
