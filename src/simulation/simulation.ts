import type { Backend } from "../compute/backend.ts";
import { DeviceFullError } from "../compute/device-full.ts";
import { DeviceLostError } from "../compute/device-lost.ts";
import type { Network } from "../compute/network.ts";
import { RunError } from "../diagnostics/errors.ts";
import { IterationLog } from "../diagnostics/iterations.ts";
import { Warnings } from "../diagnostics/warnings.ts";
import { duration, roughDuration } from "../diagnostics/wording.ts";
import { buildNetwork } from "../discretization/network.ts";
import { type Model, transmissibilitiesAt, type TransmissibilityChange } from "../model/model.ts";
import type { StepRecord } from "../stepping/accounts.ts";
import { isFaster, requireAgreement, type TimedStep, TrialSchedule } from "./gpu-trial.ts";
import { layoutOf, restore, type SavedRun, withEarlierWork } from "./saved-run.ts";
import { type Fields, fieldsOf, type Snapshot, type Statistics } from "./snapshot.ts";
import { withTracerFields } from "./tracer-fields.ts";
import { type Pause, pauseFor } from "../diagnostics/pause.ts";
import { noWork, type Work } from "../solve/work.ts";
import type { State } from "../stepping/state.ts";
import { Stepper } from "../stepping/stepper.ts";
import { sharedNetwork } from "../compute/shared-network.ts";

export interface Observers {
  /** Aborting ends the run, in the middle of a coarse step if need be, by throwing the signal's reason. */
  readonly signal?: AbortSignal;
  /** Called after each coarse step. */
  readonly onStep?: (record: StepRecord) => void;
  /** Called once for each warning, those about the input included. */
  readonly onWarning?: (message: string) => void;
  /** Called with the outcome, in words, when `auto` has timed a GPU against the CPU. */
  readonly onChoice?: (message: string) => void;
}

/** Opens a backend as the user chose it, or on the CPU. */
export type Reopen = (choice: "same" | "cpu") => Promise<Backend>;

export interface RunOptions extends Observers {
  /** Where to continue from. Left out, the run starts at time zero. */
  readonly from?: SavedRun;
  /** Opens the backend that replaces a GPU that is lost or full. Left out, that ends the run. */
  readonly reopen?: Reopen;
}

/** Derived: a state takes about as many bytes on the bus as this many steps that leave it on the device. */
const STEPS_PER_FETCH = 20;

/** All that lives on one backend. */
interface Engine {
  readonly backend: Backend;
  readonly network: Network;
  readonly log: IterationLog;
  readonly work: Work;
  readonly stepper: Stepper;
}

/** One run of a model on a backend. It frees the backends that it opened itself, and no other. */
export class Simulation {
  private readonly warnings: Warnings;
  private readonly pause: Pause;
  private engine: Engine;
  /** What the engine started from, unless that was time zero. */
  private earlier: SavedRun | undefined;
  private state: State | undefined;
  /** The latest state that the host had whole, from which the run goes on if its device is lost. */
  private secured: State | undefined;
  private readonly layouts = new WeakMap<Network, string>();
  /** Those of the network. */
  private transmissibilities: TransmissibilityChange | undefined;
  private losses = 0;
  /** Present until a GPU has been tried, if one is to be. */
  private trial: TrialSchedule | undefined;

  constructor(
    readonly model: Model,
    private readonly backend: Backend,
    private readonly options: RunOptions = {},
  ) {
    this.pause = pauseFor(options.signal);
    this.earlier = options.from;
    this.warnings = new Warnings(options.onWarning, options.from?.warnings);
    for (const message of model.warnings) this.warnings.add(message);
    this.engine = this.engineOn(backend, this.networkAt(options.from?.state.time ?? 0));
    this.trial = backend.openGpu && new TrialSchedule();
  }

  /** Runs to the end, yielding the initial state and then each output. */
  async *snapshots(): AsyncGenerator<Snapshot, void> {
    for await (const snapshot of this.steps()) if (snapshot) yield snapshot;
  }

