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
  const backend = await open(options.backend ?? "auto", model.mesh.cellCount);
  try {
    yield* new Simulation(model, backend, options).snapshots();
  } finally {
    backend.dispose();
  }
}
