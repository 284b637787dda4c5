import { appendFileSync, existsSync, readdirSync, rmSync, utimesSync, writeFileSync } from "node:fs";
import { hostname } from "node:os";
import { join } from "node:path";
import { expect, test } from "vitest";
import { pack, unpack } from "../../src/formats/archive.ts";
import { ResultsFolder } from "../../src/node/results-folder.ts";
import { readText } from "../support/cases.ts";
import { scratch } from "../support/runs.ts";

async function opened(path) {
  const folder = await ResultsFolder.take(path);
  await folder.open(false);
  return folder;
}

test("a file that no run wrote is never replaced, whatever its name", async () => {
  const path = scratch();
  writeFileSync(join(path, "CASE.UNSMRY"), "theirs");
  const folder = await opened(path);
  expect(() => folder.write("CASE.UNSMRY", ["ours"])).toThrow("no run wrote");
  expect(readText(path, "CASE.UNSMRY")).toBe("theirs");
});

test("an edited list of files reaches nothing outside the folder", async () => {
  const parent = scratch();
  writeFileSync(join(parent, "thesis.tex"), "");
  (await opened(join(parent, "out"))).release();
  appendFileSync(join(parent, "out/written.txt"), `../thesis.tex\n${join(parent, "thesis.tex")}\n\n`);
  (await opened(join(parent, "out"))).release();
  expect(existsSync(join(parent, "thesis.tex"))).toBe(true);
});

test("a run on another machine holds the folder until it has long been silent", async () => {
  const path = scratch();
  const lock = join(path, ".in-use-41-7-node17");
  writeFileSync(lock, "");
  await expect(ResultsFolder.take(path)).rejects.toThrow("another run (process 41 on node17) is using this folder");
  utimesSync(lock, 0, Date.now() / 1000 - 3600);
  (await ResultsFolder.take(path)).release();
  expect(readdirSync(path)).toEqual([]);
});

test("a dead run's lock is dropped, though another process now has its id", async () => {
  const path = scratch();
  // Only Linux tells when a process started. Elsewhere, an id that no process has must do.
  const pid = process.platform === "linux" ? process.ppid : 2 ** 30;
  writeFileSync(join(path, `.in-use-${pid}-1-${hostname()}`), "");
  (await ResultsFolder.take(path)).release();
  expect(readdirSync(path)).toEqual([]);
});

test("a run whose folder was taken from it stops writing", async () => {
  const path = scratch();
  const folder = await opened(path);
  rmSync(
    join(
      path,
      readdirSync(path).find((name) => name.startsWith(".in-use")),
    ),
  );
  expect(() => folder.write("series.csv", [""])).toThrow("another run has taken it over");
});

test("plain data comes back from an archive as it went in", () => {
  const data = {
    text: "µ\n",
    numbers: [0.1, -Infinity, NaN, null],
    arrays: [Uint8Array.of(1, 2, 3), Float64Array.of(0, Math.PI, -0).subarray(1), new Int32Array(0)],
  };
  expect(unpack(Buffer.concat(pack(data)))).toEqual(data);
});
