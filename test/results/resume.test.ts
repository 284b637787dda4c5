import { cpSync, existsSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, onTestFinished, test, vi } from "vitest";
import { cpuBackend } from "../../src/backend/cpu/backend.ts";
import { InputError, loadCase } from "../../src/index.ts";
import { checkpointChunks, readCheckpoint } from "../../src/node/checkpoint-file.ts";
import { ResultsFolder } from "../../src/node/results-folder.ts";
import { runInFolder } from "../../src/node/run-folder.ts";
import { recordRun } from "../../src/results/record.ts";
import { caseFolder, readCsv, readJson, readText, stamps } from "../support/cases.ts";
import { fixture, largestDifference, scratch, wetfront } from "../support/runs.ts";

const DAY = 86400;

/** Runs a case into `out`. With `stopAt`, it is interrupted after the first step for which that holds. */
async function runInto(out, file, { set = [], stopAt, prepare, ...options } = {}) {
  const controller = new AbortController();
  const model = await loadCase(file, { set });
  const folder = await ResultsFolder.take(out);
  prepare?.(folder);
  const onStep = ({ time }) => stopAt?.(time, model) && controller.abort(new Error("stopped"));
  const all = { backend: "cpu", csv: true, earlier: "resume", signal: controller.signal, onStep, ...options };
  return runInFolder(model, folder, all).finally(() => folder.release());
}

function setUp() {
  const folder = caseFolder();
  return { file: join(folder, "case.yaml"), out: join(folder, "out"), whole: join(folder, "whole") };
}

const saturationIn = (out, output) => readCsv(out, `fields/000${output}.csv`).map((row) => row.saturation);
const listedTimes = (out) => [...readText(out, "fields.pvd").matchAll(/timestep="(.*?)"/g)].map(([, t]) => t / DAY);
const atFirstOutput = (time, model) => time === model.time.outputs[0];

describe("a run resumed at an output repeats the uninterrupted one exactly", () => {
  const held = "boundaries.inlet={where: {side: xmin}, pressure: 1.2 bar, saturation: 0.9}";
  test.each([
    ["by default", []],
    ["when implicit", ["solver.scheme=implicit"]],
    ["with a held face", [held]],
    ["at second order", ["solver.order=2"]],
    ["with hysteresis", ["rocks.sand.hysteresis={maxTrapped: 0.4}"]],
    ["with a change of rate there", ["boundaries.inlet.schedule=[{from: 10 day, rate: 0.3 m3/day}]"]],
    [
      "between a platen and an outlet",
      [
        "wells=null",
        "boundaries.inlet.spread=pressure",
        "boundaries.outlet={where: {side: xmax}, pressure: 1 bar, endEffect: true}",
      ],
    ],
    ["with mixed elements", ["mesh.box.element=simplex"]],
    [
      "with a fracture",
      [
        "fractures.crack={where: {y: 1}, aperture: 1 cm, porosity: 0.5, permeability: 5 D, relperm: {model: corey, wetting: 1, nonwetting: 1}}",
      ],
    ],
    ["with the paper's solvers", ["solver={formulation: global, pressure: cg-neumann, diffusion: newton-gmres}"]],
    ["with a compressible oil", ["fluids.nonwetting.compressibility=1e-7", "initialPressure=1 bar"]],
    ["with a nearly incompressible oil", ["fluids.nonwetting.compressibility=1e-13", "initialPressure=1 bar"]],
    [
      "with an aquifer",
      [
        "aquifers.below={where: {side: ymin}, model: fetkovich, volume: 1e4 m3, compressibility: 1e-9, productivity: 1e-11}",
        "initialPressure=2 bar",
      ],
    ],
  ])("%s", async (_, set) => {
    const { file, out, whole } = setUp();
    const expected = await runInto(whole, file, { set });
    await expect(runInto(out, file, { set, stopAt: atFirstOutput })).rejects.toThrow("stopped");
    expect(readJson(out, "summary.json").status).toBe("interrupted");
    const summary = await runInto(out, file, { set });
    for (const name of ["series.csv", "fields.pvd", "fields/0004.csv"]) {
      expect(readText(out, name)).toBe(readText(whole, name));
    }
    expect(summary).toMatchObject({ status: "complete", steps: expected.steps, warnings: expected.warnings });
    expect(summary.work.cellUpdates).toBe(expected.work.cellUpdates);
  });
});

