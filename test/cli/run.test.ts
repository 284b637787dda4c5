import { spawnSync } from "node:child_process";
import { existsSync, readdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { caseFolder, FLOOD, readCsv, readJson, readText, stamps, startUntil } from "../support/cases.ts";
import { CLI, largestDifference, scratch, wetfront } from "../support/runs.ts";

const DAY = 86400;
const RUN = ["run", "case.yaml", "--out", "out", "--csv"];

test("a run writes fields, a series and a summary that agree", () => {
  const cwd = caseFolder({ "case.yaml": FLOOD.replace("silt:", '"=silt, <fine>":') });
  const { status, stdout, stderr } = wetfront(RUN, { cwd });
  expect([status, stdout]).toEqual([0, ""]);
  expect(stderr).toMatch(/Running 48 cells on the CPU[^]*Reached 40 days/);

  const [series, cells] = [readCsv(cwd, "out/series.csv"), readCsv(cwd, "out/fields/0004.csv")];
  const last = series.at(-1);
  expect(readJson(cwd, "out/summary.json")).toMatchObject({
    version: 1,
    status: "complete",
    backend: "cpu",
    cells: 48,
    steps: series.length,
  });
  const inPlace = cells.reduce((sum, { volume, porosity, saturation }) => sum + volume * porosity * saturation, 0);
  expect(last.time).toBe(40 * DAY);
  expect(last.wetting_injected).toBeCloseTo(4, 9);
  expect(last.wetting_in_place).toBeCloseTo(inPlace, 9);
  expect(last.wetting_in_place).toBeCloseTo(0.2 * 10.8 + 4 - last.wetting_produced, 9);
  expect(last["P1:pressure"]).toBeCloseTo(1e5, 6);
  expect((last["P1:wetting_rate"] + last["P1:nonwetting_rate"]) * DAY).toBeCloseTo(-0.1, 9);
  expect(cells[47]).toMatchObject({ x: 11.5, y: 3.5, rock: "'=silt, <fine>" });
  expect(readText(cwd, "out/fields.pvd").match(/fields\/\d+\.vtu/g)).toHaveLength(5);
  expect(Object.keys(stamps(join(cwd, "out"))).sort()).toEqual(
    ["written.txt", ...readText(cwd, "out/written.txt").trim().split("\n").slice(1)].sort(),
  );
});

test("without --out each run gets a new folder, and --resume takes the latest", () => {
  const cwd = caseFolder({ "flood.yaml": FLOOD });
  for (const more of [[], [], ["--resume", "--set", "time.end=50 day"]]) {
    expect(wetfront(["run", "flood.yaml", "--quiet", ...more], { cwd })).toMatchObject({ status: 0, stderr: "" });
  }
  const ends = readdirSync(join(cwd, "results")).map((name) => [
    name,
    readCsv(cwd, "results", name, "series.csv").at(-1).time,
  ]);
  expect(Object.fromEntries(ends)).toEqual({ flood: 40 * DAY, "flood-2": 50 * DAY });
});

test("earlier results need --force, which removes only what a run wrote", () => {
  const theirs = { "out/notes.txt": "mine", "out/fields/sketch.vtu": "mine", "out/old.csv": "mine" };
  const cwd = caseFolder(theirs);
  expect(wetfront(RUN, { cwd }).status).toBe(0);
  const before = stamps(cwd);
  expect(wetfront(RUN, { cwd })).toMatchObject({ status: 2, stderr: expect.stringMatching(/--resume.*--force/) });
  expect(wetfront([...RUN, "--force", "--set", "time.end=0"], { cwd }).status).toBe(2);
  expect(stamps(cwd)).toEqual(before);

  expect(wetfront(["run", "case.yaml", "--out", "out", "--force", "--set", "output=null"], { cwd }).status).toBe(0);
  expect(readdirSync(join(cwd, "out/fields")).sort()).toEqual(["0000.vtu", "0001.vtu", "sketch.vtu"]);
  for (const name of Object.keys(theirs)) expect(readText(cwd, name)).toBe("mine");
});

test("even --force is refused where someone's own file has a result's name", () => {
  const cwd = caseFolder({ "out/series.csv": "mine" });
  const { status, stderr } = wetfront([...RUN, "--force"], { cwd });
  expect([status, readText(cwd, "out/series.csv")]).toEqual([2, "mine"]);
  expect(stderr).toContain("series.csv: no run wrote this file");
});

test.each([
  [["run", "missing.yaml"], "missing.yaml: cannot read it: there is no such file"],
  [["run", "case.yaml", "--out", "case.yaml"], "cannot write results here"],
  [["run", "case.yaml", "--threads", "0"], "Give a whole number"],
  [["run", "case.yaml", "--resume", "--force"], "cannot be used with"],
  [["check", "case.yaml", "--set", "time.end=soon"], '--set time.end=soon: time.end: "soon" is not a number'],
  [["init", "two-rock"], 'Did you mean "two-rocks"?'],
])("%j exits with 2, says why and leaves nothing", (args, message) => {
  const cwd = caseFolder();
  const { status, stderr } = wetfront(args, { cwd });
  expect(stderr).toContain(message);
  expect(stderr).not.toMatch(/^\s+at /m);
  expect([status, readdirSync(cwd)]).toEqual([2, ["case.yaml"]]);
});

test("check describes a case without running it", () => {
  const { cells, volume, poreVolume, wells } = JSON.parse(
    wetfront(["check", "case.yaml", "--json"], { cwd: caseFolder() }).stdout,
  );
  expect([cells, volume]).toEqual([48, 48]);
  expect(poreVolume).toBeCloseTo(10.8, 12);
  const peaceman = (2 * Math.PI * 500 * 9.869233e-16) / Math.log((0.14 * Math.SQRT2) / 0.05);
  expect(wells.P1.connectionFactors[0] / peaceman).toBeCloseTo(1, 2);
});

test("init lists the examples, copies one that is valid, and overwrites nothing", () => {
  const cwd = scratch();
  expect(wetfront(["init"], { cwd }).stdout).toMatch(/^two-rocks +\w/m);
  expect(wetfront(["init", "two-rocks"], { cwd }).status).toBe(0);
  expect(wetfront(["check", "case.yaml"], { cwd }).stdout).toContain("is valid");
  writeFileSync(join(cwd, "case.yaml"), "mine");
  expect([wetfront(["init", "two-rocks"], { cwd }).status, readText(cwd, "case.yaml")]).toEqual([2, "mine"]);
});

test("a run that is interrupted, killed, and then out of room resumes to the same answer", async () => {
  const cwd = caseFolder();
  const long = ["--set", "time={end: 60 day, step: 0.5 h}", "--set", "output.every=5 day"];
  const again = [...RUN, ...long, "--resume"];

  const first = await startUntil([...RUN, ...long], cwd, "out/fields/0001.vtu");
  first.child.kill("SIGSTOP");
  const intruder = wetfront([...RUN, "--force"], { cwd });
  expect([intruder.status, intruder.stderr]).toEqual([2, expect.stringContaining(`process ${first.child.pid}`)]);
  first.child.kill("SIGINT");
  first.child.kill("SIGCONT");
  expect(await first.ended).toEqual([130, null]);
  expect(readJson(cwd, "out/summary.json")).toMatchObject({
    status: "interrupted",
    steps: readCsv(cwd, "out/series.csv").length,
  });
  const written = stamps(cwd)["out/fields/0001.vtu"];

  const next = readdirSync(join(cwd, "out/fields")).filter((name) => name.endsWith(".vtu")).length;
  const second = await startUntil(again, cwd, `out/fields/000${next}.vtu`);
  second.child.kill("SIGKILL");
  expect(await second.ended).toEqual([null, "SIGKILL"]);
  for (const name of readText(cwd, "out/fields.pvd").match(/fields\/\d+\.vtu/g)) {
    expect(readText(cwd, "out", name).trimEnd()).toMatch(/<\/VTKFile>$/);
  }

  // A limit on the size of files makes the system refuse a write halfway, as a full disk does.
  const cramped = spawnSync("sh", ["-c", 'ulimit -f 100; exec "$@"', "sh", process.execPath, CLI, ...again], { cwd });
  expect([cramped.status, String(cramped.stderr)]).toEqual([1, expect.stringContaining("Cannot write")]);
  expect(readJson(cwd, "out/summary.json").status).toBe("failed");

  expect(wetfront(again, { cwd }).status).toBe(0);
  expect(wetfront(["run", "case.yaml", "--out", "whole", "--csv", ...long], { cwd }).status).toBe(0);
  const [resumed, whole] = ["out", "whole"].map((out) =>
    readCsv(cwd, out, "fields/0012.csv").map((row) => row.saturation),
  );
  expect(largestDifference(resumed, whole)).toBeLessThan(1e-6);
  expect(readCsv(cwd, "out/series.csv")).toHaveLength(2880);
  expect(stamps(cwd)["out/fields/0001.vtu"]).toBe(written);
  expect(readdirSync(join(cwd, "out")).sort()).toEqual(readdirSync(join(cwd, "whole")).sort());
  expect(existsSync(join(cwd, "out/report.html"))).toBe(true);
});

test("--threads starts that many, and gives the same answer", () => {
  // Threads start only for a model large enough to share out.
  const large = FLOOD.replace("[12 m, 4 m], cells: [12, 4]", "[200, 100], cells: [200, 100]").replace(
    "40 day",
    "1 day, step: 1 day",
  );
  const cwd = caseFolder({ "case.yaml": large });
  const announce = "--import=data:text/javascript,process.on('worker',()=>console.log('worker'))";
  const [one, three] = ["1", "3"].map((threads) => {
    const args = ["run", "case.yaml", "--out", threads, "--threads", threads];
    const { stdout } = wetfront(args, { cwd, env: { ...process.env, NODE_OPTIONS: announce } });
    return { stdout, water: readCsv(cwd, threads, "series.csv").at(-1)["silt:wetting_in_place"] };
  });
  expect([one.stdout, three.stdout]).toEqual(["", "worker\nworker\n"]);
  expect(three.water / one.water).toBeCloseTo(1, 5);
});
