import type { z } from "zod";
import { SOLVER_CHOICES } from "../../model/solver-options.ts";
import { choice, keys } from "./values.ts";

export const solverSchema = keys({
  scheme: choice(SOLVER_CHOICES.scheme),
  flux: choice(SOLVER_CHOICES.flux),
  formulation: choice(SOLVER_CHOICES.formulation),
  discretization: choice(SOLVER_CHOICES.discretization),
  pressure: choice(SOLVER_CHOICES.pressure),
  diffusion: choice(SOLVER_CHOICES.diffusion),
  timeCoupling: choice(SOLVER_CHOICES.timeCoupling),
}).partial();

export type SolverInput = z.output<typeof solverSchema>;
