// The public API in Node.
import { defineModel, loadModel } from "./case/load.ts";
import type { CaseDefinition } from "./case/schema/case.ts";
import type { Model } from "./model/model.ts";
import { openBackend } from "./node/backends.ts";
import { nodeFiles } from "./node/files.ts";
import { type SimulateOptions, simulateOn } from "./simulation/simulate.ts";
import type { Snapshot } from "./simulation/snapshot.ts";

export * from "./public.ts";

export interface LoadOptions {
  /** Changes to the case, each `PATH=VALUE` as for `--set`. */
  readonly set?: readonly string[];
}

/** Reads and checks a case file. Throws an `InputError` that names the file, line and cause. */
export function loadCase(file: string, options: LoadOptions = {}): Promise<Model> {
  return loadModel(file, nodeFiles, options.set);
}

/** Checks a case given as an object. Paths in it start from the working directory. */
export function buildModel(definition: CaseDefinition): Promise<Model> {
  return defineModel(definition, nodeFiles);
}

/** Runs a model, yielding its initial state and then each output. */
export function simulate(model: Model, options: SimulateOptions = {}): AsyncGenerator<Snapshot, void> {
  return simulateOn(openBackend, model, options);
}
