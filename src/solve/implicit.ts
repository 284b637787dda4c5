import type { Algebra } from "../compute/algebra.ts";
import { highOf, lowOf, type Network } from "../compute/network.ts";
import type { TransportOutcome, TransportStep } from "../compute/transport.ts";
import type { Pause } from "../diagnostics/pause.ts";
import type { Jacobian, Residual } from "../equations/residual.ts";
import { FrozenFluxStorage, RigidStorage } from "../equations/storage.ts";
import { FRACTION, KIRCHHOFF, SIDE_STRIDE } from "../flux/sides.ts";
import { LinearSolver } from "../linalg/linear-solver.ts";
import { linkedMatrix, residualOf, sumOfMagnitudes } from "../linalg/sparse.ts";
import { steepest } from "../physics/rock-table.ts";
import { overshoot, ROUNDOFF, withinBounds } from "./bounds.ts";
import { LARGEST_UPDATE, newton, PLAIN_ITERATIONS } from "./newton.ts";
import type { Work } from "./work.ts";

/** Takes one backward Euler step. Throws a `ConvergenceError` if it cannot. */
export interface ImplicitSolver {
  advance(step: TransportStep, saturation: Float64Array): Promise<TransportOutcome>;
  /** Drops the multigrid hierarchies. */
  reset(): void;
  dispose(): void;
}

/** Derived: the largest error in saturation that is left, a small part of what a step may make. */
const TOLERANCE = 1e-4;

/** Empirical: each linear solve reduces the residual this much. */
const LINEAR_REDUCTION = 1e-2;

/**
 * The floor on α′ in the Jacobian at an iteration, as a share of its largest value. Without it, Newton's method moves
 * a front into dry rock by only one cell per iteration. Empirical.
 */
export function kirchhoffFloor(iteration: number): number {
  return 0.3 * 10 ** -iteration;
}

/** Backward Euler over all volumes at once, under a frozen total flux. */
export class ImplicitTransport implements ImplicitSolver {
  private readonly jacobian: Jacobian;
  private readonly linear: LinearSolver;
  private readonly steepestKirchhoff: readonly number[];

  constructor(
    private readonly network: Network,
    private readonly residual: Residual,
    algebra: Algebra,
    private readonly work: Work,
    private readonly pause: Pause,
  ) {
    const { volumes, connections, tables } = network;
    const links = { count: connections.interiorCount, a: connections.a, b: connections.b };
    const { matrix, entries } = linkedMatrix(volumes.count, links, algebra.host);
    this.jacobian = { entries, wettingBySaturation: matrix };
    this.linear = new LinearSolver(algebra, matrix, "gcr");
    this.steepestKirchhoff = tables.map((table) => steepest(table, table.kirchhoff));
  }

