import type { Command } from "commander";
import { duration, figure } from "../diagnostics/wording.ts";
import { loadCase, simulate, type Snapshot } from "../index.ts";
import { lastSnapshot, saturationDifference } from "../simulation/comparison.ts";
import { setOption } from "./options.ts";
import { progressLine } from "./progress.ts";
import { interruptSignal, print, printJson, say, warn } from "./terminal.ts";

export function addCompare(program: Command): void {
  program
    .command("compare")
    .description("run a case on the CPU and on the GPU, and report their difference and times")
    .argument("<case>", "a case file or .DATA deck")
    .option("--json", "print the result as JSON")
    .addOption(setOption())
    .action(compare);
}

async function compare(file: string, flags: { json?: boolean; set: string[] }): Promise<void> {
  const model = await loadCase(file, { set: flags.set });
  const signal = interruptSignal();
  const timed = async (backend: "cpu" | "gpu"): Promise<{ last: Snapshot; seconds: number }> => {
    say(`Running on the ${backend.toUpperCase()}.`);
    const progress = progressLine(model.time.end);
    const started = performance.now();
    const last = await lastSnapshot(simulate(model, { backend, signal, onStep: ({ time }) => progress(time) }));
    return { last, seconds: (performance.now() - started) / 1000 };
  };
  // The GPU goes first, so that its absence is found before any time is spent.
  const gpu = await timed("gpu");
  const cpu = await timed("cpu");
  new Set([...cpu.last.statistics.warnings, ...gpu.last.statistics.warnings]).forEach((message) => warn(message));

  const saturation = saturationDifference(model, cpu.last, gpu.last);
  const adapter = { cpu: cpu.last.statistics.adapter, gpu: gpu.last.statistics.adapter };
  if (flags.json) return printJson({ saturation, seconds: { cpu: cpu.seconds, gpu: gpu.seconds }, adapter });
  print(`CPU: ${duration(cpu.seconds)} (${adapter.cpu})`);
  print(`GPU: ${duration(gpu.seconds)} (${adapter.gpu})`);
  print(
    `Final saturations differ by ${figure(saturation.mean, 2)} on average and ${figure(saturation.max, 2)} at most.`,
  );
}
