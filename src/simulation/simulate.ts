import type { Backend, BackendChoice } from "../compute/backend.ts";
import type { Model } from "../model/model.ts";
import { type Observers, Simulation } from "./simulation.ts";
import type { Snapshot } from "./snapshot.ts";

export interface SimulateOptions extends Observers {
  /** Default: `auto`. */
  readonly backend?: BackendChoice;
}

/** Runs a model on a backend that `open` provides, and frees the backend however the run ends. */
export async function* simulateOn(
  open: (choice: BackendChoice, cells: number) => Promise<Backend>,
  model: Model,
  options: SimulateOptions,
): AsyncGenerator<Snapshot, void> {
  const reopen = (choice: "same" | "cpu"): Promise<Backend> =>
    open(choice === "cpu" ? "cpu" : (options.backend ?? "auto"), model.mesh.cellCount);
  const backend = await reopen("same");
  try {
    yield* new Simulation(model, backend, { ...options, from: undefined, reopen }).snapshots();
  } finally {
    backend.dispose();
  }
}