  /**
   * Starts from `guess`, which it overwrites, or else from the step's start. It ends on the fluxes of the last
   * linearisation and stores what the linear solve left over, so volume is conserved however far Newton's method got.
   */
  async advance(step: TransportStep, start: Float64Array, guess?: Float64Array): Promise<TransportOutcome> {
    const { network, residual, jacobian, linear, work } = this;
    const { count, poreVolume } = network.volumes;
    const rates = residual.wetting.subarray(0, count);
    const saturation = guess ?? start.slice();
    const [change, part, leftover, end] = [0, 1, 2, 3].map(() => new Float64Array(count));
    const term = step.storage
      ? new FrozenFluxStorage(step.storage, step.duration)
      : new RigidStorage(poreVolume, start, step.duration);
    // The shifts of a skewed mesh converge only linearly. The split scheme follows them, as its interface solvers do.
    const followsShifts = network.skew !== undefined && !step.terms.advection;
    const tolerance = followsShifts ? TOLERANCE / 10 : TOLERANCE;
    const linearize = (iteration: number, moved: number): number => {
      residual.law.moveTo(saturation, !followsShifts && (guess !== undefined || iteration > 1));
      if (iteration > 0 && moved > LARGEST_UPDATE && step.terms.diffusion)
        this.raiseKirchhoffSlopes(kirchhoffFloor(iteration / 2));
      residual.atTotalFlux(step, jacobian);
      residual.addStorage(term, saturation);
      return sumOfMagnitudes(rates);
    };
    const evaluateVolume = (i: number): void => {
      residual.law.cells.set(i, saturation[i]);
      residual.ofVolume(i, term, saturation[i], step);
    };
    const update = async (_: number, iteration: number): Promise<Float64Array | undefined> => {
      work.newtonIterations++;
      work.cellUpdates += count;
      linear.refresh();
      change.fill(0);
      leftover.set(rates);
      // Only the last update needs to be exact, so the solve goes on while it looks like the last.
      for (let pass = 0; pass < PLAIN_ITERATIONS; pass++) {
        const { iterations } = await linear.solve(part, leftover, LINEAR_REDUCTION * sumOfMagnitudes(leftover));
        work.newtonKrylovIterations += iterations;
        residualOf(leftover, jacobian.wettingBySaturation, part, leftover);
        let largest = 0;
        for (let i = 0; i < count; i++) {
          largest = Math.max(largest, Math.abs((change[i] += part[i])));
          end[i] = term.after(i, saturation[i], change[i], leftover[i]);
        }
        if (!(largest <= tolerance)) break;
        if (this.isSettled(step, start, saturation, change, end, iteration)) return undefined;
      }
      return change;
    };
    const bounded = (i: number, own: number): number => withinBounds(network, i, start[i], own, step.storage);
    const system = {
      unknowns: "the saturation",
      residual,
      jacobian,
      linearize,
      isSolved: () => false,
      update,
      evaluateVolume,
      bounded,
    };
    await newton(system, saturation, this.pause);
    saturation.set(end);
    return { saturation, ...this.linearizedPorts(step, change) };
  }

  reset(): void {
    this.linear.reset();
  }

  dispose(): void {
    this.linear.dispose();
  }

  private raiseKirchhoffSlopes(floor: number): void {
    const { slopes } = this.residual.law.cells;
    const { rock, count, capillaryScale } = this.network.volumes;
    for (let i = 0, at = KIRCHHOFF; i < count; i++, at += SIDE_STRIDE) {
      slopes[at] = Math.max(slopes[at], floor * capillaryScale[i] * this.steepestKirchhoff[rock[i]]);
    }
  }

  /**
   * Whether an update ends in bounds and leaves little over. Unless that is also small beside the step's change,
   * storing that amplifies rounding from step to step, as forward Euler does.
   */
  private isSettled(
    { storage }: TransportStep,
    start: Float64Array,
    saturation: Float64Array,
    change: Float64Array,
    end: Float64Array,
    iteration: number,
  ): boolean {
    const { network } = this;
    const isPlain = iteration <= PLAIN_ITERATIONS;
    let [worst, whole] = [0, 0];
    for (let i = 0; i < change.length; i++) {
      // A volume that is well out of range gets hardly any further, so that this cannot add up.
      const outside = Math.max(lowOf(network, i) - start[i], start[i] - highOf(network, i));
      const allowed = isPlain && outside > 4 * ROUNDOFF ? ROUNDOFF / 1000 : ROUNDOFF;
      if (overshoot(network, i, start[i], end[i], storage) > allowed) return false;
      worst = Math.max(worst, Math.abs(end[i] - saturation[i] - change[i]));
      whole = Math.max(whole, Math.abs(end[i] - start[i]));
    }
    return worst <= TOLERANCE / 10 && (!isPlain || worst <= Math.max(ROUNDOFF / 1000, whole / 100));
  }

  /** What the ghosts receive, and the f at which fluid leaves, after a `change` from where the face law stands. */
  private linearizedPorts(step: TransportStep, change: Float64Array): Omit<TransportOutcome, "saturation"> {
    const { law, wetting } = this.residual;
    const { a, b, interiorCount } = this.network.connections;
    const ghostGain = wetting.subarray(change.length).map((rate, ghost) => {
      const c = interiorCount + ghost;
      if (!step.held[ghost]) return 0;
      const { byA, byB } = law.wettingAtTotal(step, c, step.flux[c]);
      return step.duration * (rate + (a[c] < b[c] ? byA * change[a[c]] : -byB * change[b[c]]));
    });
    return {
      ghostGain,
      meanFraction: change.map((own, i) => law.cells.of(i, FRACTION) + own * law.cells.slopeOf(i, FRACTION)),
    };
  }
}
