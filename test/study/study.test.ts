import { spawnSync } from "node:child_process";
import { mkdirSync, readdirSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { Ensemble, percentile, withRecovery } from "../../src/study/ensemble.ts";
import { membersScript } from "../../src/study/job-scripts.ts";
import { parseVariation, planMembers } from "../../src/study/study.ts";
import { readText } from "../support/cases.ts";
import { scratch } from "../support/runs.ts";

const vary = (text) => parseVariation(text, () => []);

test("values are cut at the commas outside brackets and quotes", () => {
  expect(vary(`a.b, c=[1, 2], {x: 1, y: [2, 3]},"p,q", Ann's,'r,s'`)).toEqual({
    paths: ["a.b", "c"],
    values: ["[1, 2]", "{x: 1, y: [2, 3]}", '"p,q"', "Ann's", "'r,s'"],
  });
});

test.each([
  ["a", "expected PATH=A,B"],
  ["a=1,,2", "expected PATH=A,B"],
  ["a=0,2,0,3", "decimals need a point"],
  ["a=[1,2", "not valid YAML"],
  ["a.file=k*.csv", "no file is like k*.csv"],
])("--vary %s is refused", (text, message) => {
  expect(() => vary(text)).toThrow(message);
});

test("a grid is refused if it repeats a path or is too large", () => {
  expect(() => planMembers([vary("a=1"), vary("a=2")])).toThrow("a is varied twice");
  const grid = Array.from({ length: 40 }, (_, k) => vary(`p${k}=1,2`));
  expect(() => planMembers(grid)).toThrow("the limit is 100,000 members");
});

test("a combination keeps its number, even after a sweep that left it out", () => {
  const ids = ({ members }) => members.map(({ id }) => id);
  const first = planMembers([vary("a=1,2"), vary("b=x,y")]);
  const second = planMembers([vary("b=y"), vary("a=3,1")], first);
  expect([first, second, planMembers([vary("a=2,4"), vary("b=x")], second)].map(ids)).toEqual([
    [1, 2, 3, 4],
    [5, 2],
    [3, 6],
  ]);
});

test("percentiles are linear between ranks", () => {
  expect([10, 50, 90].map((percent) => percentile([0, 10, 20, 30, 40, 140], percent))).toEqual([5, 25, 90]);
  expect(percentile([7], 90)).toBe(7);
});

const columns = (lists) => new Map(Object.entries(lists).map(([name, values]) => [name, Float64Array.from(values)]));

test("members with different steps and ends meet on common times", () => {
  const ensemble = new Ensemble(2, 200);
  ensemble.add(columns({ time: [1, 50, 200], total: [1, 50, 200], "P:wetting_rate": [9, 1, 3] }));
  ensemble.add(columns({ time: [2, 100], total: [6, 300], "P:wetting_rate": [9, 5] }));
  const { time, members, curves } = ensemble.spread;
  const at = (when) => {
    const k = time.indexOf(when);
    return [members[k], ...curves.get("total").map((curve) => curve[k]), curves.get("P:wetting_rate")[1][k]];
  };
  expect(at(40)).toEqual([2, 48, 80, 112, 3]);
  expect(at(150)).toEqual([1, 150, 150, 150, 3]);
});

test("recovery is the net nonwetting volume produced over that at the start", () => {
  const series = { nonwetting_in_place: [9, 6], nonwetting_injected: [0, 1], nonwetting_produced: [1, 5] };
  expect([...withRecovery(columns(series)).get("recovery")]).toEqual([0.1, 0.4]);
  expect(withRecovery(columns({ ...series, nonwetting_in_place: [0], nonwetting_produced: [0] })).has("recovery")).toBe(
    false,
  );
});

test("a job script passes names as text, and a task takes every thousandth member", () => {
  const folder = join(scratch(), 'it\'s $(touch oops); `x` "y"\n');
  mkdirSync(join(folder, "logs"), { recursive: true });
  const ids = Array.from({ length: 2100 }, (_, k) => k + 1);
  const script = membersScript(["printf", "%s|"], folder, ids);
  expect(spawnSync("bash", ["-c", script], { env: { ...process.env, SLURM_ARRAY_TASK_ID: "4" } }).status).toBe(0);
  expect(readdirSync(join(folder, "logs"))).toEqual(["0005.log", "1005.log", "2005.log"]);
  expect(readText(folder, "logs/1005.log")).toBe(`sweep-member|${folder}|1005|`);
});
