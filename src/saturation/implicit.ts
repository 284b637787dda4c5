import type { Algebra, SparseMatrix } from "../compute/algebra.ts";
import type { Network } from "../compute/network.ts";
import { PROPERTY_STRIDE } from "../compute/properties.ts";
import type { TransportOutcome, TransportStep } from "../compute/transport.ts";
import { ConvergenceError } from "../diagnostics/errors.ts";
import { LinearSolver } from "../linalg/linear-solver.ts";
import { linkedMatrix, sumOfMagnitudes } from "../linalg/sparse.ts";
import { overshoot, withinBounds } from "./bounds.ts";
import { FluxSlopes } from "./flux-slopes.ts";

/** Takes one backward Euler step. Throws a `ConvergenceError` if it cannot. */
export interface ImplicitSolver {
  advance(step: TransportStep, saturation: Float64Array): Promise<TransportOutcome>;
  /** Drops what earlier solves taught it. */
  forget(): void;
  dispose(): void;
}

/** Newton stops once no volume's residual amounts to more saturation than this. */
const TOLERANCE = 1e-5;
const ROUNDING = 1e-12;
const STRICT_ITERATIONS = 8;

/** How far a step may go past the mobile range, and how much further once it is past, so that this cannot add up. */
const WORST_OVERSHOOT = 1e-9;
const FURTHER_OVERSHOOT = 1e-12;

export const LARGEST_UPDATE = 0.2;
const LINEAR_REDUCTION = 1e-2;
const MOST_ITERATIONS = 30;
const UNDAMPED_ITERATIONS = 5;

/** The floor on α′ in the Jacobian at iteration k, as a share of its largest value. */
export function kirchhoffFloor(iteration: number): number {
  return 0.3 * 10 ** -iteration;
}

/**
 * The last residual is added to the saturation. Unless it is also small beside the step's change, it would amplify
 * rounding from step to step, as forward Euler does. A very stiff step may never get there, and is let off.
 */
function toleranceAt(iteration: number, start: Float64Array, saturation: Float64Array): number {
  if (iteration >= STRICT_ITERATIONS) return TOLERANCE;
  let change = 0;
  for (let i = 0; i < start.length; i++) change = Math.max(change, Math.abs(saturation[i] - start[i]));
  return Math.min(TOLERANCE, Math.max(ROUNDING, 0.1 * change));
}

/** Backward Euler over all volumes at once, by Newton's method. */
export class ImplicitTransport implements ImplicitSolver {
  /** Newton iterations so far. */
  iterations = 0;
  private readonly slopes: FluxSlopes;
  private readonly jacobian: SparseMatrix;
  private readonly entries: Int32Array;
  private readonly linear: LinearSolver;
  /** Per volume, the wetting rate that enters and is not stored, in m³/s. Per ghost, the rate that it receives. */
  private readonly surplus: Float64Array;
  private readonly update: Float64Array;

  constructor(
    private readonly network: Network,
    algebra: Algebra,
  ) {
    const { volumes, connections } = network;
    const links = { count: connections.interiorCount, a: connections.a, b: connections.b };
    ({ matrix: this.jacobian, entries: this.entries } = linkedMatrix(volumes.count, links, algebra.host));
    this.slopes = new FluxSlopes(network);
    this.linear = new LinearSolver(algebra, this.jacobian, "gcr");
    this.surplus = new Float64Array(volumes.count + volumes.ghostCount);
    this.update = new Float64Array(volumes.count);
  }

