import type { Backend } from "../compute/backend.ts";
import type { Model } from "../model/model.ts";
import { allTerminals } from "../model/terminals.ts";
import { type RunOptions, Simulation } from "../simulation/simulation.ts";
import type { Snapshot } from "../simulation/snapshot.ts";
import { type Checkpoint, numericsOf } from "./checkpoint.ts";
import { changesFingerprint, controlsFingerprint, type Fingerprint, modelFingerprint } from "./fingerprint.ts";
import type { ReportOptions } from "./report/reference.ts";
import { Series } from "./series.ts";
import type { FileSink } from "./sink.ts";
import { type Status, summarize, type Summary } from "./summary.ts";
import type { ResultWriter } from "./writer.ts";
import { makeWriters } from "./writers.ts";

export interface RecordOptions extends Omit<RunOptions, "from"> {
  /** Also write each snapshot as CSV. */
  readonly csv?: boolean;
  /** With `false`, no snapshot is written. */
  readonly fields?: boolean;
  readonly report?: ReportOptions;
  /** Where to continue from. The model must then be the one that `resumedModel` gave. */
  readonly resume?: Checkpoint;
  /** Stores a checkpoint. Left out, none are made. */
  readonly keep?: (checkpoint: Checkpoint) => Promise<void>;
  /** The longest wait for a checkpoint between outputs, in ms. */
  readonly interval?: number;
}

const CHECKPOINT_INTERVAL = 30_000;

/**
 * Checkpoints and listings hold the whole series and are replaced whole. Waiting this many times what the last one
 * took keeps them to a fixed share of the run, however long the series grows.
 */
const WAIT_PER_COST = 50;

/** Until the series has this many bytes, every output gets a checkpoint. */
const SHORT_SERIES = 1 << 16;

/** The files that list the outputs and steps are brought up to date at most this often, in ms. */
const LISTING_INTERVAL = 1000;

/** Runs a model and writes its results. An abort or a failure is noted in the summary, and then thrown. */
export function recordRun(
  model: Model,
  backend: Backend,
  sink: FileSink,
  options: RecordOptions = {},
): Promise<Summary> {
  return new Recorder(model, backend, sink, options).run();
}

class Recorder {
  private readonly started: number;
  private readonly series: Series;
  private readonly simulation: Simulation;
  private readonly csv: boolean;
  private readonly fields: boolean;
  private writers: Map<string, ResultWriter> | undefined;
  private fingerprint: Fingerprint | undefined;
  /** How many outputs after the start are whole on disk, or on their way there. A checkpoint must never be ahead of them. */
  private outputsWritten: number;
  private stepsSaved: number;
  private nextSave = 0;
  private nextSaveAtOutput = 0;
  private nextListing = 0;
  private isListed = true;
  /** Why a file that was left to the background is missing. */
  private loss: { readonly error: unknown } | undefined;

  constructor(
    private readonly model: Model,
    backend: Backend,
    private readonly sink: FileSink,
    private readonly options: RecordOptions,
  ) {
    const { resume, onStep } = options;
    this.started = performance.now() - 1000 * (resume?.wallSeconds ?? 0);
    this.series = new Series(model, resume?.steps);
    this.csv = options.csv === true || resume?.csv === true;
    this.fields = (resume ?? options).fields ?? true;
    this.outputsWritten = resume?.outputTimes.length ?? -1;
    this.stepsSaved = this.series.records.length;
    this.simulation = new Simulation(model, backend, {
      ...options,
      from: resume?.run,
      onStep: (record) => {
        this.series.add(record);
        for (const writer of this.writers?.values() ?? []) writer.step?.(record, this.simulation.statistics);
        onStep?.(record);
      },
    });
  }

  async run(): Promise<Summary> {
    try {
      for await (const snapshot of this.simulation.steps()) await this.afterStep(snapshot);
      return await this.finish("complete");
    } catch (thrown) {
      await this.settle().catch(() => 0);
      const { error } = this.loss ?? { error: thrown };
      await this.noteStop(error);
      throw error;
    }
  }

