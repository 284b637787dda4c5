// The cost of a step's parts, counted in explicit updates of a volume. Counts, unlike times, repeat from run to run.
import { searchedCount } from "../compute/faces.ts";
import type { Network } from "../compute/network.ts";
import type { Work } from "../solve/work.ts";
import type { Method } from "./methods.ts";

/** Empirical, from profiles of the CPU backend: per volume and iteration, and per tick of the time classes. */
const PRICES = {
  pressureSolve: 30,
  pressureIteration: 3,
  newton: 14,
  krylov: 3,
  coupledFactor: 2,
  tick: 30,
  specialFace: 4,
  ownCurves: 2,
  secondOrder: 2,
};

/** Per volume, what the last step of each kind cost. */
export interface Costs {
  readonly pressure: number;
  readonly implicit: number;
  readonly coupled: number;
  /** Explicit transport, per second of the step. */
  readonly explicitRate: number;
}

/** Before anything is measured: one pressure solve, and four Newton iterations, of ten Krylov iterations each. */
export function firstCosts(explicitRate: number): Costs {
  const implicit = 4 * (PRICES.newton + 10 * PRICES.krylov);
  const pressure = PRICES.pressureSolve + 10 * PRICES.pressureIteration;
  return { pressure, implicit, coupled: PRICES.coupledFactor * implicit, explicitRate };
}

/** The mean of a method's cost so far and its `latest`. A method that is not taken drifts back to its first guess. */
export function costsAfter(known: Costs, method: Method, latest: number): Pick<Costs, "implicit" | "coupled"> {
  const first = firstCosts(0);
  const after = (own: "implicit" | "coupled"): number =>
    own === method ? (known[own] + latest) / 2 : known[own] + (first[own] - known[own]) / 8;
  return { implicit: after("implicit"), coupled: after("coupled") };
}

/** Empirical: an explicit step that turns out this many times as dear as foreseen, and as an implicit one, is chosen anew. */
const OVERRUN = 100;

/** With storage, a step's flux and contents are known only after its method has been chosen. */
export function affordableUpdates({ implicit, explicitRate }: Costs, step: number): number {
  return OVERRUN * Math.max(implicit, explicitRate * step);
}

export function pressureCost(before: Work, after: Work): number {
  return (
    PRICES.pressureSolve * (after.pressureSolves - before.pressureSolves) +
    PRICES.pressureIteration * (after.pressureIterations - before.pressureIterations)
  );
}

export function newtonCost(before: Work, after: Work, coupled: boolean): number {
  const cost =
    PRICES.newton * (after.newtonIterations - before.newtonIterations) +
    PRICES.krylov * (after.newtonKrylovIterations - before.newtonKrylovIterations);
  return coupled ? PRICES.coupledFactor * cost : cost;
}

/** The cost per second of explicit transport at given rates. Searched and skewed faces cost more than the rest. */
export function explicitCostRate(network: Network, rate: Float64Array): number {
  const { a, b, interiorCount } = network.connections;
  let [sum, fastest] = [0, 0];
  for (let i = 0; i < rate.length; i++) {
    sum += rate[i];
    fastest = Math.max(fastest, rate[i]);
  }
  sum *= (network.ownCurves ? PRICES.ownCurves : 1) * (network.stencils ? PRICES.secondOrder : 1);
  const searched = searchedCount(network);
  for (let c = 0; c < (network.skew ? interiorCount : searched); c++) {
    sum += (c < searched ? 3 : 1) * PRICES.specialFace * Math.max(rate[a[c]], rate[b[c]]);
  }
  // Rounding up to a power of two costs 1/ln 2 on average.
  return (sum + PRICES.tick * fastest) / Math.LN2 / rate.length;
}