  async advance(step: TransportStep, start: Float64Array): Promise<TransportOutcome> {
    const { network, update } = this;
    const { count } = network.volumes;
    const surplus = this.surplus.subarray(0, count);
    const saturation = start.slice();
    const moved = new Float64Array(count);
    for (let iteration = 0; iteration <= MOST_ITERATIONS; iteration++) {
      this.linearize(step, start, saturation, kirchhoffFloor(iteration));
      if (this.converged(step, start, saturation, iteration)) return this.outcome(step, saturation);
      this.iterations++;
      this.linear.refresh();
      const { residual } = await this.linear.solve(update, surplus, LINEAR_REDUCTION * sumOfMagnitudes(surplus));
      if (!Number.isFinite(residual)) break;
      for (let i = 0; i < count; i++) {
        // An update that turns back is halved, as in bisection, or it could jump to and fro across a kink for ever.
        const turns = iteration >= UNDAMPED_ITERATIONS && update[i] * moved[i] < 0;
        const largest = turns ? Math.abs(moved[i]) / 2 : LARGEST_UPDATE;
        const before = saturation[i];
        saturation[i] = withinBounds(network, i, start[i], before + Math.max(-largest, Math.min(largest, update[i])));
        moved[i] = saturation[i] - before;
      }
    }
    throw new ConvergenceError("Newton's method for the saturation did not converge");
  }

  forget(): void {
    this.linear.forget();
  }

  dispose(): void {
    this.linear.dispose();
  }

  /** Sets the surplus and its derivative, negated. */
  private linearize(step: TransportStep, start: Float64Array, saturation: Float64Array, floor: number): void {
    const { slopes, surplus, entries } = this;
    const { volumes, connections } = this.network;
    const { weight, rowSum } = this.jacobian;
    const { result, properties } = slopes;
    slopes.setSaturation(saturation, step.terms.diffusion ? floor : 0);
    weight.fill(0);
    surplus.fill(0);
    for (let i = 0; i < volumes.count; i++) {
      const storage = volumes.poreVolume[i] / step.duration;
      const injected = step.wettingInflow[i] - step.inflow[i] * properties[PROPERTY_STRIDE * i];
      surplus[i] = injected - storage * (saturation[i] - start[i]);
      rowSum[i] = storage + step.inflow[i] * slopes.fractionSlope(i);
    }
    for (let c = 0; c < connections.count; c++) {
      const a = connections.a[c];
      const b = connections.b[c];
      const u = step.flux[c];
      slopes.evaluate(step, c);
      if (a < volumes.count) {
        surplus[a] -= result[0] - u * properties[PROPERTY_STRIDE * a];
        rowSum[a] += result[1] - u * slopes.fractionSlope(a);
      } else surplus[a] -= result[0];
      if (b < volumes.count) {
        surplus[b] += result[0] - u * properties[PROPERTY_STRIDE * b];
        rowSum[b] -= result[2] - u * slopes.fractionSlope(b);
      } else surplus[b] += result[0];
      if (c >= connections.interiorCount) continue;
      weight[entries[2 * c]] -= result[2];
      rowSum[a] += result[2];
      weight[entries[2 * c + 1]] += result[1];
      rowSum[b] -= result[1];
    }
  }

  private converged(step: TransportStep, start: Float64Array, saturation: Float64Array, iteration: number): boolean {
    const { count, poreVolume } = this.network.volumes;
    const tolerance = toleranceAt(iteration, start, saturation);
    for (let i = 0; i < count; i++) {
      const missing = (this.surplus[i] * step.duration) / poreVolume[i];
      if (!(Math.abs(missing) <= tolerance)) return false;
      const { low, high } = this.network.tables[this.network.volumes.rock[i]];
      const allowed = start[i] < low || start[i] > high ? FURTHER_OVERSHOOT : WORST_OVERSHOOT;
      if (overshoot(this.network, i, start[i], saturation[i] + missing) > allowed) return false;
    }
    return true;
  }

  /** Storing the last surplus makes the step conserve volume, however loosely Newton's method converged. */
  private outcome({ duration }: TransportStep, saturation: Float64Array): TransportOutcome {
    const { count, poreVolume } = this.network.volumes;
    for (let i = 0; i < count; i++) saturation[i] += (this.surplus[i] * duration) / poreVolume[i];
    return {
      saturation,
      ghostGain: this.surplus.subarray(count).map((rate) => rate * duration),
      meanFraction: poreVolume.map((_, i) => this.slopes.properties[PROPERTY_STRIDE * i]),
    };
  }
}
