// The schemes differ only in which terms of the flux they take explicitly, and which implicitly.
import type { Backend } from "../compute/backend.ts";
import type { Network } from "../compute/network.ts";
import type { TransportOutcome, TransportStep } from "../compute/transport.ts";
import { ConvergenceError } from "../diagnostics/errors.ts";
import type { IterationLog } from "../diagnostics/iterations.ts";
import type { Warnings } from "../diagnostics/warnings.ts";
import { duration, figure } from "../diagnostics/wording.ts";
import { sumOfMagnitudes } from "../linalg/sparse.ts";
import type { Model } from "../model/model.ts";
import { hasCapillarity } from "../physics/rock-table.ts";
import { overshoot } from "../saturation/bounds.ts";
import type { InterfaceDiffusion } from "../saturation/decomposed/interface-diffusion.ts";
import { RobinTransport } from "../saturation/decomposed/robin-transport.ts";
import { type ExplicitOutcome, type ExplicitPlan, ExplicitTransport } from "../saturation/explicit.ts";
import { ImplicitTransport } from "../saturation/implicit.ts";
import { interfaceDiffusion } from "./interface-solvers.ts";

export interface SchemeOutcome extends TransportOutcome {
  /** Whether any term was taken by backward Euler. */
  readonly implicit: boolean;
  /** The longest coarse step that the scheme itself can take accurately. */
  readonly stepLimit: number;
}

/** `auto` goes implicit above this mean count of substeps, if capillarity causes most of them or little changes. */
const STIFF_SUBSTEPS = 150;
const STIFF_RATIO = 4;

/** Above this mean count it goes implicit whatever the cause: the run is then near a steady state. */
const MOST_SUBSTEPS = 2000;

/** Splitting stays accurate up to this mean advective Courant number of the coarse step. */
const SPLIT_COURANT = 1.5;
const SPLIT_FRACTURE_COURANT = 10;

const HOST_ROUNDOFF = 1e-9;
const NOTABLE_OVERSHOOT = 1e-6;

export class Schemes {
  readonly explicit: ExplicitTransport;
  private implicitSolver: ImplicitTransport | undefined;
  private readonly robin: RobinTransport | undefined;
  private readonly interfaceDiffusion: InterfaceDiffusion | undefined;
  private readonly capillary: boolean;

  constructor(
    private readonly model: Model,
    private readonly network: Network,
    private readonly backend: Backend,
    private readonly warnings: Warnings,
    private readonly log: IterationLog,
  ) {
    const robin = model.solver.timeCoupling === "robin" ? new RobinTransport(model, network, log) : undefined;
    // Robin conditions join whole rocks, so each has one count: the least that is stable, unless more are given.
    const substeps = model.rocks.map((rock) => rock.substeps ?? (robin && 1));
    this.explicit = new ExplicitTransport(
      network,
      robin ? { roundoff: HOST_ROUNDOFF, transport: () => robin } : backend,
      substeps,
    );
    this.robin = robin;
    this.interfaceDiffusion = interfaceDiffusion({ model, network, backend, log });
    this.capillary = network.tables.some(hasCapillarity);
  }

  /** Explicit updates of a volume, and one for each volume in each Newton iteration. */
  get cellUpdates(): number {
    const decomposed = (this.robin?.repeatedUpdates ?? 0) + (this.interfaceDiffusion?.updates ?? 0);
    return this.explicit.updates + decomposed + (this.implicitSolver?.iterations ?? 0) * this.network.volumes.count;
  }

  /** `smooth` says that the saturation changes steadily enough for backward Euler to be accurate over this step. */
  async advance(step: TransportStep, saturation: Float64Array, smooth = false): Promise<SchemeOutcome> {
    const { scheme } = this.model.solver;
    if (scheme === "implicit") return this.backwardEuler(step, saturation);
    if (scheme === "split" && this.capillary) return this.split(step, saturation);
    const plan = this.explicit.plan(step, saturation);
    if (scheme === "auto" && this.isStiff(plan, step, smooth)) return this.backwardEuler(step, saturation);
    try {
      return { ...(await this.forwardEuler(step, saturation, plan)), implicit: false, stepLimit: Infinity };
    } catch (error) {
      if (scheme === "auto" && error instanceof ConvergenceError) return this.backwardEuler(step, saturation);
      throw error;
    }
  }

  forget(): void {
    this.explicit.forget();
    this.implicitSolver?.forget();
    this.interfaceDiffusion?.forget();
  }

