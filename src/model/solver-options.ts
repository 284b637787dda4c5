/** The values of each `solver` key. */
export const SOLVER_CHOICES = {
  scheme: ["auto", "explicit", "split", "implicit"],
  flux: ["godunov", "upwind"],
  formulation: ["phase"],
  discretization: ["auto", "two-point"],
  pressure: ["monolithic"],
  diffusion: ["monolithic"],
  timeCoupling: ["accumulate"],
} as const;

export type SolverChoices = { readonly [Key in keyof typeof SOLVER_CHOICES]: (typeof SOLVER_CHOICES)[Key][number] };

/** The choices as resolved: they fit each other and the model. */
export interface SolverOptions extends SolverChoices {
  readonly discretization: Exclude<SolverChoices["discretization"], "auto">;
}
