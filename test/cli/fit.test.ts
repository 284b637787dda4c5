import { existsSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { loadCase } from "../../src/index.ts";
import { caseFolder, readCsv, readJson, readText, stamps, startUntil } from "../support/cases.ts";
import { scratch, wetfront } from "../support/runs.ts";

test("a fit to noisy data from a finer grid finds two Corey exponents and an end point within its errors", async () => {
  const cwd = scratch();
  wetfront(["init", "core-flood"], { cwd });
  // The command is the one at the head of the example.
  const args = /wetfront (fit[^]*?)\nversion/.exec(readText(cwd, "case.yaml"))[1].split(/[\s#\\]+/);
  const { status, stdout, stderr } = wetfront([...args, "--out", "out", "--quiet", "--jobs", "1"], { cwd });
  expect([status, stderr, stdout]).toEqual([0, "", expect.stringMatching(/^rocks.plug.relperm.wetting = [\d.]+ ± /)]);
  const found = readCsv(cwd, "out/parameters.csv");
  [3, 2.5, 0.35].forEach((exact, j) => {
    expect(Math.abs(found[j].value - exact)).toBeLessThan(2 * found[j].standard_error);
    expect(found[j].standard_error).toBeLessThan(0.05 * exact);
  });
  // Thirty values tell their noise to 13%.
  const { converged, errors } = readJson(cwd, "out/fit.json");
  const noise = { "inlet:pressure": 800, nonwetting_produced: 1e-7, "middle:saturation": 0.01 };
  for (const [name, exact] of Object.entries(noise)) expect(Math.abs(errors[name] / exact - 1)).toBeLessThan(0.39);
  const { krw } = (await loadCase(join(cwd, "out/fitted.yaml"))).rocks[0].curves;
  expect([converged, krw(0.5)]).toEqual([true, expect.closeTo(found[2].value * 0.5 ** found[0].value, 12)]);
  expect(readText(cwd, "out/report.html")).toMatch(/Correlations[^]*<svg[^]*measured[^]*fitted[^]*Residuals of/);
});

/** Water alone crosses 1 m of rock at 1 µm/s, so that Δp = 1e-9 Pa·m²/K. */
const DARCY = {
  "case.yaml": `version: 1
mesh: { box: { size: [1], cells: [2] } }
fluids: { wetting: { density: 1000, viscosity: 1 cP }, nonwetting: { density: 800, viscosity: 1 cP } }
rocks:
  sand: { porosity: { file: phi.csv }, permeability: 5e-12, relperm: { model: corey, wetting: 1, nonwetting: 1 } }
initial: { saturation: 1 }
boundaries: { inlet: { where: { side: xmin }, inflow: 1e-6 }, outlet: { where: { side: xmax }, pressure: 0 } }
time: { end: 3 s, step: 1 s }
`,
  "phi.csv": "0.2\n0.3\n",
  "data.csv": "time,inlet:pressure\n1,990\n2,1010\n3,1000\n",
};
const FIT = ["fit", "case.yaml", "--reference", "data.csv", "--out", "out", "--jobs", "1"];
const VARY = ["--vary", "rocks.sand.permeability=0.1 D,10 D"];

test("a fit that is interrupted, and then runs out of iterations, goes on from its runs to Darcy's value", async () => {
  const cwd = caseFolder(DARCY);
  const { child, ended } = await startUntil([...FIT, ...VARY], cwd, "out/runs/inputs.sha256");
  child.kill("SIGINT");
  expect([(await ended)[0], existsSync(join(cwd, "out/fit.json"))]).toEqual([130, false]);

  const short = wetfront([...FIT, ...VARY, "--iterations", "1"], { cwd });
  expect(short).toMatchObject({ status: 1, stderr: expect.stringContaining("error: The fit did not converge") });
  expect(readText(cwd, "out/report.html")).toContain("did not converge");
  const { "inputs.sha256": _, ...kept } = stamps(join(cwd, "out/runs"));
  expect(wetfront([...FIT, ...VARY, "--jobs", "2"], { cwd })).toMatchObject({
    status: 0,
    stderr: expect.stringMatching(/from \d+ stored runs/),
  });
  expect(stamps(join(cwd, "out/runs"))).toMatchObject(kept);
  // The mean of the three is 1000 ± 10/√3 Pa.
  const [{ value, standard_error: error }] = readCsv(cwd, "out/parameters.csv");
  expect([value * 0.9869233, error / value]).toEqual([expect.closeTo(1, 3), expect.closeTo(0.01 / Math.sqrt(3), 4)]);
  expect([...(await loadCase(join(cwd, "out/fitted.yaml"))).porosity]).toEqual([0.2, 0.3]);

  const before = stamps(join(cwd, "out"));
  writeFileSync(join(cwd, "phi.csv"), "0.2\n0.4\n");
  expect(wetfront([...FIT, ...VARY], { cwd })).toMatchObject({ status: 2, stderr: expect.stringContaining("--force") });
  expect(stamps(join(cwd, "out"))).toEqual(before);
});

test("a bound that the case cannot take is refused before anything is written", () => {
  const cwd = caseFolder(DARCY);
  const { status, stderr } = wetfront([...FIT, "--vary", "rocks.sand.relperm.wetting=0.5,3"], { cwd });
  expect([status, existsSync(join(cwd, "out"))]).toEqual([2, false]);
  expect(stderr).toMatch(/--vary rocks.sand.relperm.wetting=0.5,3: .*must be at least 1/);
});
