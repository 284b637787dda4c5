import type { Backend } from "../compute/backend.ts";
import type { Network } from "../compute/network.ts";
import type { IterationLog } from "../diagnostics/iterations.ts";
import type { Warnings } from "../diagnostics/warnings.ts";
import { darcySolver } from "../discretization/darcy-solver.ts";
import { connectedPieces } from "../discretization/regions.ts";
import { densityContrast, type Model } from "../model/model.ts";
import { PhaseFormulation } from "../pressure/phase-formulation.ts";
import { PressureStage } from "../pressure/pressure.ts";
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
  const formulation = new PhaseFormulation(network, densityContrast(model.fluids));
  const solver = darcySolver(model, network, backend.algebra, pieces);
  return {
    pressure: new PressureStage(model, network, pieces, formulation, solver, warnings),
    schemes: new Schemes(model, network, backend, warnings, log),
  };
}

export function warnOfLeaks(model: Model, network: Network, saturation: Float64Array, warnings: Warnings): void {
  if (model.solver.scheme !== "split") return;
  for (const name of sealingRocks(model, network, saturation)) {
    warnings.add(
      `Rock "${name}" acts as a capillary seal, and the split scheme leaks the nonwetting phase through seals. ` +
        "Use solver.scheme: auto to hold it.",
    );
  }
}
