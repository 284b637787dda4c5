import type { Backend } from "../compute/backend.ts";
import { type Network, NONE } from "../compute/network.ts";
import type { TransportKernel, TransportOutcome, TransportStep } from "../compute/transport.ts";
import { ConvergenceError } from "../diagnostics/errors.ts";
import type { Pause } from "../diagnostics/pause.ts";
import { figure } from "../diagnostics/wording.ts";
import type { Residual } from "../equations/residual.ts";
import { FRACTION, NONWETTING, WETTING } from "../flux/sides.ts";
import { capacityOf, type Foreseen, SubstepRates } from "./substep-rates.ts";
import { type CappedRates, cappedRates, chargedRates } from "./class-cap.ts";
import { type Substepping, timeClasses } from "./time-classes.ts";
import type { Work } from "./work.ts";

export interface ExplicitOutcome extends TransportOutcome, Pick<Substepping, "rockSubsteps"> {
  /** Per volume, the rate of explicit updates that its substeps cost, in 1/s. */
  readonly rate: Float64Array;
}

/** Empirical: past this many tries with shorter substeps, another method or a shorter step is cheaper. */
export const MOST_REDOS = 5;

/** Per volume, the fewest substeps where its rock was given none, and the most that are affordable on average. */
export interface SubstepRange {
  readonly fewest?: number;
  readonly affordable?: number;
}

export interface ExplicitSetting {
  readonly network: Network;
  readonly residual: Residual;
  readonly backend: Pick<Backend, "transport" | "roundoff">;
  /** Per rock, the substeps that the user gave it. */
  readonly substeps: readonly (number | undefined)[];
  /** Whether substeps follow the saturations that a volume is expected to meet, and not all that it could. */
  readonly isLocal?: boolean;
  readonly work: Work;
  readonly pause: Pause;
}

export function tooManySubsteps(substeps: number, cell: number): ConvergenceError {
  return new ConvergenceError(`explicit transport would need ${figure(substeps, 3)} substeps in cell ${cell + 1}`);
}

export function stayedUnstable(cell: number): ConvergenceError {
  return new ConvergenceError(`explicit transport stayed unstable with shorter substeps in cell ${cell + 1}`);
}

export function didNotSettle(cell: number): ConvergenceError {
  return new ConvergenceError(`the implicit substeps of cell ${cell + 1} did not converge`);
}

/** Forward Euler with a time class per volume: the paper's Scheme 2, and the advection of its Scheme 1. */
export class ExplicitTransport {
  readonly substepRates: SubstepRates;
  private kernel: TransportKernel | undefined;

  constructor(private readonly setting: ExplicitSetting) {
    this.substepRates = new SubstepRates(setting.network, setting.residual, setting.isLocal);
  }

  /** Per volume, the rate of explicit updates that a step of some duration would cost, in 1/s. */
  rates(step: TransportStep, saturation: Float64Array, duration = step.duration): Float64Array {
    return chargedRates(this.capped(this.substepRates.foresee(step, saturation), duration));
  }

  /** Takes the step. Where a volume turns out to have needed shorter substeps, it gets them and the step is redone. */
  async advance(
    step: TransportStep,
    start: Float64Array,
    { fewest = 1, affordable = Infinity }: SubstepRange = {},
  ): Promise<ExplicitOutcome> {
    const { network, backend, substeps: given, work, pause } = this.setting;
    const { curves } = this.setting.residual.law.cells;
    const kernel = (this.kernel ??= backend.transport(network));
    const foreseen = this.substepRates.foresee(step, start);
    const drift = network.stencils && this.drift(step, start);
    for (let redos = 0; ; redos++) {
      const capped = kernel.takesStiff ? this.capped(foreseen, step.duration) : { rate: foreseen.rate };
      const { rate, stiff } = capped;
      const { classes, updates, rockSubsteps } = timeClasses(rate, step.duration, network.volumes.rock, given, fewest);
      if (updates > affordable * rate.length) {
        throw tooManySubsteps(classes.substeps[0], network.volumes.cell[classes.classOf.indexOf(0)]);
      }
      const outcome = await kernel.advance({ ...step, curves, drift }, { ...classes, stiff }, start, pause);
      const { evaluations = 0, unsettled = NONE } = outcome.stiff ?? {};
      work.cellUpdates += updates + evaluations;
      if (unsettled !== NONE) throw didNotSettle(network.volumes.cell[unsettled]);
      const taken = { classes, start, end: outcome.saturation, roundoff: backend.roundoff };
      if (!this.substepRates.raise(foreseen, step, taken))
        return { ...outcome, rate: chargedRates(capped), rockSubsteps };
      if (redos < MOST_REDOS) continue;
      const unstable = rate.findIndex((own, i) => own * step.duration > 1.5 * classes.substeps[classes.classOf[i]]);
      throw stayedUnstable(network.volumes.cell[unstable]);
    }
  }

  reset(): void {
    this.kernel?.reset?.();
  }

  dispose(): void {
    this.kernel?.dispose();
  }

  /** Counts that the user gave stand, and so does second order, whose faces reach past a stiff volume's neighbours. */
  private capped(foreseen: Foreseen, duration: number): CappedRates {
    const { network, substeps } = this.setting;
    if (network.stencils || substeps.some((count) => count !== undefined)) return { rate: foreseen.rate };
    return cappedRates(foreseen, network.volumes.poreVolume, duration);
  }

  /** How fast f and λ change at the start, from the first-order balance. */
  private drift(step: TransportStep, start: Float64Array): Float64Array {
    const { residual, network } = this.setting;
    const { cells } = residual.law;
    residual.law.moveTo(start);
    residual.atTotalFlux(step);
    const drift = new Float64Array(2 * network.volumes.count);
    for (let i = 0; i < network.volumes.count; i++) {
      const speed = residual.wetting[i] / capacityOf(network, step, i, start[i]);
      drift[2 * i] = speed * cells.slopeOf(i, FRACTION);
      drift[2 * i + 1] = speed * (cells.slopeOf(i, WETTING) + cells.slopeOf(i, NONWETTING));
    }
    return drift;
  }
}
