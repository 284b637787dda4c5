// The ways to take the saturation through one coarse step.
import { compiled } from "../compute/host.ts";
import type { Backend } from "../compute/backend.ts";
import { firstRatioOf, type FrozenStorage } from "../compute/fluid-factors.ts";
import type { Network } from "../compute/network.ts";
import type { TransportOutcome, TransportStep } from "../compute/transport.ts";
import type { InterfaceDiffusion } from "../decomposition/diffusion/interface-diffusion.ts";
import { hostAlgebra } from "../backend/cpu/backend.ts";
import { interfaceDiffusion } from "../decomposition/interface-solvers.ts";
import { splitStep } from "../decomposition/split.ts";
import { RobinTransport } from "../decomposition/time-grids/robin-transport.ts";
import type { IterationLog } from "../diagnostics/iterations.ts";
import type { Pause } from "../diagnostics/pause.ts";
import type { Warnings } from "../diagnostics/warnings.ts";
import { storingStep, transportStep } from "../equations/port-exchange.ts";
import type { PortFlow, PressureField } from "../equations/pressure-field.ts";
import { Residual } from "../equations/residual.ts";
import type { StorageStep } from "../equations/storage.ts";
import type { Model } from "../model/model.ts";
import { hasCapillarity } from "../physics/rock-table.ts";
import { saturationOf } from "../physics/share.ts";
import { ROUNDOFF } from "../solve/bounds.ts";
import { CoupledSolver } from "../solve/coupled.ts";
import { type ExplicitOutcome, ExplicitTransport, type SubstepRange } from "../solve/explicit.ts";
import { ImplicitTransport } from "../solve/implicit.ts";
import type { PressureStage } from "../solve/pressure.ts";
import type { Work } from "../solve/work.ts";
import { ConvergenceError } from "../diagnostics/errors.ts";
import { newlyOiled } from "./errors.ts";
import type { State } from "./state.ts";
import type { Opening } from "./storage.ts";
import type { int } from "../physics/integers.ts";

/** All but `coupled` are sequential: they freeze the total flux over the step. */
export type Method = "explicit" | "implicit" | "split" | "coupled";

/** What the solvers of one run share. */
export interface RunSetting {
  readonly model: Model;
  readonly network: Network;
  readonly backend: Backend;
  readonly warnings: Warnings;
  readonly log: IterationLog;
  readonly work: Work;
  readonly pause: Pause;
}

export interface MethodOutcome extends TransportOutcome {
  /** The total flux that carried the saturation. */
  readonly flow: PortFlow;
  /** What the volumes stored of it. */
  readonly storage?: FrozenStorage;
  /** The field that a coupled step found with it. */
  readonly field?: PressureField;
  /** The longest step that the split scheme can take accurately. */
  readonly stepLimit?: number;
  /** Per volume, the rate that explicit substeps were chosen for, in 1/s. */
  readonly rate?: Float64Array;
}

/** The methods among which a model's scheme may choose. */
export function methodsOf({ solver }: Model, { tables }: Network): Method[] {
  const coupled: Method[] = solver.formulation === "phase" && solver.withoutAdvection.length === 0 ? ["coupled"] : [];
  if (solver.scheme === "auto" && solver.order === 2) return ["explicit", ...coupled];
  if (solver.scheme === "auto") return ["explicit", "implicit", ...coupled];
  if (solver.scheme === "implicit") return ["implicit", ...coupled];
  return [solver.scheme === "split" && !tables.some(hasCapillarity) ? "explicit" : solver.scheme];
}

export class Methods {
  readonly residual: Residual;
  readonly explicit: ExplicitTransport;
  private implicit: ImplicitTransport | undefined;
  private coupled: CoupledSolver | undefined;
  private readonly diffusion: InterfaceDiffusion | undefined;

  constructor(
    private readonly setting: RunSetting,
    private readonly pressure: PressureStage,
  ) {
    const { model, network, backend, log, work } = setting;
    const robin = model.solver.timeCoupling === "robin" ? new RobinTransport(model, network, log, work) : undefined;
    this.residual = new Residual(pressure.law);
    this.explicit = new ExplicitTransport({
      ...setting,
      residual: this.residual,
      backend: robin ? { roundoff: ROUNDOFF, transport: () => robin } : backend,
      // Robin conditions join whole rocks, so each has one count: the least that is stable, unless more are given.
      substeps: model.rocks.map((rock) => rock.substeps ?? (robin && 1)),
      isLocal: model.time.step === undefined && !robin && model.rocks.every(({ substeps }) => substeps === undefined),
    });
    this.diffusion = interfaceDiffusion(setting);
  }