test("an interruption between outputs loses no step", async () => {
  const { file, out, whole } = setUp();
  const set = ["time.step=1 day"];
  await runInto(whole, file, { set });
  await expect(runInto(out, file, { set, stopAt: (time) => time > 12.5 * DAY })).rejects.toThrow("stopped");
  let from;
  await runInto(out, file, { set, onStart: (_, time) => (from = time) });
  expect(from).toBe(13 * DAY);
  expect(readCsv(out, "series.csv")).toHaveLength(40);
  expect(largestDifference(saturationIn(out, 4), saturationIn(whole, 4))).toBeLessThan(1e-6);
});

test("the clock asks for checkpoints between outputs", async () => {
  const model = await loadCase(setUp().file, { set: ["time.step=5 day", "output=null"] });
  const sink = { open: async () => {}, write: async () => {}, read: async () => undefined };
  const savedDays = async (interval) => {
    const days = [];
    const keep = async ({ run }) => void days.push(run.state.time / DAY);
    await recordRun(model, cpuBackend(), sink, { keep, interval });
    return days;
  };
  expect(await savedDays(1e9)).toEqual([0, 40]);
  expect(await savedDays(0)).toEqual([0, 5, 10, 15, 20, 25, 30, 35, 40]);
});

test.each(["fields/0000.vtu", "fields/0002.csv", "checkpoint.bin", "series.csv"])(
  "a disk that fills up at %s leaves a run that resumes",
  async (name) => {
    const { file, out, whole } = setUp();
    await runInto(whole, file);
    const prepare = (folder) => {
      const write = folder.write.bind(folder);
      let full = false;
      folder.write = (path, chunks) => {
        full ||= path === name && (name.startsWith("fields") || existsSync(join(out, "fields/0002.vtu")));
        return write(path, full ? halfThenFull(chunks) : chunks);
      };
    };
    await expect(runInto(out, file, { prepare })).rejects.toThrow(`${name}: the disk is full`);
    expect(Object.keys(stamps(out)).filter((path) => path.endsWith(".partial"))).toEqual([]);
    await runInto(out, file);
    expect(readText(out, "series.csv")).toBe(readText(whole, "series.csv"));
    expect(listedTimes(out)).toEqual([0, 10, 20, 30, 40]);
  },
);

function* halfThenFull([first]) {
  yield first.slice(0, first.length >> 1);
  throw Object.assign(new Error("no space"), { code: "ENOSPC" });
}

test("a finished run extends to a later end, with new controls after the old one", async () => {
  const { file, out, whole } = setUp();
  const longer = ["time.step=1 day", "boundaries.inlet.schedule=[{from: 30 day, rate: 0.2 m3/day}]"];
  await runInto(out, file, { set: ["time={end: 25 day, step: 1 day}"] });
  await runInto(out, file, { set: longer });
  await runInto(whole, file, { set: longer });
  expect(listedTimes(out)).toEqual([0, 10, 20, 25, 30, 40]);
  expect(largestDifference(saturationIn(out, 5), saturationIn(whole, 4))).toBeLessThan(1e-6);
  expect(readCsv(out, "series.csv").at(-1).wetting_injected).toBeCloseTo(5, 9);
});

test("resuming a finished run changes no field", async () => {
  const { file, out } = setUp();
  const { steps } = await runInto(out, file);
  const before = stamps(join(out, "fields"));
  expect(await runInto(out, file)).toMatchObject({ status: "complete", steps });
  expect(stamps(join(out, "fields"))).toEqual(before);
});

test("the solver may change at a resume, and the summary says so", async () => {
  const { file, out, whole } = setUp();
  await runInto(whole, file);
  await expect(runInto(out, file, { stopAt: atFirstOutput })).rejects.toThrow("stopped");
  const summary = await runInto(out, file, { set: ["solver.scheme=implicit"] });
  expect(summary.warnings).toContain("solver.scheme was auto until 10 days, and is implicit from there on.");
  expect(summary.balanceError).toBeLessThan(1e-9);
  expect(largestDifference(saturationIn(out, 4), saturationIn(whole, 4))).toBeLessThan(0.02);
});

