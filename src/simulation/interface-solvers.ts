// Builds the domain decomposition solvers that a model's options name.
import { cpuAlgebra } from "../backend/cpu/algebra.ts";
import { referenceEngine } from "../backend/cpu/engine.ts";
import type { Algebra } from "../compute/algebra.ts";
import type { Backend } from "../compute/backend.ts";
import type { Network } from "../compute/network.ts";
import { PressureSchwarz } from "../decomposition/pressure-schwarz.ts";
import { SteklovPoincare } from "../decomposition/steklov-poincare.ts";
import type { IterationLog } from "../diagnostics/iterations.ts";
import type { DarcySolver } from "../discretization/darcy.ts";
import type { Pieces } from "../discretization/regions.ts";
import type { Model } from "../model/model.ts";
import { TOLERANCE } from "../pressure/pressure.ts";
import { DiffusionSchwarz } from "../saturation/decomposed/diffusion-schwarz.ts";
import type { InterfaceDiffusion } from "../saturation/decomposed/interface-diffusion.ts";
import { NewtonGmres } from "../saturation/decomposed/newton-gmres.ts";

export interface SolverContext {
  readonly model: Model;
  readonly network: Network;
  readonly backend: Backend;
  readonly log: IterationLog;
}

/** Interface iterations stay on the host, in f64. */
function hostAlgebra({ kind, algebra }: Backend): Algebra {
  return kind === "cpu" ? algebra : cpuAlgebra(referenceEngine());
}

/** Nothing if the pressure solve is monolithic. */
export function interfacePressure(
  { model, network, backend, log }: SolverContext,
  pieces: Pieces,
): DarcySolver | undefined {
  const { pressure } = model.solver;
  if (pressure === "monolithic") return undefined;
  const algebras = { algebra: backend.algebra, hostAlgebra: hostAlgebra(backend) };
  const setting = { model, network, pieces, log, toleranceShare: TOLERANCE, ...algebras };
  return pressure === "schwarz"
    ? new PressureSchwarz(setting)
    : new SteklovPoincare(setting, pressure === "cg-neumann");
}

/** Nothing if the diffusion step is monolithic. RT0 diffusion is always solved rock by rock, even in one rock. */
export function interfaceDiffusion({ model, network, backend, log }: SolverContext): InterfaceDiffusion | undefined {
  const { diffusion, diffusionFlux } = model.solver;
  if (diffusion === "monolithic" && diffusionFlux === "bounded") return undefined;
  const setting = { model, network, log, algebra: hostAlgebra(backend) };
  if (diffusion === "schwarz") return new DiffusionSchwarz(setting);
  return new NewtonGmres(setting, diffusion === "newton-gmres-preconditioned");
}