  dispose(): void {
    this.explicit.dispose();
    this.implicitSolver?.dispose();
    this.interfaceDiffusion?.dispose();
  }

  private isStiff({ updates, meanAdvectiveRate }: ExplicitPlan, step: TransportStep, smooth: boolean): boolean {
    const substeps = updates / this.network.volumes.count;
    const advective = meanAdvectiveRate * step.duration;
    return substeps > MOST_SUBSTEPS || (substeps > STIFF_SUBSTEPS && (smooth || substeps > STIFF_RATIO * advective));
  }

  private async forwardEuler(step: TransportStep, start: Float64Array, plan: ExplicitPlan): Promise<ExplicitOutcome> {
    const outcome = await this.explicit.advance(step, start, plan);
    this.model.rocks.forEach(({ name, substeps }, rock) => {
      const taken = outcome.plan.rockSubsteps[rock];
      if (substeps === undefined || taken === substeps) return;
      const message = `time.substeps gives rock "${name}" ${substeps}, which would be unstable.`;
      this.warnings.add(`${message} It was raised to ${taken}, and follows the flow from there.`, `substeps ${rock}`);
    });
    return outcome;
  }

  private async backwardEuler(step: TransportStep, saturation: Float64Array): Promise<SchemeOutcome> {
    this.implicitSolver ??= new ImplicitTransport(this.network, this.backend.algebra);
    const before = this.implicitSolver.iterations;
    const outcome = await this.implicitSolver.advance(step, saturation);
    this.log.record(
      step.terms.advection ? "transportNewton" : "diffusionNewton",
      this.implicitSolver.iterations - before,
    );
    return { ...outcome, implicit: true, stepLimit: Infinity };
  }

  private reportOvershoot(start: Float64Array, end: Float64Array): void {
    const { network } = this;
    const worst = network.volumes.poreVolume.reduce(
      (most, _, i) => Math.max(most, overshoot(network, i, start[i], end[i])),
      0,
    );
    if (worst <= NOTABLE_OVERSHOOT) return;
    this.warnings.add(
      `RT0 diffusion took the saturation out of its range, at first by ${figure(worst, 2)}. The summary's ` +
        "saturationRange has the extremes of the run. solver.diffusionFlux: bounded stays in range.",
      "overshoot",
    );
  }

  /** The paper's Scheme 1: advection in substeps, then one implicit step of capillary diffusion. */
  private async split(step: TransportStep, saturation: Float64Array): Promise<SchemeOutcome> {
    const advection = { ...step, terms: { advection: true, diffusion: false } };
    const advected = await this.forwardEuler(advection, saturation, this.explicit.plan(advection, saturation));
    const none = new Float64Array(step.inflow.length);
    const diffusion = {
      duration: step.duration,
      terms: { advection: false, diffusion: true },
      flux: new Float64Array(step.flux.length),
      inflow: none,
      wettingInflow: none,
    };
    const diffused = await (this.interfaceDiffusion?.advance(diffusion, advected.saturation) ??
      this.backwardEuler(diffusion, advected.saturation));
    if (this.model.solver.diffusionFlux === "rt0") this.reportOvershoot(advected.saturation, diffused.saturation);
    // The volumes of fractures come last. They hold too little to set the step of the whole model.
    const { cellCount } = this.model.mesh;
    const stepLimit = (SPLIT_COURANT * cellCount) / sumOfMagnitudes(advected.plan.rate.subarray(0, cellCount));
    const inFractures = advected.plan.rate.subarray(cellCount);
    if (step.duration * sumOfMagnitudes(inFractures) > SPLIT_FRACTURE_COURANT * inFractures.length) {
      this.warnings.add(
        "Fluid passes through the fractures many times within a step, and the split scheme lets the rock imbibe from " +
          "them only once. Use another scheme for an accurate exchange.",
        "split fractures",
      );
    }
    if (this.model.time.step !== undefined && step.duration > stepLimit) {
      this.warnings.add(
        `time.step is ${figure(step.duration / stepLimit, 2)} times too long for the split scheme to be accurate. ` +
          `Use ${duration(stepLimit)} or less, or another scheme.`,
        "split step",
      );
    }
    return {
      saturation: diffused.saturation,
      meanFraction: advected.meanFraction,
      ghostGain: advected.ghostGain.map((gain, ghost) => gain + diffused.ghostGain[ghost]),
      implicit: true,
      stepLimit,
    };
  }
}