  async advance(
    method: Method,
    state: State,
    opening: Opening,
    duration: number,
    range: SubstepRange,
  ): Promise<MethodOutcome> {
    if (method === "coupled") return this.fullyImplicit(state, opening, duration);
    const { model, network, warnings } = this.setting;
    const { flow } = opening;
    this.pressure.terminals.mix(flow, state.saturation, state.time);
    const [step, start] = this.frozen(state, flow, duration, opening.storage);
    const { storage } = step;
    if (method === "explicit") return { ...(await this.forwardEuler(step, start, range)), flow, storage };
    if (method === "implicit") return { ...(await this.backwardEuler(step, start)), flow, storage };
    const advect = (part: TransportStep, from: Float64Array): Promise<ExplicitOutcome> =>
      this.forwardEuler(part, from, range);
    const diffuse = (part: TransportStep, from: Float64Array): Promise<TransportOutcome> =>
      this.diffusion?.advance(part, from) ?? this.backwardEuler(part, from);
    return { ...(await splitStep({ model, network, warnings, advect, diffuse }, step, start)), flow };
  }

  reset(): void {
    for (const solver of [this.explicit, this.implicit, this.diffusion]) solver?.reset();
  }

  /** A step under a frozen flux, and the saturation that it starts from. */
  private frozen(
    { saturation }: State,
    flow: PortFlow,
    duration: number,
    storage?: StorageStep,
  ): [TransportStep, Float64Array] {
    const { network } = this.setting;
    const { fluids, cells } = this.pressure.law;
    if (!storage || !fluids) return [transportStep(network, flow, duration), saturation];
    const step = storingStep(network, flow, duration, fluids, storage, cells.host);
    const start = saturation.slice();
    cells.host.inParallel(writeFirstSaturations, network.volumes.count, start, step.storage);
    return [step, start];
  }

  /** Under the flux that it found, balanced exactly, the last iterations conserve volume to rounding. */
  private async fullyImplicit(
    state: State,
    { field: from, storage }: Opening,
    duration: number,
  ): Promise<MethodOutcome> {
    const { network, backend, work, pause } = this.setting;
    const coupled = (this.coupled ??= new CoupledSolver(
      network,
      this.residual,
      this.pressure,
      { host: hostAlgebra(backend), device: backend.kind === "gpu" ? backend.algebra : undefined },
      work,
      pause,
    ));
    work.coupledSteps++;
    const { saturation, field } = await this.logged("coupledNewton", () =>
      coupled.solve(state.saturation, from, state.time, duration, storage),
    );
    const [step, start] = this.frozen(state, field, duration, storage);
    const outcome = await this.backwardEuler(step, start, saturation.slice());
    const forced = newlyOiled(network, saturation, outcome.saturation);
    if (forced < 0) return { ...outcome, flow: field, field, storage: step.storage };
    throw new ConvergenceError(
      `what Newton's method left over forced oil into cell ${network.volumes.cell[forced] + 1}`,
    );
  }

  private async forwardEuler(step: TransportStep, start: Float64Array, range: SubstepRange): Promise<ExplicitOutcome> {
    const outcome = await this.explicit.advance(step, start, range);
    this.setting.model.rocks.forEach(({ name, substeps }, rock) => {
      const taken = outcome.rockSubsteps[rock];
      if (substeps === undefined || taken === substeps) return;
      const message = `time.substeps gives rock "${name}" ${substeps}, which would be unstable.`;
      this.setting.warnings.add(
        `${message} It was raised to ${taken}, and follows the flow from there.`,
        `substeps ${rock}`,
      );
    });
    return outcome;
  }

  private backwardEuler(step: TransportStep, start: Float64Array, guess?: Float64Array): Promise<TransportOutcome> {
    const { network, backend, work, pause } = this.setting;
    const implicit = (this.implicit ??= new ImplicitTransport(network, this.residual, backend.algebra, work, pause));
    return this.logged(step.terms.advection ? "transportNewton" : "diffusionNewton", () =>
      implicit.advance(step, start, guess),
    );
  }

  private async logged<Result>(stage: string, solve: () => Promise<Result>): Promise<Result> {
    const { work, log } = this.setting;
    const before = work.newtonIterations;
    return solve().finally(() => log.record(stage, work.newtonIterations - before));
  }
}

function writeFirstSaturations(first: int, end: int, saturation: Float64Array, storage: FrozenStorage): void {
  for (let i = first; i < end; i++) saturation[i] = saturationOf(storage.share[i], firstRatioOf(storage, i));
}

compiled({ writeFirstSaturations });
