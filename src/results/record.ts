import type { Backend } from "../compute/backend.ts";
import type { Model } from "../model/model.ts";
import { type Observers, Simulation } from "../simulation/simulation.ts";
import { FieldWriter } from "./fields.ts";
import { SeriesText } from "./series.ts";
import type { FileSink } from "./sink.ts";
import { type Status, summarize, type Summary } from "./summary.ts";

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
  const simulation = new Simulation(model, backend, {
    ...options,
    onStep(record) {
      series.add(record);
      options.onStep?.(record);
    },
  });
  const writeProgress = async (status: Status, error?: string): Promise<Summary> => {
    const summary = { ...summarize(model, simulation.statistics, status, (performance.now() - started) / 1000), error };
    await sink.write("series.csv", [series.text]);
    await sink.write("summary.json", [`${JSON.stringify(summary, null, 2)}\n`]);
    return summary;
  };

  let fields: FieldWriter | undefined;
  try {
    for await (const snapshot of simulation.snapshots()) {
      if (!fields) await sink.open();
      fields ??= new FieldWriter(model, sink, options.csv ?? false);
      await fields.write(snapshot);
      await writeProgress("interrupted");
    }
  } catch (error) {
    const cause = error instanceof Error ? error.message : String(error);
    // If the disk is what failed, the first error is the one to report.
    if (fields)
      await (options.signal?.aborted ? writeProgress("interrupted") : writeProgress("failed", cause)).catch(() => 0);
    throw error;
  }
  return writeProgress("complete");
}
