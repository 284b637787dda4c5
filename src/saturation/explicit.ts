import type { Backend } from "../compute/backend.ts";
import { addScaled } from "../compute/lanes.ts";
import type { Network } from "../compute/network.ts";
import type { TransportKernel, TransportOutcome, TransportStep } from "../compute/transport.ts";
import { ConvergenceError } from "../diagnostics/errors.ts";
import { sumOfMagnitudes } from "../linalg/sparse.ts";
import { hasCapillarity } from "../physics/rock-table.ts";
import { overshoot } from "./bounds.ts";
import { StabilityRates } from "./rates.ts";
import { type Substepping, timeClasses } from "./time-classes.ts";
import { UpwindRates } from "./upwind-rates.ts";
import { WallRates } from "./wall-rates.ts";

export interface ExplicitPlan extends Substepping {
  /** Per volume, in 1/s. */
  readonly rate: Float64Array;
  /** The mean over the volumes of the advective part of the rate. */
  readonly meanAdvectiveRate: number;
}

export interface ExplicitOutcome extends TransportOutcome {
  readonly plan: ExplicitPlan;
}

const MOST_REDOS = 5;

/** Under the upwind flux, a grid of fewer cells than this takes shorter substeps, as long as they stay cheap. */
const COARSE_GRID = 2400;
const MOST_REFINEMENT = 8;
const CHEAP_SUBSTEPS = 64;

/**
 * The bound on the diffusive rate is reached only in a narrow range of saturation, and does not hold for the upwind flux
 * anyway. So the present rate counts, with room to grow; the step is redone if that was too little.
 */
function raiseToUpwindRates(rate: Float64Array, diffusive: Float64Array, present: Float64Array): void {
  for (let i = 0; i < rate.length; i++) {
    rate[i] = Math.max(present[i], rate[i] + 0.2 * diffusive[i], Math.min(rate[i] + diffusive[i], 1.5 * present[i]));
  }
}

/** Forward Euler with a time class per volume: the paper's Scheme 2, and the advection of its Scheme 1. */
export class ExplicitTransport {
  updates = 0;
  readonly rates: StabilityRates;
  private readonly walls: WallRates | undefined;
  private kernel: TransportKernel | undefined;
  /** Only the upwind flux with capillarity has no bound on its rates that is known beforehand. */
  private readonly upwind: UpwindRates | undefined;
  private present = new WeakMap<Float64Array, Float64Array>();

  constructor(
    private readonly network: Network,
    private readonly backend: Pick<Backend, "transport" | "roundoff">,
    private readonly givenSubsteps: readonly (number | undefined)[],
  ) {
    this.rates = new StabilityRates(network);
    if (network.fluxKind === "godunov") this.walls = new WallRates(network);
    if (network.fluxKind === "upwind" && network.tables.some(hasCapillarity)) this.upwind = new UpwindRates(network);
  }

  plan(step: TransportStep, saturation: Float64Array): ExplicitPlan {
    const rate = this.rates.throughflow(step);
    const { buoyancy, diffusion } = this.rates.standing();
    const present = this.presentRates(step, saturation);
    addScaled(0, rate.length, rate, 1, buoyancy);
    const advective = sumOfMagnitudes(rate);
    if (present) raiseToUpwindRates(rate, diffusion, present);
    else if (step.terms.diffusion) addScaled(0, rate.length, rate, 1, diffusion);
    if (step.terms.diffusion) this.walls?.addTo(rate, step);
    const refinement = this.refinement(rate, step);
    if (refinement > 1) for (let i = 0; i < rate.length; i++) rate[i] *= refinement;
    return this.classify(rate, step, advective / rate.length);
  }

  /** Takes the step. Where a volume turns out to have needed shorter substeps, it gets them and the step is redone. */
  async advance(step: TransportStep, saturation: Float64Array, plan: ExplicitPlan): Promise<ExplicitOutcome> {
    this.kernel ??= this.backend.transport(this.network);
    for (let redos = 0; redos <= MOST_REDOS; redos++) {
      const outcome = await this.kernel.advance(step, plan.classes, saturation);
      this.updates += plan.updates;
      const { substeps, classOf } = plan.classes;
      const taken = Float64Array.from(substeps, (count) => count / step.duration);
      const after = this.presentRates(step, outcome.saturation);
      const rate = this.raisedRates(plan.rate, classOf, taken, saturation, outcome.saturation, after);
      if (!rate) return { ...outcome, plan };
      plan = this.classify(rate, step, plan.meanAdvectiveRate);
    }
    throw new ConvergenceError("explicit transport stayed unstable with shorter substeps");
  }

  forget(): void {
    this.present = new WeakMap();
  }

  dispose(): void {
    this.kernel?.dispose();
  }

  /** On a coarse grid, forward Euler at its stability limit is a per cent away from what other simulators converge to. */
  private refinement(rate: Float64Array, { duration }: TransportStep): number {
    if (this.network.fluxKind !== "upwind" || rate.length >= COARSE_GRID) return 1;
    if (this.givenSubsteps.some((count) => count !== undefined)) return 1;
    const meanSubsteps = (sumOfMagnitudes(rate) * duration) / rate.length;
    return Math.min(MOST_REFINEMENT, COARSE_GRID / rate.length, CHEAP_SUBSTEPS / meanSubsteps);
  }

  /** Capillarity rules these rates, so those from the end of one step serve for the start of the next. */
  private presentRates(step: TransportStep, saturation: Float64Array): Float64Array | undefined {
    if (this.upwind && !this.present.has(saturation)) {
      this.present.set(saturation, this.upwind.at(step, saturation));
    }
    return this.present.get(saturation);
  }

  private classify(rate: Float64Array, { duration }: TransportStep, meanAdvectiveRate: number): ExplicitPlan {
    return { ...timeClasses(rate, duration, this.network.volumes.rock, this.givenSubsteps), rate, meanAdvectiveRate };
  }

  /** The rates to redo a step with, or nothing if it was stable. `after` has the present rates at its end. */
  private raisedRates(
    rate: Float64Array,
    classOf: Uint16Array,
    takenByClass: Float64Array,
    start: Float64Array,
    end: Float64Array,
    after: Float64Array | undefined,
  ): Float64Array | undefined {
    const { network } = this;
    const { roundoff } = this.backend;
    let raised: Float64Array | undefined;
    for (let i = 0; i < rate.length; i++) {
      const taken = takenByClass[classOf[i]];
      if (!(overshoot(network, i, start[i], end[i]) > roundoff) && !(after && after[i] > 2 * taken)) continue;
      raised ??= rate.slice();
      raised[i] = Math.min(16 * taken, Math.max(2 * taken, after?.[i] ?? 0));
    }
    return raised;
  }
}