  /** Runs to the end. It yields at the start and after every coarse step: a snapshot at an output, or else nothing. */
  async *steps(): AsyncGenerator<Snapshot | undefined, void> {
    const { model, options } = this;
    try {
      options.signal?.throwIfAborted();
      let state = await this.despiteLoss(() => this.begin());
      this.reach(state);
      yield options.from ? undefined : this.snapshot(state, []);

      let series: StepRecord[] = [];
      while (state.outputs < model.time.outputs.length) {
        await this.pause();
        options.signal?.throwIfAborted();
        if (transmissibilitiesAt(model, state.time) !== this.transmissibilities) await this.rebuild(state.time);
        const [before, started] = [state, performance.now()];
        const next = await this.despiteLoss(async () =>
          this.engine.stepper.step(this.state ?? (await this.catchUp(before))),
        );
        const seconds = (performance.now() - started) / 1000;
        const isOutput = next.state.outputs > state.outputs;
        this.reach((state = next.state));
        series.push(next.record);
        options.onStep?.(next.record);
        yield isOutput ? this.snapshot(state, series) : undefined;
        if (isOutput) series = [];
        const stepsLeft = (model.time.end - state.time) / (state.time - before.time);
        if (this.trial?.isDueAfter(seconds, stepsLeft)) await this.tryGpu(before, seconds);
      }
    } finally {
      this.releaseReplacement();
    }
  }

  get statistics(): Statistics {
    const { backend, work, log } = this.engine;
    const state = this.state ?? this.earlier?.state;
    const latest = {
      backend: backend.kind,
      adapter: backend.adapter,
      steps: state?.steps ?? 0,
      warnings: this.warnings.messages,
      balanceError: state?.totals.balanceError ?? 0,
      saturationRange: state?.totals.saturationRange ?? ([0, 0] as const),
      work: { ...work, ...backend.work },
      iterations: log.counts,
    };
    return withEarlierWork(latest, this.earlier?.statistics);
  }

  /** Whether a device has the state, and has taken so few steps with it that fetching it would be most of the traffic. */
  get isDearToSave(): boolean {
    const { state, secured } = this;
    return state?.resident !== undefined && state.steps < (secured?.steps ?? 0) + STEPS_PER_FETCH;
  }

  /** The run as it stands after its last coarse step, if it has started and its device has not been lost with it. */
  async save(): Promise<SavedRun | undefined> {
    const { state } = this;
    if (!state?.resident) return state ? this.savedAt(state) : this.earlier;
    try {
      return this.savedAt((this.secured = await this.engine.stepper.fetch(state)));
    } catch (error) {
      if (error instanceof DeviceLostError) return undefined;
      throw error;
    }
  }

  private savedAt(state: State): SavedRun {
    const { model } = this;
    const { network } = this.engine;
    const warnings = this.warnings.entries.filter(([topic]) => !model.warnings.includes(topic));
    const layout = this.layouts.get(network) ?? layoutOf(model, network);
    this.layouts.set(network, layout);
    return { state, layout, cell: network.volumes.cell, statistics: this.statistics, warnings };
  }

  private reach(state: State): void {
    this.state = state;
    if (!state.resident) this.secured = state;
  }

  /** Brings a new engine to where the run stood. It takes again the steps that only a lost device had. */
  private async catchUp({ time, steps }: State): Promise<State> {
    let state = await this.begin();
    while (state.time < time) ({ state } = await this.engine.stepper.step(state, time));
    return { ...state, steps };
  }

  private networkAt(time: number): Network {
    this.transmissibilities = transmissibilitiesAt(this.model, time);
    return buildNetwork({ ...this.model, ...this.transmissibilities });
  }

  /** Goes on with a new network. A new backend frees what the solvers of the old one hold. */
  private async rebuild(time: number): Promise<void> {
    const { reopen } = this.options;
    const { backend } = this.engine;
    const fresh = reopen && (backend.kind === "cpu" ? await reopen("cpu") : await this.anotherGpu(reopen));
    this.adopt(fresh ?? backend, this.networkAt(time));
  }

  private async anotherGpu(reopen: Reopen): Promise<Backend> {
    return (await this.backend.openGpu?.()) ?? reopen("same");
  }

  private engineOn(backend: Backend, network: Network): Engine {
    const { model, warnings, pause } = this;
    const parts = {
      backend,
      network: sharedNetwork(network, backend.algebra.host),
      log: new IterationLog(),
      work: noWork(),
    };
    return { ...parts, stepper: new Stepper({ ...parts, model, warnings, pause }) };
  }

  private begin(): Promise<State> {
    const { stepper } = this.engine;
    return this.earlier ? restore(this.earlier, stepper.storageSetting) : stepper.start();
  }

