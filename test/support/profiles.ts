import { readFileSync } from "node:fs";
import { linearCurve } from "../../src/physics/curves.ts";
import { fixture, meanDifference } from "./runs.ts";

/** A CSV file of numbers, as columns. */
export function columnsOf(path) {
  const [names, ...rows] = readFileSync(path, "utf8")
    .trim()
    .split(/\r?\n/)
    .map((line) => line.split(","));
  return Object.fromEntries(names.map((name, k) => [name, rows.map((row) => Number(row[k]))]));
}

const SAMPLES = 50;

/** The L1 distance of saturations on equal cells from the cell averages of an exact profile. */
export function profileError(name, saturation) {
  const { x, s } = columnsOf(fixture(`exact/${name}.csv`));
  const profile = linearCurve(x, s);
  const width = x[x.length - 1] / saturation.length;
  const averages = Array.from(saturation, (_, cell) => {
    const samples = Array.from({ length: SAMPLES }, (_, k) => profile((cell + (k + 0.5) / SAMPLES) * width));
    return samples.reduce((sum, value) => sum + value) / SAMPLES;
  });
  return meanDifference(saturation, averages);
}
