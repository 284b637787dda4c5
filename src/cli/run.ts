import type { Command } from "commander";
import { loadModel } from "../case/load.ts";
import type { BackendChoice } from "../compute/backend.ts";
import { counted, duration, figure } from "../diagnostics/wording.ts";
import { openBackend } from "../node/backends.ts";
import { nodeFiles } from "../node/files.ts";
import { newResultsPath, ResultsFolder } from "../node/results-folder.ts";
import { recordRun } from "../results/record.ts";
import { backendOption, setOption } from "./options.ts";
import { progressLine } from "./progress.ts";
import { interruptSignal, say, warn } from "./terminal.ts";

interface RunFlags {
  readonly out?: string;
  readonly backend: BackendChoice;
  readonly set: string[];
  readonly csv?: boolean;
  readonly force?: boolean;
  readonly quiet?: boolean;
}

export function addRun(program: Command): void {
  program
    .command("run")
    .description("simulate a case and write its results")
    .argument("<case>", "a .yaml, .yml or .json case file")
    .option("--out <folder>", "where to write (default: a new folder under results/)")
    .addOption(backendOption())
    .addOption(setOption())
    .option("--csv", "also write each output as CSV")
    .option("--force", "replace earlier results in the folder")
    .option("--quiet", "print only warnings and errors")
    .action(run);
}

async function run(file: string, flags: RunFlags): Promise<void> {
  const model = await loadModel(file, nodeFiles, flags.set);
  const folder = new ResultsFolder(flags.out ?? newResultsPath(file), flags.force ?? false);
  const backend = await openBackend(flags.backend, model.mesh.cellCount);
  const tell = flags.quiet ? () => undefined : say;
  const progress = flags.quiet ? () => undefined : progressLine(model.time.end);
  try {
    tell(`Running ${counted(model.mesh.cellCount, "cell")} on the ${backend.kind.toUpperCase()} (${backend.adapter}).`);
    const { steps, wallSeconds, balanceError } = await recordRun(model, backend, folder, {
      csv: flags.csv,
      signal: interruptSignal(),
      onStep: ({ time }) => progress(time),
      onWarning: warn,
    });
    tell(`Reached ${duration(model.time.end)} in ${counted(steps, "step")} and ${duration(wallSeconds)}.`);
    tell(`The volume error is ${figure(balanceError, 1)} of the pore volume. Results are in ${folder.path}.`);
  } finally {
    backend.dispose();
  }
}
