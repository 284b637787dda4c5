// The public API in a browser or a web worker.
import { openBrowserBackend } from "./backend/browser.ts";
import { defineModel, loadModel } from "./case/load.ts";
import { type FileContents, memoryFiles } from "./case/memory-files.ts";
import type { CaseDefinition } from "./case/schema/case.ts";
import type { Model } from "./model/model.ts";
import { type SimulateOptions, simulateOn } from "./simulation/simulate.ts";
import type { Snapshot } from "./simulation/snapshot.ts";

export * from "./public.ts";

export interface LoadOptions {
  /** The case file and those that it names, by path. */
  readonly files: FileContents;
  /** Changes to the case, each `PATH=VALUE` as for `--set`. */
  readonly set?: readonly string[];
}

/** Reads and checks a case file. Throws an `InputError` that names the file, line and cause. */
export function loadCase(file: string, options: LoadOptions): Promise<Model> {
  return loadModel(file, memoryFiles(options.files), options.set);
}

/** Checks a case given as an object. `files` holds any files that it names. */
export function buildModel(definition: CaseDefinition, files: FileContents = {}): Promise<Model> {
  return defineModel(definition, memoryFiles(files));
}

/** Runs a model, yielding its initial state and then each output. */
export function simulate(model: Model, options: SimulateOptions = {}): AsyncGenerator<Snapshot, void> {
  return simulateOn(openBrowserBackend, model, options);
}
