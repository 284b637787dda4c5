// Case 2: the error against the count of substeps in a coarse step, and the cost of the two schemes at equal error.
import { figure, logChart, scientific, table } from "../report.js";
import { each, MONOLITHIC, runExample, saturationError, TWO_LAYERS } from "../runs.js";

const SUBSTEP = 500;
const FACTORS = [3, 6, 12, 24, 48];
const LONGEST_STEP = 48 * SUBSTEP;
const REFERENCE_STEP = 20;

const SCHEMES = { split: "Scheme 1", explicit: "Scheme 2" };

/** The cost at an error, interpolated in logarithms between the two runs on either side of it. */
function costAt(runs, error, cost) {
  const above = Math.max(
    1,
    runs.findIndex((run) => run.error >= error),
  );
  const [fine, coarse] = [runs[above - 1], runs[above]];
  const share = Math.log(error / fine.error) / Math.log(coarse.error / fine.error);
  return cost(fine) * (cost(coarse) / cost(fine)) ** share;
}

export async function multirate(full) {
  const end = (full ? 208 : 8) * LONGEST_STEP;
  const run = (scheme, step, count) =>
    runExample("case-2", {
      ...(full ? {} : TWO_LAYERS),
      ...MONOLITHIC,
      "solver.scheme": scheme,
      "solver.timeCoupling": "accumulate",
      time: { end, step, substeps: { rock1: count, rock2: count } },
      output: { every: LONGEST_STEP },
    });
  const references = {
    split: await run("split", REFERENCE_STEP, 1),
    explicit: await run("explicit", REFERENCE_STEP, 1),
  };
  const schemes = await each(Object.entries(SCHEMES), async ([scheme, name]) => {
    const measured = async (factor, count) => {
      const result = await run(scheme, factor * SUBSTEP, count);
      const [error, toScheme2] = [scheme, "explicit"].map((own) => saturationError(result, references[own]));
      return { ...result, error, toScheme2 };
    };
    return {
      name,
      runs: await each(FACTORS, (factor) => measured(factor, factor)),
      // A count of 1 is raised to the least that is stable.
      cheapest: await each(FACTORS, (factor) => measured(factor, 1)),
    };
  });

  // The middle of the errors that both schemes reach.
  const least = Math.max(...schemes.map(({ cheapest }) => cheapest[0].error));
  const most = Math.min(...schemes.map(({ cheapest }) => cheapest.at(-1).error));
  const error = Math.sqrt(least * most);
  const costs = {
    "Coarse steps": ({ steps }) => steps,
    "Cell updates": ({ work }) => work.cellUpdates,
    "CPU time, s": ({ seconds }) => seconds,
  };
  const lines = [
    ...schemes.map(({ name, runs }) => ({ name, x: FACTORS, y: runs.map((one) => one.error) })),
    { name: "Scheme 1 against Scheme 2", x: FACTORS, y: schemes[0].runs.map((one) => one.toScheme2) },
  ];
  return {
    sections: [
      `Relative error in L²(0, T; L²) to ${figure(end)} s on ${references.split.model.mesh.cellCount} cells, ` +
        `by the count of substeps of ${SUBSTEP} s in a coarse step.`,
      table(
        ["", ...FACTORS],
        lines.map(({ name, y }) => [name, ...y.map(scientific)]),
      ),
      `Cost at an error of ${scientific(error)}, with the fewest substeps that are stable.`,
      table(
        ["", ...Object.keys(costs)],
        schemes.map(({ name, cheapest }) => [
          name,
          ...Object.values(costs).map((cost) => figure(costAt(cheapest, error, cost), 2)),
        ]),
      ),
    ],
    figures: {
      error: logChart(
        "Error against the multirate factor",
        { label: "Substeps per coarse step", log: true },
        "Relative error",
        lines,
      ),
      cost: logChart(
        "Cost against error",
        { label: "Relative error", log: true },
        "Cell updates",
        schemes.map(({ name, cheapest }) => ({
          name,
          x: cheapest.map((one) => one.error),
          y: cheapest.map(costs["Cell updates"]),
        })),
      ),
    },
  };
}
