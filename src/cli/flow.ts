// `wetfront CASE.DATA`, which stands in for `flow CASE.DATA`.
import { basename, dirname } from "node:path";
import { Command } from "commander";
import { loadWithOutput } from "../case/deck/output/load.ts";
import { InputError } from "../diagnostics/errors.ts";
import { counted, duration, figure, roughDuration } from "../diagnostics/wording.ts";
import { openBackend } from "../node/backends.ts";
import { CaseFiles } from "../node/case-files.ts";
import { nodeFiles } from "../node/files.ts";
import { packageVersion } from "../node/package.ts";
import { MOST_SEPARATE } from "../results/eclipse/files.ts";
import type { DeckCase } from "../results/eclipse/headers.ts";
import { PrintFile } from "../results/eclipse/print-file.ts";
import { plannedExtensions, runToEclipse, writeGridFiles } from "../results/eclipse/run.ts";
import { backendOpener } from "../simulation/simulate.ts";
import { failureOf } from "./failure.ts";
import { addFlowFlags, deckAndIgnored, type FlowFlags, readParameters, threadsOf } from "./flow-flags.ts";
import { progressLine } from "./progress.ts";
import { interruptSignal, say, warn } from "./terminal.ts";

/** Says things in the PRT file, and on the terminal too. */
interface Voice {
  readonly printFile?: PrintFile;
  readonly isQuiet: boolean;
  readonly tell: (text: string) => void;
  readonly caution: (text: string) => void;
}

export function flowCommand(): Command {
  const command = new Command("wetfront")
    .usage("CASE.DATA [options]")
    .description("Runs a deck as OPM Flow does, and writes ECLIPSE files. Flow's other flags are listed as ignored.");
  return addFlowFlags(command).action(async () => {
    const { parameterFile } = command.opts<FlowFlags>();
    if (parameterFile !== undefined) {
      // The command line comes last, and so wins.
      const words = [...(await readParameters(parameterFile)), ...process.argv.slice(2)];
      command.setOptionValue("set", []);
      const { operands, unknown } = command.parseOptions(words);
      command.args = [...operands, ...unknown];
    }
    const { file, ignored } = deckAndIgnored(command);
    await runWithPrintFile(file, command.opts<FlowFlags>(), ignored);
  });
}

async function runWithPrintFile(file: string, flags: FlowFlags, ignored: readonly string[]): Promise<void> {
  const files = new CaseFiles(flags.outputDir || dirname(file), basename(file).slice(0, -".DATA".length).toUpperCase());
  files.makeFolder();
  const isSilent = flags.outputMode === "none" || flags.outputMode === "false";
  const printFile = isSilent ? undefined : new PrintFile(files, `Wetfront ${packageVersion()}\nDeck: ${file}`);
  const isQuiet = isSilent || flags.enableTerminalOutput === false;
  const voice: Voice = {
    printFile,
    isQuiet,
    tell(text) {
      if (!isQuiet) say(text);
      printFile?.add("Info", text);
    },
    caution(text) {
      warn(text);
      printFile?.add("Warning", text);
    },
  };
  try {
    if (ignored.length > 0) voice.caution(`Ignored, as they steer only Flow itself: ${ignored.join(", ")}.`);
    const signal = interruptSignal();
    const deck = await prepare(file, files, flags);
    if (deck.requests.dryRun) {
      deck.model.warnings.forEach(voice.caution);
      voice.tell("The deck is valid. This is a dry run, so nothing is simulated.");
    } else await simulate(deck, files, flags, { ...voice, signal });
  } catch (error) {
    const { messages, isBug } = failureOf(error);
    try {
      for (const message of messages) printFile?.add(isBug ? "Bug" : "Error", message);
      printFile?.close();
    } catch {
      // If the disk is what failed, the first error is the one to report.
    }
    throw error;
  }
  printFile?.close();
}

/** Loads the deck, and only then replaces earlier results. The grid is written here, so that the run need not hold it. */
async function prepare(file: string, files: CaseFiles, flags: FlowFlags): Promise<DeckCase> {
  const { model, facts, requests, layout } = await loadWithOutput(file, nodeFiles, flags.set);
  const { enableDryRun = "auto", enableEclOutput = true } = flags;
  const deck = {
    model,
    facts,
    requests: { ...requests, dryRun: enableDryRun === "auto" ? requests.dryRun : enableDryRun },
  };
  if (!enableEclOutput) return deck;
  if (!requests.unified && model.time.outputs.length > MOST_SEPARATE) {
    throw new InputError(`separate files end at ${counted(MOST_SEPARATE, "report step")}. Add UNIFOUT.`, { file });
  }
  files.clear(plannedExtensions(deck));
  if (layout) writeGridFiles(deck, layout, files);
  return deck;
}

async function simulate(
  deck: DeckCase,
  files: CaseFiles,
  flags: FlowFlags,
  { printFile, isQuiet, tell, caution, signal }: Voice & { readonly signal: AbortSignal },
): Promise<void> {
  const { model, facts } = deck;
  const { end, outputs } = model.time;
  const progress = isQuiet ? undefined : progressLine(end);
  const reopen = backendOpener(openBackend, model, { backend: flags.backend, threads: threadsOf(flags) });
  const backend = await reopen("same");
  try {
    tell(`Running ${counted(model.mesh.cellCount, "cell")} on the ${backend.kind.toUpperCase()} (${backend.adapter}).`);
    const store = flags.enableEclOutput === false ? undefined : files;
    const { steps, wallSeconds, balanceError } = await runToEclipse(deck, backend, store, {
      double: flags.eclOutputDoublePrecision,
      signal,
      reopen,
      onWarning: caution,
      onStep: ({ time }) => progress?.(time),
      onReport({ index, time }) {
        const date = new Date(facts.start + 1000 * time).toISOString().split("T")[0];
        printFile?.add("Info", `Report step ${index}/${outputs.length} at day ${figure(time / 86400, 6)}, ${date}`);
      },
    });
    tell(`Reached ${duration(end)} in ${counted(steps, "step")} and ${roughDuration(wallSeconds)}.`);
    tell(
      `The material balance error is ${figure(balanceError, 1)} of the pore volume. Results are in ${files.folder}.`,
    );
  } finally {
    backend.dispose();
  }
}