test("a changed model is refused by name, and nothing is touched", async () => {
  const { file, out } = setUp();
  await runInto(out, file);
  const before = stamps(out);
  for (const [setting, named] of [
    ["mesh.box.cells=[12, 6]", "the number of cells"],
    ["mesh.box.size=[12.1, 4]", "the cells' volumes"],
    ["gravity=[0, -9.81]", "gravity"],
    ["fluids.nonwetting.viscosity=3.0001 cP", "in: fluids.nonwetting.viscosity."],
    ["rocks.silt.permeability=50.001 mD", "permeability"],
    ["rocks.silt.porosity=0.21", "in: porosity."],
    ["rocks.silt.where={y: [3, 4]}", "which rock is where"],
    ["rocks.silt.capillary.lambda=2.001", 'in: pc of rock "silt".'],
    ["rocks.sand.relperm.wetting=2.01", 'in: krw of rock "sand".'],
    ["initial.saturation=0.21", "the initial saturation"],
    ["boundaries.inlet.where.y=[0, 2]", 'the faces of "inlet"'],
    ["boundaries.inlet.rate=0.11 m3/day", 'in: the rate of "inlet".'],
    ["wells.P1.schedule=[{from: 39 day, pressure: 2 bar}]", 'the pressure of "P1"'],
    ["wells.P1.skin=1", 'in: the connections of "P1".'],
    ["wells.P1.at=[11.5, 1.5]", 'the cells of "P1"'],
    ["time.end=35 day", "has reached 40 days"],
  ]) {
    const error = await runInto(out, file, { set: [setting] }).catch((thrown) => thrown);
    expect(error, setting).toBeInstanceOf(InputError);
    expect(error.message).toContain(named);
  }
  expect(stamps(out)).toEqual(before);
});

test("the same model in other words is not a change", async () => {
  const { file, out } = setUp();
  await runInto(out, file);
  const set = ["rocks.sand.permeability=0.5 D", "rocks.sand.porosity=25 %", "mesh.box.size=[1200 cm, 0.004 km]"];
  expect((await runInto(out, file, { set })).status).toBe("complete");
});

test("a damaged, newer or missing checkpoint is refused by name", async () => {
  const { file, out } = setUp();
  await runInto(out, file);
  const path = join(out, "checkpoint.bin");
  const good = readFileSync(path);
  const flipped = (index) => good.map((byte, i) => (i === index ? byte ^ 1 : byte));
  for (const bytes of [flipped(3), flipped(100), flipped(good.length - 1), good.subarray(0, 999), ""]) {
    writeFileSync(path, bytes);
    await expect(runInto(out, file)).rejects.toThrow(`${path}: this checkpoint is damaged`);
  }
  writeFileSync(path, "Wetfront checkpoint 99 0\nmore");
  await expect(runInto(out, file)).rejects.toThrow("format version 99");
  rmSync(path);
  await expect(runInto(out, file)).rejects.toThrow(`${path}: this checkpoint is missing`);
});

test("a checkpoint whose volumes are in another order continues from its saturation", async () => {
  const { file, out, whole } = setUp();
  const set = ["time.step=1 day"];
  await runInto(whole, file, { set });
  await expect(runInto(out, file, { set, stopAt: atFirstOutput })).rejects.toThrow("stopped");
  const checkpoint = readCheckpoint(join(out, "checkpoint.bin"));
  const { state, cell } = checkpoint.run;
  for (const values of [cell, state.saturation, state.poreVolume]) values.reverse();
  const run = { ...checkpoint.run, layout: "another", state: { ...state, field: undefined } };
  const chunks = checkpointChunks({ ...checkpoint, run }).map((chunk) => Buffer.from(chunk));
  writeFileSync(join(out, "checkpoint.bin"), Buffer.concat(chunks));
  expect((await runInto(out, file, { set })).balanceError).toBeLessThan(1e-9);
  expect(largestDifference(saturationIn(out, 4), saturationIn(whole, 4))).toBeLessThan(1e-3);
});

test("a deck's summary is the same after a resume", async () => {
  const [out, whole] = [scratch(), scratch()];
  const deck = fixture("decks/WELL_CHANGES.DATA");
  await runInto(whole, deck);
  await expect(runInto(out, deck, { stopAt: atFirstOutput })).rejects.toThrow("stopped");
  await runInto(out, deck);
  const summaries = Object.keys(stamps(whole)).filter((name) => /SMRY|^series/.test(name));
  expect(summaries).toHaveLength(2);
  for (const name of summaries)
    expect(readFileSync(join(out, name)).equals(readFileSync(join(whole, name)))).toBe(true);
});

