import { existsSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { GridFile } from "../../src/formats/vtk-reader.ts";
import { buildModel } from "../../src/index.ts";
import { readCheckpoint } from "../../src/node/checkpoint-file.ts";
import { ResultsFolder } from "../../src/node/results-folder.ts";
import { runInFolder } from "../../src/node/run-folder.ts";
import { LEAST_CELLS_IN_BACKGROUND } from "../../src/results/sink.ts";
import { readJson, readText } from "../support/cases.ts";
import { run, SAND, scratch, WATER_AND_OIL } from "../support/runs.ts";

const FULL = Object.assign(new Error("no space"), { code: "ENOSPC" });

const model = await buildModel({
  version: 1,
  mesh: { box: { size: [100, 100], cells: [100, LEAST_CELLS_IN_BACKGROUND / 100] } },
  fluids: WATER_AND_OIL,
  rocks: { sand: SAND },
  initial: { saturation: 0.1 },
  boundaries: {
    inlet: { where: { side: "xmin" }, pressure: 2e5, saturation: 1 },
    outlet: { where: { side: "xmax" }, pressure: 1e5 },
  },
  time: { end: 3000, step: 1000 },
  output: { every: 1000 },
});

/** The writing of the file `lost` fails, some time after it was handed over. */
async function runInto(out, { lost = "", stopAt = Infinity } = {}) {
  const folder = await ResultsFolder.take(out);
  const { background } = folder;
  const write = background.write.bind(background);
  background.write = (path, chunks) => write(path, path === lost ? chunks.then(() => Promise.reject(FULL)) : chunks);
  const controller = new AbortController();
  const onStep = ({ time }) => time >= stopAt && controller.abort(new Error("stopped"));
  const options = { backend: "cpu", earlier: "resume", signal: controller.signal, onStep };
  return runInFolder(model, folder, options).finally(() => folder.release());
}

const savedOutputs = (out) => readCheckpoint(join(out, "checkpoint.bin")).run.state.outputs;
const partials = (out) => readdirSync(out, { recursive: true }).filter((name) => name.endsWith(".partial"));

test("an interruption waits for the files on their way, and the resumed run writes what a whole one gives", async () => {
  const out = scratch();
  await expect(runInto(out, { stopAt: 2000 })).rejects.toThrow("stopped");
  expect([savedOutputs(out), existsSync(join(out, "fields/0002.vtu")), partials(out)]).toEqual([2, true, []]);
  await runInto(out);
  const file = new GridFile(readFileSync(join(out, "fields/0003.vtu")), "last");
  const { last } = await run(model);
  expect(Buffer.from(file.values("saturation").buffer).equals(Buffer.from(last.saturation.buffer))).toBe(true);
  expect(file.geometry().cellNodes).toEqual(model.mesh.cellNodes);
});

test.each([
  [2, Infinity],
  [3, Infinity],
  [2, 2000],
])("a lost output %d fails the run, and no checkpoint counts it (stopped at %d s)", async (output, stopAt) => {
  const out = scratch();
  const lost = `fields/000${output}.vtu`;
  await expect(runInto(out, { lost, stopAt })).rejects.toThrow(`000${output}.vtu: the disk is full`);
  expect([readJson(out, "summary.json").status, savedOutputs(out), partials(out)]).toEqual(["failed", output - 1, []]);
  expect(readText(out, "fields.pvd")).not.toContain(lost);
});

test("a file waits for those before it, and may be replaced while it waits", async () => {
  const out = scratch();
  const folder = await ResultsFolder.take(out);
  await folder.open(false);
  let finish;
  await folder.background.write("slow", new Promise((resolve) => (finish = resolve)));
  await folder.write("quick", ["first"]);
  const again = folder.write("quick", ["second"]);
  expect(existsSync(join(out, "quick"))).toBe(false);
  finish(["in ", new Uint8Array(), Buffer.from("parts")]);
  await again;
  expect([readText(out, "slow"), readText(out, "quick")]).toEqual(["in parts", "second"]);
  folder.release();
});