  /** Keeps what it can of a run that has stopped. */
  private async noteStop(error: unknown): Promise<void> {
    const cause = error instanceof Error ? error.message : String(error);
    const isInterrupted = this.options.signal?.aborted === true && !this.loss;
    const summary = isInterrupted ? this.summary("interrupted") : this.summary("failed", cause);
    if (!this.writers) return;
    try {
      // The last checkpoint on disk is from before a lost file, and must stay.
      if (this.loss) throw error;
      await this.finish(summary.status, summary.error);
    } catch {
      // If the disk is what failed, the first error is the one to report, and the small summary may still fit.
      await this.settle().catch(() => 0);
      await this.writeSummary(summary).catch(() => 0);
    }
  }

  private async settle(): Promise<void> {
    try {
      await this.sink.background?.settle();
    } catch (error) {
      this.loss ??= { error };
      throw error;
    }
  }

  private async afterStep(snapshot: Snapshot | undefined): Promise<void> {
    const { model, sink, csv, fields } = this;
    if (!this.writers) {
      await sink.open(this.options.resume !== undefined);
      this.writers = await makeWriters(
        { model, sink, csv, fields, report: this.options.report },
        this.options.resume?.memories,
      );
    }
    if (snapshot) {
      // A disk that is slower than the run must not fill the memory with outputs.
      await this.settle();
      for (const writer of this.writers.values()) await writer.output?.(snapshot);
      this.outputsWritten = snapshot.index;
      this.isListed = false;
    }
    const now = performance.now();
    const isCheap = this.series.jsonLines.bytes.length < SHORT_SERIES || now >= this.nextSaveAtOutput;
    const isDue = now >= this.nextSave && (this.options.interval !== undefined || !this.simulation.isDearToSave);
    if ((snapshot && isCheap) || isDue) await this.save();
    if (this.isListed || performance.now() < this.nextListing) return;
    await this.list();
    await this.writeSummary(this.summary("interrupted"));
  }

  private async list(): Promise<void> {
    const { outputsWritten } = this;
    const began = performance.now();
    if (outputsWritten >= 0)
      for (const writer of this.writers?.values() ?? []) await writer.list?.(outputsWritten, this.series.records);
    await this.sink.write("series.csv", [this.series.csv.bytes]);
    this.isListed = true;
    const now = performance.now();
    this.nextListing = now + Math.max(LISTING_INTERVAL, WAIT_PER_COST * (now - began));
  }

  /** The summary comes last, so that `complete` vouches for every other file. */
  private async finish(status: Status, error?: string): Promise<Summary> {
    if (this.series.records.length > this.stepsSaved) await this.save();
    if (!this.isListed) await this.list();
    const run = { steps: this.series.records, summary: this.summary(status, error) };
    for (const writer of this.writers?.values() ?? []) await writer.finish?.(run);
    await this.writeSummary(run.summary);
    await this.settle();
    return run.summary;
  }

  private async save(): Promise<void> {
    const { model, series, options } = this;
    const began = performance.now();
    const run = options.keep && (await this.simulation.save());
    if (run?.state.outputs === this.outputsWritten) {
      this.fingerprint ??= modelFingerprint(model);
      await options.keep?.({
        fingerprint: {
          ...this.fingerprint,
          ...controlsFingerprint(allTerminals(model), run.state.time),
          ...changesFingerprint(model, run.state.time),
        },
        run,
        outputTimes: model.time.outputs.slice(0, run.state.outputs),
        steps: series.jsonLines.bytes,
        memories: Object.fromEntries([...(this.writers ?? [])].map(([name, writer]) => [name, writer.memory?.()])),
        numerics: numericsOf(model),
        pvtMode: model.deck?.pvtMode,
        csv: this.csv,
        fields: this.fields,
        wallSeconds: (began - this.started) / 1000,
      });
    }
    this.isListed = false;
    this.stepsSaved = series.records.length;
    const now = performance.now();
    const wait = WAIT_PER_COST * (now - began);
    this.nextSaveAtOutput = now + wait;
    this.nextSave = now + (options.interval ?? Math.max(CHECKPOINT_INTERVAL, wait));
  }

  private summary(status: Status, error?: string): Summary {
    const seconds = (performance.now() - this.started) / 1000;
    return { ...summarize(this.model, this.simulation.statistics, status, seconds), error };
  }

  private async writeSummary(summary: Summary): Promise<void> {
    await this.sink.write("summary.json", [`${JSON.stringify(summary, null, 2)}\n`]);
  }
}
