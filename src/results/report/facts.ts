import { counted, figure, roughDuration } from "../../diagnostics/wording.ts";
import type { SolverOptions } from "../../model/solver-options.ts";
import type { Difference } from "../../simulation/comparison.ts";
import type { Summary } from "../summary.ts";
import { fractionText } from "./quantities.ts";

export type Fact = readonly [name: string, value: string];

/** A run's headline figures. */
export function runFacts(summary: Summary): Fact[] {
  const { status, cells, steps, wallSeconds, backend, adapter, balanceError, saturationRange } = summary;
  return [
    ["Status", status],
    ["Size", `${counted(cells, "cell")}, ${counted(steps, "step")}`],
    ["Run time", roughDuration(wallSeconds)],
    ["Computed on", adapter.startsWith("CPU") ? adapter : `${backend.toUpperCase()} (${adapter})`],
    ["Material balance error", `${figure(balanceError, 1)} of the pore volume`],
    ["Saturation range", saturationRange.map((value) => fractionText(value, 4)).join(" to ")],
  ];
}

/** Of the saturation, between the two backends. */
export function differenceFacts({ mean, max }: Difference): Fact[] {
  return [
    ["Mean final saturation difference", figure(mean, 2)],
    ["Largest final saturation difference", figure(max, 2)],
  ];
}

/** The solver's options as resolved, by their paths in a case file. */
export function optionFacts({ stepTolerance, ...options }: SolverOptions): Fact[] {
  return factsUnder("solver", { ...options, tolerances: { step: stepTolerance, ...options.tolerances } });
}

function factsUnder(path: string, value: unknown): Fact[] {
  if (typeof value === "string") return [[path, value]];
  if (typeof value === "number") return [[path, figure(value, 15)]];
  if (typeof value !== "object" || value === null) return value === undefined ? [] : [[path, JSON.stringify(value)]];
  return Object.entries(value).flatMap(([key, own]) => factsUnder(`${path}.${key}`, own));
}
