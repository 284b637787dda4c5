import { join } from "node:path";
import { expect, test } from "vitest";
import { parse } from "yaml";
import { InputError, loadCase } from "../../src/index.ts";
import { changedParts, modelFingerprint } from "../../src/results/fingerprint.ts";
import { caseFolder, FLOOD } from "../support/cases.ts";

const load = (files, set = [], name = "case.yaml") => loadCase(join(caseFolder(files), name), { set });

async function refusal(...args) {
  const error = await load(...args).catch((thrown) => thrown);
  expect(error).toBeInstanceOf(InputError);
  return error.message;
}

const JSON_FLOOD = JSON.stringify(parse(FLOOD), null, "\t");

test.each([
  ["case.yaml", "a byte-order mark and CRLF", `\uFEFF${FLOOD.replaceAll("\n", "\r\n")}`],
  ["case.yaml", "UTF-16", Buffer.from(`\uFEFF${FLOOD}`, "utf16le")],
  ["case.yaml", "Windows-1252", Buffer.from(FLOOD.replace("m3/day", "m³/day").replace("500 mD", "5e5 µD"), "latin1")],
  ["case.yaml", "no-break spaces and a code fence", `\`\`\`yaml\n${FLOOD.replaceAll(" ", "\u00A0")}\`\`\``],
  ["case.yaml", "anchors", FLOOD.replace(/relperm: (.*)([^]*)relperm: .*/, "relperm: &kr $1$2relperm: { <<: *kr }")],
  ["CASE.YML", "a document marker", `---\n${FLOOD}...\n`],
  ["case.json", "tabs", JSON_FLOOD],
  ["case.json", "a comment and a trailing comma", `// flood\n${JSON_FLOOD.replace(/\n}$/, ",\n}")}`],
])("%s with %s is the clean case", async (name, _, content) => {
  const [clean, saved] = [await load({}), await load({ [name]: content }, [], name)];
  expect(changedParts(modelFingerprint(clean), modelFingerprint(saved))).toEqual([]);
  expect(saved.boundaries[0].controls).toEqual(clean.boundaries[0].controls);
});

test.each([
  ["porosity: 0.25", "Porosity: 0.25", '9: rocks.sand.Porosity: unknown key "Porosity". Did you mean "porosity"?'],
  ["porosity: 0.25", "porosity: 0,25", '9: rocks.sand.porosity: "0,25" is ambiguous'],
  ["porosity: 0.25", "porosity: 25", "9: rocks.sand.porosity: must be above 0 and at most 1, not 25"],
  ["porosity: 0.25", "porosity:", "9: rocks.sand.porosity: a value is required"],
  ["porosity: 0.25", "porosity = 0.25", "9: not valid YAML: a key needs a colon"],
  ["    porosity: 0.25", "\tporosity: 0.25", "9: not valid YAML: indent with spaces"],
  ["    porosity: 0.25\n", "", "8: rocks.sand.porosity: this key is required"],
  ["500 mD", "500 bar", '10: rocks.sand.permeability: "bar" is a unit of pressure'],
  ["lambda: 2 }", "lambda: 2,5 }", '12: rocks.sand.capillary: "5" stands alone after a comma'],
  ["lambda: 2 }", "lambda:2 }", '12: rocks.sand.capillary.lambda:2: write a colon and a space after "lambda"'],
  ["lambda: 2 }", 'lambda: "2" }', '12: rocks.sand.capillary.lambda: "2" is text'],
  ["lambda: 2 }", "lambda: 2", "13: not valid YAML: a } is missing"],
  ["corey,", "Corey,", '11: rocks.sand.relperm.model: "Corey" is not a model. Did you mean "corey"?'],
  ["  silt:", "  sand:", '13: the key "sand" is given twice'],
  ["1 bar", "*low", "23: there is no anchor &low"],
  ["output:", "---\noutput:", "25: a second document starts here"],
  ["version: 1", "version: 2", "1: version: this release reads case files of version 1"],
  [FLOOD, "", "1: the case is empty"],
  [FLOOD, "a: &a [*a]", "1: the alias *a stands inside its own anchor"],
])("mistake %# names its line and cause", async (right, wrong, message) => {
  expect(await refusal({ "case.yaml": FLOOD.replace(right, wrong) })).toContain(`case.yaml:${message}`);
});

