import { densityContrast, type Model } from "../model/model.ts";
import type { SolverOptions } from "../model/solver-options.ts";
import { peakHull } from "../physics/flux-peak.ts";
import type { Cursor } from "./origin.ts";
import type { SolverInput } from "./schema/solver.ts";

type Subject = Omit<Model, "solver" | "warnings">;

/** A dip of this share of the counter-current mobility is enough to give the flux a false extremum that matters. */
const WORST_DIP = 0.02;

/**
 * Fills in the options that were left out with values that fit those given, the model and `preferred`.
 * `cursor` is at the root of the case.
 */
export function resolveSolver(
  given: SolverInput,
  model: Subject,
  cursor: Cursor,
  preferred: SolverInput = {},
): SolverOptions {
  const conflict = (key: keyof SolverInput, other: string, reason: string): Error =>
    cursor.at("solver", key).error(`solver.${key}: ${given[key]} cannot be used with ${other}: ${reason}`);
  const hasSubsteps = model.rocks.some(({ substeps }) => substeps !== undefined);
  if (hasSubsteps && given.scheme === "implicit") throw conflict("scheme", "time.substeps", "it takes no substeps");
  if (given.flux === "upwind" && given.scheme === "split") {
    throw conflict("flux", "solver.scheme: split", "it has no diffusive part to split off");
  }

  let flux = given.flux ?? (given.scheme === "split" ? "godunov" : (preferred.flux ?? "godunov"));
  const obstacle = flux === "godunov" ? godunovObstacle(model) : undefined;
  if (obstacle) {
    const demand = given.flux ? "flux" : given.scheme === "split" ? "scheme" : undefined;
    if (demand)
      throw conflict(
        demand,
        obstacle.key,
        `${obstacle.cause}. Use solver.flux: upwind with another scheme than split.`,
      );
    cursor.at("rocks", obstacle.rock).warn(`${obstacle.cause}, so the upwind flux is used.`);
    flux = "upwind";
  }
  return {
    scheme: hasSubsteps && (given.scheme ?? "auto") === "auto" ? "explicit" : (given.scheme ?? "auto"),
    flux,
    formulation: given.formulation ?? "phase",
    discretization: "two-point",
    pressure: given.pressure ?? "monolithic",
    diffusion: given.diffusion ?? "monolithic",
    timeCoupling: given.timeCoupling ?? "accumulate",
  };
}

/** Why the Godunov flux does not apply to a model, if it does not. */
function godunovObstacle(model: Subject): { rock: string; key: string; cause: string } | undefined {
  const scaled = model.capillaryScale.findIndex((scale) => Math.abs(scale - 1) > 1e-12);
  if (scaled >= 0) {
    const { name } = model.rocks[model.rockOf[scaled]];
    const cause = `Leverett scaling varies within rock "${name}", and the Godunov flux needs one pc curve per rock`;
    return { rock: name, key: `rocks.${name}.capillary.leverett`, cause };
  }
  const buoyant = densityContrast(model.fluids) !== 0 && model.gravity.some((component) => component !== 0);
  const uneven = buoyant ? model.rocks.find(({ table }) => peakHull(table).dip > WORST_DIP) : undefined;
  if (!uneven) return undefined;
  const cause = `the curves of rock "${uneven.name}" give a flux with several extrema, and the Godunov flux needs one`;
  return { rock: uneven.name, key: `rocks.${uneven.name}.curves`, cause };
}
