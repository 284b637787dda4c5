// A small case on disk, and ways to run the command on it.
import { spawn } from "node:child_process";
import { once } from "node:events";
import { existsSync, mkdirSync, readdirSync, readFileSync, statSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { parse } from "csv-parse/sync";
import { onTestFinished, vi } from "vitest";
import { CLI, scratch } from "./runs.ts";

export const FLOOD = `version: 1
mesh:
  box: { size: [12 m, 4 m], cells: [12, 4] }
fluids:
  wetting: { density: 1000, viscosity: 1 cP }
  nonwetting: { density: 800, viscosity: 3 cP }
rocks:
  sand:
    porosity: 0.25
    permeability: 500 mD
    relperm: { model: corey, wetting: 2, nonwetting: 2 }
    capillary: { model: brooks-corey, entry: 2 kPa, lambda: 2 }
  silt:
    where: { y: [2, 4] }
    porosity: 0.2
    permeability: 50 mD
    relperm: { model: corey, wetting: 2, nonwetting: 2 }
    capillary: { model: brooks-corey, entry: 4 kPa, lambda: 2 }
initial: { saturation: 0.2 }
boundaries:
  inlet: { where: { side: xmin }, rate: 0.1 m3/day }
wells:
  P1: { at: [11.5, 0.5], radius: 0.05, pressure: 1 bar }
time: { end: 40 day }
output: { every: 10 day }
`;

/** A scratch folder with `case.yaml` and any other files. */
export function caseFolder(files = {}) {
  const folder = scratch();
  for (const [name, content] of Object.entries({ "case.yaml": FLOOD, ...files })) {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), content);
  }
  return folder;
}

export const readText = (...path) => readFileSync(join(...path), "utf8");
export const readJson = (...path) => JSON.parse(readText(...path));
export const readCsv = (...path) => parse(readText(...path), { columns: true, cast: true });

/** Every file under a folder, with the time of its last change. */
export const stamps = (folder) =>
  Object.fromEntries(
    readdirSync(folder, { recursive: true, encoding: "utf8" })
      .filter((name) => statSync(join(folder, name)).isFile())
      .map((name) => [name, statSync(join(folder, name)).mtimeMs]),
  );

/** Starts the command, and waits until it has written a file. `ended` gives its exit status and signal. */
export async function startUntil(args, cwd, file) {
  const child = spawn(process.execPath, [CLI, ...args], { cwd, stdio: "ignore" });
  const ended = once(child, "exit");
  onTestFinished(() => void child.kill("SIGKILL"));
  await vi.waitUntil(() => existsSync(join(cwd, file)), { timeout: 100_000, interval: 2 });
  return { child, ended };
}