// Never write these files anew: every release must open them as they are.
test("the case and the checkpoint of format version 1 open and reach the same answer", async () => {
  const [out, whole] = [scratch(), scratch()];
  const file = fixture("version-1/case.yaml");
  cpSync(fixture("version-1/stopped"), out, { recursive: true });
  const { status, stderr } = wetfront(["run", file, "--out", out, "--resume", "--csv", "--set", "time.end=40 day"]);
  expect([status, stderr]).toEqual([0, expect.stringContaining("from 20 days")]);
  // That release chose the upwind flux here, and a run keeps the options that it began with.
  expect(readJson(out, "summary.json").solver.flux).toBe("upwind");
  await runInto(whole, file, { set: ["time.end=40 day", "solver.flux=upwind"] });
  expect(readJson(out, "summary.json").balanceError).toBeLessThan(1e-9);
  expect(readCsv(out, "series.csv")).toHaveLength(80);
  expect(largestDifference(saturationIn(out, 4), saturationIn(whole, 4))).toBeLessThan(5e-3);
});

test("a run that began with Batzle and Wang's viscosity keeps it, though the case leaves it to the default", async () => {
  const [out, whole, file] = [scratch(), scratch(), join(caseFolder(), "case.yaml")];
  const brine = "fluids.wetting={substance: brine, temperature: 80 degC, salinity: 0.1}";
  const set = [brine, "initialPressure=1 bar", "mesh.box.cells=[2,2]"];
  const earlier = [...set, "fluids.wetting.viscosityModel=batzle-wang"];
  await runInto(whole, file, { set: earlier });
  const stopAt = (time, model) => time === model.time.outputs[0];
  await expect(runInto(out, file, { set: earlier, stopAt })).rejects.toThrow("stopped");
  for (const change of ["fluids.wetting.viscosityModel=iapws", "fluids.wetting.salinity=0.11"])
    await expect(runInto(out, file, { set: [...set, change] })).rejects.toThrow("fluids.wetting.viscosity");
  expect((await runInto(out, file, { set })).warnings.join()).toMatch(/began with viscosityModel: batzle-wang/);
  expect(readText(out, "series.csv")).toBe(readText(whole, "series.csv"));
});

describe("a deck's run whose wells are managed", () => {
  const deck = fixture("wells/MANAGED.DATA");
  const atOutput = (n) => (time, model) => time === model.time.outputs[n];

  test("repeats exactly when resumed at each output", { timeout: 60_000 }, async () => {
    const [out, whole] = [scratch(), scratch()];
    const { warnings } = await runInto(whole, deck);
    expect(warnings.join()).toMatch(/"P2" was closed.*"P1" had its first workover|first workover.*was closed/);
    for (const n of [0, 1, 2, 3]) await expect(runInto(out, deck, { stopAt: atOutput(n) })).rejects.toThrow("stopped");
    await runInto(out, deck);
    expect(readText(out, "summary.csv")).toBe(readText(whole, "summary.csv"));
  });

  test("is refused if a rule that has acted is changed", { timeout: 60_000 }, async () => {
    const [out, file] = [scratch(), join(scratch(), "MANAGED.DATA")];
    await expect(runInto(out, deck, { stopAt: atOutput(0) })).rejects.toThrow("stopped");
    for (const [from, to, part] of [
      ["P2 2* 0.4", "P2 2* 0.41", 'the economic limits of "P2"'],
      ["25 PEC", "25 PE", 'the tests of "P1"'],
      ["ORAT 30", "ORAT 31", 'the group targets of "P1"'],
      ["I1 YES 2", "I1 YES 3", 'the group targets of "I1"'],
      ["P1 4 /", "P1 5 /", 'productivity of "P1"'],
      ["P1 0.9", "P1 0.8", 'of "P1"'],
    ]) {
      writeFileSync(file, readFileSync(deck, "utf8").replace(from, to));
      await expect(runInto(out, file)).rejects.toThrow(part);
    }
  });
});