test("settings replace, add and remove values, and the last wins", async () => {
  const model = await load({}, ["mesh.box.cells=[3, 2]", "mesh.box.cells[0]=6", "time.step=1day", "output=null"]);
  expect(model.mesh.cellCount).toBe(12);
  expect(model.time).toEqual({ end: 40 * 86400, step: 86400, outputs: [40 * 86400] });
});

test.each([
  ["time.end", "expected PATH=VALUE"],
  ["time.step=", "the value is missing"],
  ["time.end=[1", "not valid YAML"],
  ["time.ned=1", 'time.ned: unknown key "ned". Did you mean "end"?'],
  ["mesh.box.cells[5]=1", '"5" is not an index'],
])("a mistake in --set %s is blamed on it", async (setting, message) => {
  expect(await refusal({}, [setting])).toContain(`--set ${setting}: ${message}`);
});

const TABLED = ["rocks.sand={porosity: 0.25, permeability: 1 D, curves: {file: k.csv}}"];

test.each([
  "saturation,krw,krn,pc\n0.2,0,1,3000\n0.5,0.25,0.5,2000\n0.8,1,0,1000\n",
  "Sw;Krw;Krow;Pcow [kPa]\n0,8;1;0;1\n0,5;0,25;0,5;2\n0,2;0;1;3\n",
  "pc (bar),kro,krw,Water saturation [%]\n0.03,1,0,20\n0.02,0.5,0.25,50\n0.01,0,1,80\n",
])("the curves %j are linear between their rows", async (table) => {
  const { low, high, krw, krn, pc } = (await load({ "k.csv": table }, TABLED)).rocks[0].curves;
  const values = [low, high, krw(0.35), krn(0.65), pc(0.35)];
  [0.2, 0.8, 0.125, 0.25, 2500].forEach((value, k) => expect(values[k]).toBeCloseTo(value, 9));
});

test.each([
  ["sw,krw,krn,pc\n0.8,1,0,1\n0.5,0.2,0.5,9\n0.2,0,1,3\n", "k.csv:3: pc rises at saturation 0.5"],
  ["sw,krw,krn\n20,0,1\n80,1,0\n", "k.csv:1: saturations are fractions"],
  ["sw,krw,krn,pcc\n0,0,1,2\n1,1,0,1\n", 'k.csv:1: "pcc" is not a column. Did you mean "pc"?'],
  ["sw,krw,krn,pc [cP]\n0,0,1,2\n1,1,0,1\n", 'k.csv:1: "cP" is a unit of viscosity'],
])("the curves %j are refused", async (table, message) => {
  expect(await refusal({ "k.csv": table }, TABLED)).toContain(message);
});

test("a column that is not used draws a warning", async () => {
  const { warnings } = await load({ "k.csv": "sw,krw,krn,pc,note\n0,0,1,2,dry\n1,1,0,1\n" }, TABLED);
  expect(warnings).toContainEqual(expect.stringContaining('k.csv:1: column "note" is not used'));
});

test.each([
  ["p.csv", "", "Porosity [%]\r\n10\r\n20\r\n\r\n20\r\n40\r\n"],
  ["p.csv", ", keyword: Phi", "Model 3\ni;phi\n1;0,1\n2;0,2\n3;0,2\n4;0,4\n"],
  ["p.grdecl", ", keyword: poro", "\uFEFF-- seed 3\r\nPORO\r\n0.1 2*0.2\r\n4D-1 /\r\n"],
])("%s%s gives a value per cell", async (name, keys, content) => {
  const set = ["mesh.box.cells=[4, 1]", "rocks.silt=null", `rocks.sand.porosity={file: ${name}${keys}}`];
  expect([...(await load({ [name]: content }, set)).porosity]).toEqual([0.1, 0.2, 0.2, 0.4]);
});
