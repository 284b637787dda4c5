import type { Backend } from "../compute/backend.ts";
import type { Network } from "../compute/network.ts";
import { IterationLog } from "../diagnostics/iterations.ts";
import { Warnings } from "../diagnostics/warnings.ts";
import { buildNetwork } from "../discretization/network.ts";
import type { Model } from "../model/model.ts";
import type { StepRecord } from "./accounts.ts";
import { fieldsOf, type Snapshot, type Statistics } from "./snapshot.ts";
import { buildStages, type Stages } from "./stages.ts";
import type { State } from "./state.ts";
import { Stepper } from "./stepper.ts";

export interface Observers {
  /** Aborting ends the run after its present coarse step, by throwing the signal's reason. */
  readonly signal?: AbortSignal;
  /** Called after each coarse step. */
  readonly onStep?: (record: StepRecord) => void;
  /** Called once for each warning, those about the input included. */
  readonly onWarning?: (message: string) => void;
}

/** Signals and messages are only delivered between tasks, so the loop pauses this often, in ms. */
const PAUSE_INTERVAL = 100;

/** One run of a model on a backend. */
export class Simulation {
  private readonly network: Network;
  private readonly warnings: Warnings;
  private readonly log = new IterationLog();
  private readonly stages: Stages;
  private state: State | undefined;

  constructor(
    readonly model: Model,
    private readonly backend: Backend,
    private readonly observers: Observers = {},
  ) {
    this.warnings = new Warnings(observers.onWarning);
    for (const message of model.warnings) this.warnings.add(message);
    this.network = buildNetwork(model);
    this.stages = buildStages(model, this.network, backend, this.warnings, this.log);
  }

  /** Runs to the end, yielding the initial state and then each output. */
  async *snapshots(): AsyncGenerator<Snapshot, void> {
    const { model, observers, stages } = this;
    const stepper = new Stepper(model, this.network, stages, this.warnings);
    observers.signal?.throwIfAborted();
    this.state = await stepper.start();
    yield this.snapshot(this.state, []);

    let series: StepRecord[] = [];
    for (let paused = performance.now(); this.state.outputs < model.time.outputs.length;) {
      if (performance.now() - paused > PAUSE_INTERVAL) {
        await new Promise((resume) => setTimeout(resume));
        paused = performance.now();
      }
      observers.signal?.throwIfAborted();
      const reached: number = this.state.outputs;
      const { state, record } = await stepper.step(this.state);
      this.state = state;
      series.push(record);
      observers.onStep?.(record);
      if (state.outputs === reached) continue;
      yield this.snapshot(state, series);
      series = [];
    }
  }

  get statistics(): Statistics {
    const { backend, stages, state } = this;
    return {
      backend: backend.kind,
      adapter: backend.adapter,
      steps: state?.steps ?? 0,
      warnings: this.warnings.messages,
      balanceError: state?.totals.balanceError ?? 0,
      saturationRange: state?.totals.saturationRange ?? [0, 0],
      work: {
        cellUpdates: stages.schemes.cellUpdates,
        pressureSolves: stages.pressure.solves,
        pressureIterations: stages.pressure.iterations,
        ...backend.work,
      },
      iterations: this.log.counts,
    };
  }

  private snapshot(state: State, series: readonly StepRecord[]): Snapshot {
    const fields = fieldsOf(this.model, this.network, this.stages.pressure, state);
    return { index: state.outputs, time: state.time, ...fields, series, statistics: this.statistics };
  }
}
