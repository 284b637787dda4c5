import type { Backend, BackendChoice } from "../compute/backend.ts";
import { InputError } from "../diagnostics/errors.ts";
import type { Model } from "../model/model.ts";
import { type Observers, type Reopen, Simulation } from "./simulation.ts";
import type { Snapshot } from "./snapshot.ts";

export interface SimulateOptions extends Observers {
  /** Default: `auto`. */
  readonly backend?: BackendChoice;
  /** How many threads the CPU backend uses in Node. Default: as many as suit the model and the machine. */
  readonly threads?: number;
}

type OpenBackend = (choice: BackendChoice, cells: number, threads?: number) => Promise<Backend>;

/** What opens a run's first backend, and any that has to replace it. */
export function backendOpener(open: OpenBackend, model: Model, { backend = "auto", threads }: SimulateOptions): Reopen {
  if (!["auto", "cpu", "gpu"].includes(backend)) throw new InputError(`backend is auto, cpu or gpu, not ${backend}`);
  if (threads !== undefined && !(Number.isInteger(threads) && threads >= 1)) {
    throw new InputError(`threads is a whole number of at least 1, not ${threads}`);
  }
  return (choice) => open(choice === "cpu" ? "cpu" : backend, model.mesh.cellCount, threads);
}

/** Runs a model on a backend that `open` provides, and frees the backend however the run ends. */
export async function* simulateOn(
  open: OpenBackend,
  model: Model,
  options: SimulateOptions,
): AsyncGenerator<Snapshot, void> {
  const reopen = backendOpener(open, model, options);
  const backend = await reopen("same");
  try {
    yield* new Simulation(model, backend, { ...options, from: undefined, reopen }).snapshots();
  } finally {
    backend.dispose();
  }
}
