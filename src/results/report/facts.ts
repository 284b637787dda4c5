import { counted, figure, roughDuration } from "../../diagnostics/wording.ts";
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
    ["Mean final difference", figure(mean, 2)],
    ["Largest final difference", figure(max, 2)],
  ];
}

/** The solver's options as resolved, by their paths in a case file. */
export function optionFacts(options: object, path = "solver"): Fact[] {
  return Object.entries(options).flatMap(([key, value]: [string, unknown]): Fact[] => {
    if (typeof value === "object" && value !== null) return optionFacts(value, `${path}.${key}`);
    return value === undefined ? [] : [[`${path}.${key}`, typeof value === "string" ? value : JSON.stringify(value)]];
  });
}
