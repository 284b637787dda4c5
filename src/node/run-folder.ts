import { join } from "node:path";
import type { Backend } from "../compute/backend.ts";
import { InputError } from "../diagnostics/errors.ts";
import type { Model } from "../model/model.ts";
import { type Checkpoint, resumedModel } from "../results/checkpoint.ts";
import { type RecordOptions, recordRun } from "../results/record.ts";
import { LEAST_CELLS_IN_BACKGROUND } from "../results/sink.ts";
import type { Summary } from "../results/summary.ts";
import { backendOpener, type SimulateOptions } from "../simulation/simulate.ts";
import { openBackend } from "./backends.ts";
import { CHECKPOINT_FILE, checkpointChunks, readCheckpoint } from "./checkpoint-file.ts";
import type { ResultsFolder } from "./results-folder.ts";

export interface FolderRunOptions extends SimulateOptions {
  readonly csv?: boolean;
  readonly fields?: boolean;
  readonly report?: RecordOptions["report"];
  /** What to do with earlier results. Left out, they are refused. */
  readonly earlier?: "resume" | "replace";
  /** Called once the backend is open, with the time from which the run goes on. */
  readonly onStart?: (backend: Backend, time: number) => void;
}

const RESULT_NAME =
  /^(summary\.json|series\.csv|fields\.pvd|report\.html|scene\.json|solver\.csv|residuals\.csv|checkpoint\.bin|fields\/\d{4,}\b.*\.(vtu|csv))$/;

/** The number of the output that a file belongs to, or 0. */
function outputOf(file: string): number {
  return Number(/^fields\/(\d+)/.exec(file)?.[1] ?? 0);
}

/** Runs a model into a folder, with checkpoints. */
export async function runInFolder(given: Model, folder: ResultsFolder, options: FolderRunOptions): Promise<Summary> {
  folder.requireFree((file) => RESULT_NAME.test(file));
  const resume = checkpointFor(folder, options.earlier);
  if (resume) requireSameFields(resume, options, folder.path);
  const model = resume ? await resumedModel(given, resume, { file: join(folder.path, CHECKPOINT_FILE) }) : given;
  const reopen = backendOpener(openBackend, model, options);
  const keep = (checkpoint: Checkpoint): Promise<void> =>
    model.mesh.cellCount < LEAST_CELLS_IN_BACKGROUND
      ? folder.write(CHECKPOINT_FILE, checkpointChunks(checkpoint))
      : folder.background.write(CHECKPOINT_FILE, Promise.resolve(checkpointChunks(checkpoint)));
  const backend = await reopen("same");
  try {
    options.onStart?.(backend, resume?.run.state.time ?? 0);
    const summary = await recordRun(model, backend, folder, { ...options, resume, reopen, keep });
    // A killed run may have written past its checkpoint, and past the end that is now asked for.
    if (resume) folder.remove(folder.results.filter((file) => outputOf(file) > model.time.outputs.length));
    return summary;
  } finally {
    backend.dispose();
  }
}

/** A list of fields with gaps would be of no use, so a run has them throughout or not at all. */
export function requireSameFields(
  { fields: had = true }: Checkpoint,
  { fields = true }: { readonly fields?: boolean },
  file: string,
): void {
  if (fields === had) return;
  const advice = `${had ? "Leave out" : "Add"} --no-fields, or start again with --force.`;
  throw new InputError(`this run began ${had ? "with" : "without"} fields. ${advice}`, { file });
}

function checkpointFor({ path, results }: ResultsFolder, earlier: FolderRunOptions["earlier"]): Checkpoint | undefined {
  if (results.length === 0 || earlier === "replace") return undefined;
  if (results.includes("study.json"))
    throw new InputError("this folder holds a sweep. Choose another.", { file: path });
  if (!earlier) {
    const advice = "Continue them with --resume, replace them with --force, or choose another folder.";
    throw new InputError(`this folder holds earlier results. ${advice}`, { file: path });
  }
  const file = join(path, CHECKPOINT_FILE);
  if (results.includes(CHECKPOINT_FILE)) return readCheckpoint(file);
  // A run that stopped before its first checkpoint has nothing to lose.
  if (results.every((name) => RESULT_NAME.test(name) && outputOf(name) === 0)) return undefined;
  throw new InputError("this checkpoint is missing, so the run cannot be resumed. Start again with --force.", { file });
}
