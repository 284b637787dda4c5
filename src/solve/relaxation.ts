// Nonlinear Gauss-Seidel on the few volumes where Newton's linearisation has failed: at a kink of a flux, on a steep
// part of pc, or at a front. Without it, each such volume would cost iterations on the whole model.
import type { Residual } from "../equations/residual.ts";
import { extentOf, foreseen } from "./foreseen.ts";

/** Empirical: a volume is relaxed where its own residual still asks for this share of Newton's largest update. */
const NOTABLE_SHARE = 0.1;

/** Empirical: the most iterations on one unknown. */
const MOST_ITERATIONS = 10;

export interface LocalSystem {
  readonly residual: Residual;
  /** Evaluates the wetting residual of one volume, after a change in its saturation alone. */
  evaluateVolume(i: number): void;
  /** The nearest saturation that a volume can reach in the step. */
  bounded(i: number, saturation: number): number;
}

/**
 * Newton's method on one entry of `unknowns`, whose residual falls as it rises, kept within a bracket by bisection.
 * `updateAt` evaluates the residual and returns Newton's update. The last evaluation is at the value left.
 */
export function solveEntry(
  unknowns: Float64Array,
  i: number,
  low: number,
  high: number,
  isSmall: (update: number) => boolean,
  updateAt: () => number,
): void {
  for (let iteration = 0; ; iteration++) {
    const update = updateAt();
    if (isSmall(Math.min(Math.abs(update), high - low)) || iteration === MOST_ITERATIONS) return;
    if (update > 0) low = unknowns[i];
    else high = unknowns[i];
    const next = unknowns[i] + update;
    unknowns[i] = next >= low && next <= high ? next : (low + high) / 2;
  }
}

/** Goes on to neighbours while volumes move notably, for as many visits as there are volumes. True if it relaxed any. */
export function relax(system: LocalSystem, saturation: Float64Array, moved: number): boolean {
  const { residual } = system;
  const { count } = residual.law.network.volumes;
  const notable = NOTABLE_SHARE * moved;
  const queued = new Uint8Array(count);
  const queue: number[] = [];
  const enqueue = (i: number): void => {
    if (i >= count || queued[i]) return;
    queued[i] = 1;
    queue.push(i);
  };
  const { cells } = residual.law;
  for (let i = 0; i < count; i++) if (extentOf(cells, i, residual.ownUpdate(i)) > notable) enqueue(i);
  for (let k = 0; k < queue.length && k < count; k++) {
    const i = queue[k];
    const isSmall = (size: number): boolean =>
      extentOf(cells, i, Math.sign(residual.ownUpdate(i)) * size) <= NOTABLE_SHARE * notable;
    const before = saturation[i];
    queued[i] = 0;
    solveEntry(saturation, i, system.bounded(i, 0), system.bounded(i, 1), isSmall, () => {
      system.evaluateVolume(i);
      return foreseen(cells, i, saturation[i], residual.ownUpdate(i));
    });
    if (Math.abs(saturation[i] - before) > notable) residual.forNeighbours(i, enqueue);
  }
  return queue.length > 0;
}