describe("a deck's run that began without compressibility", () => {
  const deck = fixture("version-1/GAS.DATA");
  const NOTE = expect.stringMatching(/began with incompressible fluids and rock/);
  const changed = (from, to) => {
    const file = join(scratch(), "GAS.DATA");
    writeFileSync(file, readFileSync(deck, "utf8").replace(from, to));
    return file;
  };
  const longer = (steps) => changed("2*10 /", `${steps}*10 /`);

  test("goes on from format version 1 with its table read at the datum, twice", async () => {
    const out = scratch();
    cpSync(fixture("version-1/stopped-deck"), out, { recursive: true });
    for (const steps of [3, 4]) {
      const summary = await runInto(out, longer(steps));
      expect(summary.warnings).toContainEqual(NOTE);
      expect(summary.balanceError).toBeLessThan(1e-9);
    }
    // 1/B is 125 at the datum's 200 bar.
    const last = readCsv(out, "series.csv").at(-1);
    expect([last.time, last.nonwetting_injected]).toEqual([40 * DAY, expect.closeTo((40 * 500) / 125, 6)]);
  });

  test.each([
    ["300 0.005", "300 0.0051", "fluids.nonwetting.density"],
    ["900 200 1025", "900 201 1025", "the initial pressure"],
    ["RATE 500", "RATE 501", 'the limits of "I"'],
  ])("is refused if %s becomes %s", async (from, to, part) => {
    const out = scratch();
    cpSync(fixture("version-1/stopped-deck"), out, { recursive: true });
    await expect(runInto(out, changed(from, to))).rejects.toThrow(part);
  });

  test("goes on without it if a setting asked for that", async () => {
    const [out, whole, set] = [scratch(), scratch(), ["solver.compressibility=false"]];
    await runInto(whole, longer(4), { set });
    await runInto(out, deck, { set });
    expect((await runInto(out, longer(3))).warnings).toContainEqual(NOTE);
    await runInto(out, longer(4), { set });
    const last = (folder) => readCsv(folder, "series.csv").at(-1).nonwetting_injected;
    expect(last(out)).toBeCloseTo(last(whole), 6);
  });

  test("is not mistaken for one that began with it", async () => {
    const out = scratch();
    await runInto(out, deck);
    await expect(runInto(out, deck, { set: ["solver.compressibility=false"] })).rejects.toThrow("compressibility");
    await expect(runInto(out, changed("200 5e-5", "200 5.1e-5"))).rejects.toThrow("in: the rock's compressibility.");
    expect((await runInto(out, longer(3))).warnings).not.toContainEqual(NOTE);
  });
});

test("outputs in quick succession share one listing, and the last lists them all", async () => {
  vi.useFakeTimers({ toFake: ["performance"] });
  onTestFinished(() => vi.useRealTimers());
  const listings = [];
  const write = async (path, chunks) => path === "fields.pvd" && listings.push([...chunks].join(""));
  const sink = { open: async () => {}, write, read: async () => undefined };
  const onStep = ({ time }) => time === 20 * DAY && vi.advanceTimersByTime(1000);
  await recordRun(await loadCase(setUp().file), cpuBackend(), sink, { onStep });
  expect(listings.map((text) => text.match(/<DataSet/g).length)).toEqual([1, 3, 5]);
});

test("a run without fields resumes without them", async () => {
  const { file, out } = setUp();
  const options = { csv: false, fields: false };
  await expect(runInto(out, file, { ...options, stopAt: atFirstOutput })).rejects.toThrow("stopped");
  await expect(runInto(out, file)).rejects.toThrow("this run began without fields");
  expect((await runInto(out, file, options)).status).toBe("complete");
  expect(Object.keys(stamps(out)).filter((name) => name.startsWith("fields"))).toEqual([]);
  expect(readText(out, "report.html")).toContain("Water cut");
});

test("a long series is rewritten for only a small share of the run's time", async () => {
  const model = await loadCase(setUp().file, { set: ["time.step=1 h", "output.every=1 h"] });
  // A step takes 1 s on this clock, and the disk takes 1 s for every 100 kB.
  let [clock, rewriting] = [0, 0];
  const spy = vi.spyOn(performance, "now").mockImplementation(() => clock + rewriting);
  onTestFinished(() => spy.mockRestore());
  const store = async (bytes) => void (rewriting += bytes.length / 100);
  const write = async (path, [bytes]) => path === "series.csv" && store(bytes);
  const options = { fields: false, keep: ({ steps }) => store(steps), onStep: () => (clock += 1000) };
  await recordRun(model, cpuBackend(), { open: async () => {}, write }, options);
  expect(rewriting / clock).toBeLessThan(0.15);
});
