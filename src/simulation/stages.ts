import type { Backend } from "../compute/backend.ts";
import type { Network } from "../compute/network.ts";
import type { IterationLog } from "../diagnostics/iterations.ts";
import type { Warnings } from "../diagnostics/warnings.ts";
import { darcySolver } from "../discretization/darcy-solver.ts";
import { connectedPieces } from "../discretization/regions.ts";
import { densityContrast, type Model } from "../model/model.ts";
import type { Formulation } from "../pressure/formulation.ts";
import { GlobalFormulation } from "../pressure/global-formulation.ts";
import { PhaseFormulation } from "../pressure/phase-formulation.ts";
import { PressureStage } from "../pressure/pressure.ts";
import { removeBuoyancy, withoutTotalFlux } from "../pressure/stagnant-rocks.ts";
import { interfacePressure } from "./interface-solvers.ts";
import { Schemes } from "./schemes.ts";
import { sealingRocks } from "./seals.ts";

/** The two halves of a coarse step. */
export interface Stages {
  readonly pressure: PressureStage;
  readonly schemes: Schemes;
}

/** Assembles the solvers that the model's options name. */
export function buildStages(
  model: Model,
  network: Network,
  backend: Backend,
  warnings: Warnings,
  log: IterationLog,
): Stages {
  const pieces = connectedPieces(network);
  const formulation = buildFormulation(model, network);
  const solver =
    interfacePressure({ model, network, backend, log }, pieces) ?? darcySolver(model, network, backend.algebra, pieces);
  return {
    pressure: new PressureStage(model, network, pieces, formulation, solver, warnings),
    schemes: new Schemes(model, network, backend, warnings, log),
  };
}

function buildFormulation({ solver, fluids, rocks }: Model, network: Network): Formulation {
  const Kind = solver.formulation === "global" ? GlobalFormulation : PhaseFormulation;
  const formulation = new Kind(network, densityContrast(fluids));
  if (solver.withoutAdvection.length === 0) return formulation;
  const stagnant = rocks.map(({ name }) => solver.withoutAdvection.includes(name));
  removeBuoyancy(network, stagnant);
  return withoutTotalFlux(formulation, network, stagnant);
}

export function warnOfLeaks(model: Model, network: Network, saturation: Float64Array, warnings: Warnings): void {
  const { scheme, formulation, withoutAdvection } = model.solver;
  if (scheme !== "split" && formulation !== "global") return;
  for (const name of sealingRocks(model, network, saturation)) {
    if (withoutAdvection.includes(name)) continue;
    const warn = (method: string, cure: string): void =>
      warnings.add(
        `Rock "${name}" acts as a capillary seal, and ${method} leaks the nonwetting phase through seals. ` +
          `Use ${cure} to hold it.`,
      );
    if (scheme === "split") warn("the split scheme", "solver.scheme: auto");
    if (formulation === "global") warn("the global pressure", "solver.formulation: phase");
  }
}