  /** Has a GPU repeat the CPU's last step, which took `seconds` from `before`, and moves the run there if it wins. */
  private async tryGpu(before: State, seconds: number): Promise<void> {
    const saved = await this.save();
    this.trial = undefined;
    let backend: Backend | undefined;
    try {
      backend = await this.backend.openGpu?.();
      if (!backend || !saved) return;
      const cpu = this.timedStep(this.engine, saved.state, seconds);
      const engine = this.engineOn(backend, this.engine.network);
      const gpu = await this.repeatStep(engine, { ...saved, state: before });
      requireAgreement(gpu, cpu, this.fields(this.engine, before).saturation, backend.roundoff);
      const wins = isFaster(gpu, cpu);
      if (wins) this.moveTo(engine);
      this.options.onChoice?.(
        `A step takes ${roughDuration(gpu.seconds)} on the GPU (${backend.adapter}) and ${roughDuration(seconds)} on the CPU, ` +
          `so the run ${wins ? "moves to the GPU" : "stays on the CPU"}.`,
      );
    } catch (error) {
      if (!(error instanceof RunError)) throw error;
      this.warnings.add(`The GPU${backend ? ` (${backend.adapter})` : ""} was passed over. ${error.message}`);
    } finally {
      if (backend !== this.engine.backend) backend?.dispose();
    }
  }

  /** The step is taken twice, since the first compiles the shaders and sets up the solvers. */
  private async repeatStep(engine: Engine, from: SavedRun): Promise<TimedStep> {
    const start = await restore(from, engine.stepper.storageSetting);
    await engine.stepper.step(start);
    const held = await engine.stepper.onDevice(start);
    const started = performance.now();
    const { state } = await engine.stepper.step(held);
    const seconds = (performance.now() - started) / 1000;
    return this.timedStep(engine, await engine.stepper.fetch(state), seconds);
  }

  private timedStep(engine: Engine, state: State, seconds: number): TimedStep {
    return { seconds, fields: this.fields(engine, state), balanceError: state.totals.balanceError };
  }

  private async despiteLoss<Result>(work: () => Promise<Result>): Promise<Result> {
    for (;;) {
      try {
        return await work();
      } catch (error) {
        const { reopen } = this.options;
        if (!reopen) throw error;
        if (error instanceof DeviceLostError) await this.replaceLost(reopen);
        // A GPU that the user asked for is not given up for its size.
        else if (error instanceof DeviceFullError && this.backend.openGpu) await this.replaceFull(reopen);
        else throw error;
      }
    }
  }

  /** A device is replaced once. What loses it twice will do so again, so the CPU then takes over. */
  private async replaceLost(reopen: Reopen): Promise<void> {
    const another = async (): Promise<void> => this.adopt(await this.anotherGpu(reopen));
    const cpu = async (): Promise<void> => this.adopt(await reopen("cpu"));
    await (++this.losses === 1 ? another().catch(cpu) : cpu());
    this.warnOfMove("The GPU device was lost.");
  }

  private async replaceFull(reopen: Reopen): Promise<void> {
    this.adopt(await reopen("cpu"));
    this.warnOfMove("The GPU has too little memory for this model.");
  }

  private warnOfMove(cause: string): void {
    const where = this.engine.backend.kind === "gpu" ? "a new one" : "the CPU";
    this.warnings.add(`${cause} The run went on from ${duration(this.earlier?.state.time ?? 0)} on ${where}.`);
  }

  private adopt(backend: Backend, network = this.engine.network): void {
    try {
      this.moveTo(this.engineOn(backend, network));
    } finally {
      if (this.engine.backend !== backend) backend.dispose();
    }
  }

  private moveTo(engine: Engine): void {
    if (this.secured) this.earlier = this.savedAt(this.secured);
    this.state = this.secured = undefined;
    this.releaseReplacement();
    this.engine = engine;
  }

  private releaseReplacement(): void {
    if (this.engine.backend !== this.backend) this.engine.backend.dispose();
  }

  private fields({ network, stepper }: Engine, state: State): Fields {
    return fieldsOf(this.model, network, state, stepper.pressure.law);
  }

  private snapshot(state: State, series: readonly StepRecord[]): Snapshot {
    const fields = this.fields(this.engine, state);
    requireFinite("pressure", fields.pressure, 1, state.time);
    requireFinite("velocity", fields.velocity, 3, state.time);
    const traced = withTracerFields(fields, { ...this.engine, model: this.model, warnings: this.warnings }, state);
    return { index: state.outputs, time: state.time, ...traced, series, statistics: this.statistics };
  }
}

function requireFinite(name: string, values: Float64Array, perCell: number, time: number): void {
  for (let i = 0; i < values.length; i++) {
    if (Number.isFinite(values[i])) continue;
    throw new RunError(`The ${name} of cell ${Math.floor(i / perCell) + 1} is not finite at ${duration(time)}.`);
  }
}
