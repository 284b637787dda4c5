import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { encodeEclArray } from "../../src/formats/ecl-binary.ts";
import { deckText, twoWells } from "../support/decks.ts";
import { scratch, wetfront } from "../support/runs.ts";

/** The arrays of a binary file, read by the lengths that frame its records. */
function readArrays(file) {
  const bytes = Buffer.from(file);
  let at = 0;
  const record = () => {
    const length = bytes.readInt32BE(at);
    expect(bytes.readInt32BE(at + 4 + length)).toBe(length);
    return bytes.subarray(at + 4, (at += length + 8) - 4);
  };
  const arrays = [];
  while (at < bytes.length) {
    const heading = record();
    const type = heading.toString("latin1", 12);
    const width = { INTE: 4, REAL: 4, CHAR: 8 }[type] ?? Number(type.slice(1));
    const values = [];
    while (values.length < heading.readInt32BE(8)) {
      const data = record();
      for (let n = 0; n < data.length; n += width) {
        if (type.startsWith("C")) values.push(data.toString("utf8", n, n + width).trim());
        else values.push(type === "INTE" ? data.readInt32BE(n) : data.readFloatBE(n));
      }
    }
    arrays.push([heading.toString("latin1", 0, 8).trim(), values]);
  }
  return arrays;
}

test("long arrays are cut into records of 1000 numbers or 105 words", () => {
  const values = Array.from({ length: 1001 }, (_, n) => n);
  const numbers = encodeEclArray({ name: "NUMS", type: "INTE", values });
  const words = encodeEclArray({ name: "NAMES", type: "CHAR", values: values.map(String) });
  expect([numbers, words].map((bytes) => Buffer.from(bytes).readInt32BE(24))).toEqual([4000, 840]);
  expect(readArrays(Buffer.concat([numbers, words]))).toEqual([
    ["NUMS", values],
    ["NAMES", values.map(String)],
  ]);
});

const fieldDeck = (steps, rate = 10) =>
  deckText({
    runspec: "OIL\nWATER\nFIELD",
    summary: "FGPR",
    schedule: `${twoWells().replace(" P G", " PRODUCER-1 G")}WCONINJE\n I WATER OPEN RATE ${rate} /\n/
      WCONPROD\n 'P*' OPEN BHP 5* 150 /\n/\nTSTEP\n ${steps}*2 /`,
  });

test("a deck's vectors are written in its own units, whole after a resume", { timeout: 60_000 }, () => {
  const folder = scratch();
  const run = (text, ...flags) => {
    writeFileSync(join(folder, "CASE.DATA"), text);
    return wetfront(["run", "CASE.DATA", "--out", "out", "--backend", "cpu", ...flags], { cwd: folder });
  };
  expect(run(fieldDeck(1)).status).toBe(0);
  expect(run(fieldDeck(3, 11), "--resume").stderr).toMatch(/limits of "I"/);
  expect(run(fieldDeck(3), "--resume").status).toBe(0);

  const read = (name) => readFileSync(join(folder, "out", name));
  const spec = Object.fromEntries(readArrays(read("CASE.SMSPEC")));
  const arrays = readArrays(read("CASE.UNSMRY"));
  const rows = arrays.filter(([name]) => name === "PARAMS").map(([, values]) => values);
  const names = spec.KEYWORDS.map((keyword, k) => (keyword.startsWith("W") ? `${keyword}:${spec.NAMES[k]}` : keyword));
  const last = (name) => [rows.at(-1)[names.indexOf(name)], spec.UNITS[names.indexOf(name)]];
  expect(spec.STARTDAT).toEqual([1, 1, 2020, 0, 0, 0]);
  expect(arrays.filter(([name]) => name === "SEQHDR")).toHaveLength(3);
  expect(rows[0][0]).toBeLessThanOrEqual(2);
  expect(last("TIME")).toEqual([6, "DAYS"]);
  expect(last("FWIT")).toEqual([expect.closeTo(60, 3), "STB"]);
  expect(last("WLPR:PRODUCER-1")).toEqual([expect.closeTo(10, 3), "STB/DAY"]);
  expect(last("WBHP:PRODUCER-1")).toEqual([150, "PSIA"]);
  expect(last("FGPR")).toEqual([0, "MSCF/DAY"]);

  const [heading, ...lines] = read("summary.csv")
    .toString()
    .trim()
    .split("\r\n")
    .map((line) => line.split(","));
  expect(heading).toEqual(names);
  expect(lines.map((line) => line.map((text) => Math.fround(Number(text))))).toEqual(rows);
});
