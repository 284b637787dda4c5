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

/** Sums of the volumes' rates, in 1/s. */
export interface RateSums {
  readonly sum: number;
  readonly fastest: number;
  /** Of the faster side, over the searched faces and over the other skewed ones. */
  readonly searched: number;
  readonly skewed?: number;
}

export function rateSums(network: Network, rate: Float64Array): RateSums {
  const { a, b, interiorCount } = network.connections;
  const sums = { sum: 0, fastest: 0, searched: 0, skewed: 0 };
  for (let i = 0; i < rate.length; i++) {
    sums.sum += rate[i];
    sums.fastest = Math.max(sums.fastest, rate[i]);
  }
  const searched = searchedCount(network);
  for (let c = 0; c < searched; c++) sums.searched += Math.max(rate[a[c]], rate[b[c]]);
  for (let c = searched; network.skew && c < interiorCount; c++) sums.skewed += Math.max(rate[a[c]], rate[b[c]]);
  return sums;
}

/** The cost per second of explicit transport. Searched and skewed faces cost more than the rest. */
export function explicitCostRate(network: Network, { sum, fastest, searched, skewed = 0 }: RateSums): number {
  const ofVolumes = sum * (network.ownCurves ? PRICES.ownCurves : 1) * (network.stencils ? PRICES.secondOrder : 1);
  const ofFaces = PRICES.specialFace * (3 * searched + skewed);
  // Rounding up to a power of two costs 1/ln 2 on average.
  return (ofVolumes + ofFaces + PRICES.tick * fastest) / Math.LN2 / network.volumes.count;
}
