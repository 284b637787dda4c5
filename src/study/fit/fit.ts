// Fits the parameters of a case to measurements, and says what the result is worth.
import { RunError } from "../../diagnostics/errors.ts";
import { counted, figure } from "../../diagnostics/wording.ts";
import { dot, type Iterate, leastSquares, type Problem, type Solution } from "./least-squares.ts";
import { byColumn, columnDeviations, joined, type Measured } from "./measurements.ts";
import { differenceStep, nameOf, type Parameter, settingsAt, shareOf, slopeOf, writtenValue } from "./parameters.ts";
import { exceedsNoise, hasPattern, uncertainties, type Uncertainty } from "./uncertainty.ts";

/** What a run gave for every measurement, or why it failed. */
export type RunOutcome =
  { readonly computed: readonly number[]; readonly warnings: readonly string[] } | { readonly error: string };

export interface FitTask {
  readonly parameters: readonly Parameter[];
  readonly columns: readonly Measured[];
  readonly mostIterations: number;
  /** Runs the case with some changes. */
  readonly run: (settings: readonly string[]) => Promise<RunOutcome>;
  readonly onIterate?: (iterations: number, settings: readonly string[]) => void;
}

export interface Estimate extends Parameter {
  readonly value: number;
  /** There is none unless the data determine the parameter. */
  readonly standardError?: number;
  readonly status: "determined" | "at bound" | "undetermined";
  readonly correlations: readonly number[];
}

export interface Match extends Measured {
  readonly computed: Float64Array;
  /** As given, or as estimated. */
  readonly deviation: number;
  readonly isEstimated: boolean;
}

export interface Fit {
  /** Why it did not converge. */
  readonly failure?: string;
  readonly iterations: number;
  readonly runs: number;
  readonly chiSquared: number;
  readonly degreesOfFreedom: number;
  readonly estimates: readonly Estimate[];
  readonly matches: readonly Match[];
  /** The changes that make the fitted case. */
  readonly settings: readonly string[];
  readonly warnings: readonly string[];
}

const FAILURES: Readonly<Record<Solution["status"], string | undefined>> = {
  converged: undefined,
  exhausted: "The fit did not converge within its iterations. To go on, repeat the command with more --iterations.",
  stalled:
    "The fit did not converge: no step improves the match, though the slopes say that one should. " +
    "Start from other values, or make the runs smoother with --set solver.tolerances.step=0.1.",
};

export async function fitCase({ parameters, columns, mostIterations, run, onIterate }: FitTask): Promise<Fit> {
  const measured = joined(columns.map(({ values }) => values));
  const runs = new Map<string, RunOutcome>();
  const outcomeAt = async (point: readonly number[]): Promise<RunOutcome> => {
    const settings = settingsAt(parameters, point);
    const outcome = runs.get(settings.join(", ")) ?? (await run(settings));
    runs.set(settings.join(", "), outcome);
    return outcome;
  };
  const missesOf = (computed: readonly number[]): Float64Array => measured.map((value, i) => computed[i] - value);
  const problem: Problem = {
    missesAt: (point) =>
      outcomeAt(point).then((outcome) => ("error" in outcome ? undefined : missesOf(outcome.computed))),
    deviations: (misses) =>
      joined(columnDeviations(columns, misses, parameters.length).map((own, k) => columns[k].times.map(() => own))),
    stepsAt: (point) => parameters.map((own, j) => differenceStep(own, point[j])),
  };

  const point = parameters.map((own) => shareOf(own, own.start));
  const first = await outcomeAt(point);
  if ("error" in first) throw new RunError(`The fit cannot start, since its first run failed: ${first.error}`);
  const tell = (iterate: Iterate, count: number): void => onIterate?.(count, settingsAt(parameters, iterate.point));
  const solution = await leastSquares(problem, { point, misses: missesOf(first.computed) }, mostIterations, tell);

  const spreads = uncertainties(solution);
  const estimates = parameters.map((own, j) => estimateOf(own, solution.point[j], spreads[j]));
  const deviations = columnDeviations(columns, solution.misses, parameters.length);
  const matches = byColumn(columns, solution.misses).map((misses, k) => ({
    ...columns[k],
    computed: misses.map((miss, row) => columns[k].values[row] + miss),
    deviation: deviations[k],
    isEstimated: columns[k].deviation === undefined,
  }));
  const last = await outcomeAt(solution.point);
  return {
    failure: FAILURES[solution.status],
    iterations: solution.iterations,
    runs: runs.size,
    chiSquared: dot(solution.residuals, solution.residuals),
    degreesOfFreedom: measured.length - parameters.length,
    estimates,
    matches,
    settings: settingsAt(parameters, solution.point),
    warnings: [
      ...estimates.flatMap((_, j) => parameterWarnings(estimates, j, spreads[j])),
      ...matchWarnings(columns, solution),
      ...failedRuns(runs),
      ...("warnings" in last ? last.warnings : []),
    ],
  };
}

function estimateOf(parameter: Parameter, share: number, spread: Uncertainty): Estimate {
  return {
    ...parameter,
    value: writtenValue(parameter, share),
    standardError: spread.undetermined ? undefined : spread.standardError * slopeOf(parameter, share),
    status: spread.undetermined ? "undetermined" : share === 0 || share === 1 ? "at bound" : "determined",
    correlations: spread.correlations,
  };
}

function parameterWarnings(estimates: readonly Estimate[], j: number, { undetermined }: Uncertainty): string[] {
  const { status, correlations } = estimates[j];
  const name = nameOf(estimates[j]);
  if (status === "at bound") return [`${name} ended on a bound, so the best match may lie beyond it.`];
  if (!undetermined) return [];
  const [twin] = [...estimates.keys()]
    .filter((k) => k !== j)
    .sort((p, q) => correlations[q] ** 2 - correlations[p] ** 2);
  const cause =
    undetermined === "confounded"
      ? `other parameters, chiefly ${nameOf(estimates[twin])}, can stand in for it`
      : "any value between its bounds may match about as well";
  return [`The data do not determine ${name}: ${cause}. Fit fewer parameters, or add data.`];
}

function matchWarnings(columns: readonly Measured[], { residuals }: Solution): string[] {
  return byColumn(columns, residuals).flatMap((own, k) => {
    const { name } = columns[k];
    const ratio = figure(Math.sqrt(dot(own, own) / own.length), 2);
    const excess = exceedsNoise(dot(own, own), own.length);
    return [
      ...(excess ? [`The residuals of ${name} are ${ratio} times its --error.`] : []),
      ...(hasPattern(own)
        ? [
            `The residuals of ${name} follow a pattern. The model may lack something, and the standard errors may be too small.`,
          ]
        : []),
    ];
  });
}

function failedRuns(runs: ReadonlyMap<string, RunOutcome>): string[] {
  const failed = [...runs]
    .flatMap(([settings, own]) => ("error" in own ? [`With ${settings}: ${own.error}`] : []))
    .sort();
  return failed.length > 0 ? [`${failed.length} of ${counted(runs.size, "run")} failed. ${failed[0]}`] : [];
}
