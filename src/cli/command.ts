import { Command, CommanderError } from "commander";
import { InputError, RunError } from "../diagnostics/errors.ts";
import { packageVersion } from "../node/package.ts";
import { addBench } from "./bench.ts";
import { addCheck } from "./check.ts";
import { addCompare } from "./compare.ts";
import { addInit } from "./init.ts";
import { addRun } from "./run.ts";
import { addSweep } from "./sweep.ts";
import { Interruption, say } from "./terminal.ts";
import { addView } from "./view.ts";

const program = new Command("wetfront")
  .description("Simulates two-phase flow through different rock types, on the CPU or on WebGPU.")
  .version(packageVersion())
  .showHelpAfterError("Add --help to see how it is used.")
  .exitOverride();
for (const add of [addRun, addSweep, addCheck, addCompare, addView, addBench, addInit]) add(program);

function isOutOfMemory(error: unknown): boolean {
  return error instanceof RangeError && /alloc|memory|typed array length/i.test(error.message);
}

function exitStatus(error: unknown): number {
  if (error instanceof CommanderError) return error.exitCode === 0 ? 0 : 2;
  if (error instanceof Interruption) {
    say(error.message);
    return 130;
  }
  if (error instanceof InputError) {
    for (const line of error.message.split("\n")) say(`error: ${line}`);
    return 2;
  }
  if (error instanceof RunError) say(`error: ${error.message}`);
  else if (isOutOfMemory(error)) say("error: the model does not fit in this machine's memory. Use fewer cells.");
  else say(`error: this is a fault in Wetfront itself.\n${error instanceof Error ? error.stack : String(error)}`);
  return 1;
}

/** Node ends quietly when nothing is left to wait for, which would pass an unfinished command off as done. */
function stalled(): void {
  process.exitCode = exitStatus(new Error("The command was left waiting for something that never came."));
}

process.once("beforeExit", stalled);
void program
  .parseAsync()
  .catch((error: unknown) => (process.exitCode = exitStatus(error)))
  .then(() => process.off("beforeExit", stalled));
