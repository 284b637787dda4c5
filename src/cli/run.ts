import { type Command, Option } from "commander";
import type { BackendChoice } from "../compute/backend.ts";
import { counted, duration, figure, roughDuration } from "../diagnostics/wording.ts";
import { latestResultsPath, ResultsFolder } from "../node/results-folder.ts";
import { runInFolder } from "../node/run-folder.ts";
import { adapterOption, backendOption, setOption, wholeNumber } from "./options.ts";
import { progressLine } from "./progress.ts";
import { loadReportedCase } from "./reported-case.ts";
import { Interruption, interruptSignal, say, warn } from "./terminal.ts";

interface RunFlags {
  readonly out?: string;
  readonly backend: BackendChoice;
  readonly adapter?: string;
  readonly set: string[];
  readonly threads?: number;
  readonly csv?: boolean;
  readonly fields: boolean;
  readonly reference?: string;
  readonly resume?: boolean;
  readonly force?: boolean;
  readonly quiet?: boolean;
}

export function addRun(program: Command): void {
  program
    .command("run")
    .description("simulate a case and write its results")
    .argument("<case>", "a .yaml, .yml or .json case file, or an ECLIPSE .DATA deck")
    .option("--out <folder>", "where to write (default: a new folder under results/)")
    .addOption(backendOption())
    .addOption(adapterOption())
    .addOption(setOption())
    .option("--threads <count>", "how many CPU threads to use (default: by model and machine)", wholeNumber)
    .option("--csv", "also write each output as CSV")
    .addOption(new Option("--no-fields", "write no fields, only the series, summaries and report").conflicts("csv"))
    .option("--reference <csv>", "overlay a table on the curves of the report")
    .option("--resume", "continue from the folder's checkpoint (default folder: the case's latest)")
    .addOption(new Option("--force", "replace earlier results in the folder").conflicts("resume"))
    .option("--quiet", "print only warnings and errors")
    .action(run);
}

async function run(file: string, flags: RunFlags): Promise<void> {
  const { model, report } = await loadReportedCase(file, flags);
  const tell = flags.quiet ? () => undefined : say;
  const progress = flags.quiet ? () => undefined : progressLine(model.time.end);
  const signal = interruptSignal();
  const path = flags.out ?? (flags.resume ? latestResultsPath(file) : undefined);
  const folder = await (path === undefined ? ResultsFolder.takeNew(file) : ResultsFolder.take(path));
  try {
    const { steps, wallSeconds, balanceError } = await runInFolder(model, folder, {
      backend: flags.backend,
      adapter: flags.adapter,
      onChoice: tell,
      threads: flags.threads,
      csv: flags.csv,
      fields: flags.fields,
      report,
      earlier: flags.resume ? "resume" : flags.force ? "replace" : undefined,
      signal,
      onStart({ kind, adapter }, time) {
        const from = flags.resume ? `, from ${time > 0 ? duration(time) : "the start"}` : "";
        tell(`Running ${counted(model.mesh.cellCount, "cell")} on the ${kind.toUpperCase()} (${adapter})${from}.`);
      },
      onStep: ({ time }) => progress(time),
      onWarning: warn,
    });
    tell(`Reached ${duration(model.time.end)} in ${counted(steps, "step")} and ${roughDuration(wallSeconds)}.`);
    tell(`The material balance error is ${figure(balanceError, 1)} of the pore volume. Results are in ${folder.path}.`);
  } catch (error) {
    if (!(error instanceof Interruption)) throw error;
    throw new Interruption(`Interrupted. To go on, repeat the command with --resume --out ${folder.path}`);
  } finally {
    folder.release();
  }
}
