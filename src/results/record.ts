import type { Backend } from "../compute/backend.ts";
import type { Model } from "../model/model.ts";
import type { StepRecord } from "../simulation/accounts.ts";
import { type Observers, Simulation } from "../simulation/simulation.ts";
import { SeriesText } from "./series.ts";
import type { FileSink } from "./sink.ts";
import { type Status, summarize, type Summary } from "./summary.ts";
import type { ResultWriter } from "./writer.ts";
import { makeWriters } from "./writers.ts";

export interface RecordOptions extends Observers {
  /** Also write each snapshot as CSV. */
  readonly csv?: boolean;
}

/** Runs a model and writes its results. An abort or a failure is noted in the summary, and then thrown. */
export async function recordRun(
  model: Model,
  backend: Backend,
  sink: FileSink,
  options: RecordOptions = {},
): Promise<Summary> {
  const started = performance.now();
  const series = new SeriesText(model);
  const steps: StepRecord[] = [];
  const simulation = new Simulation(model, backend, {
    ...options,
    onStep(record) {
      series.add(record);
      steps.push(record);
      options.onStep?.(record);
    },
  });
  const writeProgress = async (status: Status, error?: string): Promise<Summary> => {
    const summary = { ...summarize(model, simulation.statistics, status, (performance.now() - started) / 1000), error };
    await sink.write("series.csv", [series.text]);
    await sink.write("summary.json", [`${JSON.stringify(summary, null, 2)}\n`]);
    return summary;
  };

  let writers: Map<string, ResultWriter> | undefined;
  const finish = async (status: Status, error?: string): Promise<Summary> => {
    const summary = await writeProgress(status, error);
    for (const writer of writers?.values() ?? []) await writer.finish?.({ steps, summary });
    return summary;
  };
  try {
    for await (const snapshot of simulation.snapshots()) {
      if (!writers) await sink.open();
      writers ??= await makeWriters({ model, sink, csv: options.csv ?? false });
      for (const writer of writers.values()) await writer.output?.(snapshot);
      await writeProgress("interrupted");
    }
  } catch (error) {
    const cause = error instanceof Error ? error.message : String(error);
    // If the disk is what failed, the first error is the one to report.
    if (writers) await (options.signal?.aborted ? finish("interrupted") : finish("failed", cause)).catch(() => 0);
    throw error;
  }
  return finish("complete");
}
