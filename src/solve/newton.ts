// Newton's method for a saturation, alone or with the pressure.
import { ConvergenceError } from "../diagnostics/errors.ts";
import type { Pause } from "../diagnostics/pause.ts";
import { foreseen } from "./foreseen.ts";
import { type LocalSystem, relax } from "./relaxation.ts";
import { SlopeMemory } from "./slope-memory.ts";
import type { Jacobian } from "../equations/residual.ts";
import { compiled } from "../compute/host.ts";
import type { CellProperties } from "../compute/properties.ts";
import type { int } from "../physics/integers.ts";

/** Empirical: the Appleyard chop, which is usual in reservoir simulators. */
export const LARGEST_UPDATE = 0.2;

/** Empirical: past this many iterations a shorter step is cheaper. */
export const MOST_ITERATIONS = 30;

/** Empirical: a plain iteration ends within this many. Later ones are backtracked, and held to looser tolerances. */
export const PLAIN_ITERATIONS = 4;

/** The Appleyard chop. */
export function chopped(update: number): number {
  return Math.max(-LARGEST_UPDATE, Math.min(LARGEST_UPDATE, update));
}

export interface NonlinearSystem extends LocalSystem {
  /** What is solved for, in words. */
  readonly unknowns: string;
  readonly jacobian: Jacobian;
  /** Evaluates the residual and its Jacobian, and returns Σ|residual|. `moved` is the size of the last update. */
  linearize(iteration: number, moved: number): number;
  /** Whether the residual just evaluated is small enough. */
  isSolved(iteration: number, moved: number): boolean;
  /** Solves the linear system and returns the update of the saturation, or nothing if that ended the iteration. */
  update(moved: number, iteration: number): Promise<Float64Array | undefined>;
  /** Moves the other unknowns by a share of their update. */
  advance?(share: number): void;
}

/** Empirical: a residual that grows this many times over has passed a kink, such as the rim of a sealed pool. */
const EXPLOSION = 300;

/** Empirical: the most times that an update is cut for that, to a third each. */
const MOST_RETREATS = 8;

/**
 * Improves `saturation` in place, within its bounds. Each volume's update is chopped. The whole update is cut while the
 * residual explodes, and later halved up to three times while it is larger than at any of the last three iterates.
 * Throws a `ConvergenceError` that names the cell which moved most.
 */
export async function newton(system: NonlinearSystem, saturation: Float64Array, pause: Pause): Promise<void> {
  const { cells, network } = system.residual.law;
  const { count, cell } = network.volumes;
  const [last, wanted] = [new Float64Array(count), new Float64Array(count)];
  const norms: number[] = [];
  let [worst, moved] = [0, Infinity];
  const memory = new SlopeMemory(system.jacobian, cells.host);
  const linearize = (iteration: number): number => {
    const norm = system.linearize(iteration, moved);
    if (iteration + 1 >= PLAIN_ITERATIONS) memory.blend();
    return norm;
  };
  for (let iteration = 0; ; iteration++) {
    let norm = linearize(iteration);
    if (system.isSolved(iteration, moved)) return;
    if (iteration === MOST_ITERATIONS || Number.isNaN(norm)) {
      throw new ConvergenceError(`Newton's method for ${system.unknowns} did not converge in cell ${cell[worst] + 1}`);
    }
    const recent = Math.max(...norms.slice(-3));
    let share = 1;
    const retreat = (factor: number, updateOf: (i: number) => number): void => {
      system.advance?.(share * (factor - 1));
      share *= factor;
      for (let i = 0; i < count; i++) saturation[i] += -last[i] + (last[i] = updateOf(i));
      norm = linearize(iteration);
    };
    // A volume whose update was chopped keeps it, until the whole has shrunk below that.
    const shrunk = (i: number): number => Math.sign(last[i]) * Math.min(Math.abs(last[i]), share * Math.abs(wanted[i]));
    for (let k = 0; k < MOST_RETREATS && iteration > 0 && norm > EXPLOSION * recent; k++) retreat(1 / 3, shrunk);
    for (let k = 0; k < 3 && iteration > PLAIN_ITERATIONS && norm > recent; k++) retreat(1 / 2, (i) => last[i] / 2);
    if (iteration > 0 && relax(system, saturation, Math.min(moved, LARGEST_UPDATE))) {
      norm = linearize(iteration);
    }
    norms.push(norm);
    await pause();
    const update = await system.update(moved, iteration);
    if (!update) return;
    system.advance?.(1);
    moved = 0;
    for (let i = 0; i < count; i++) {
      wanted[i] = update[i];
      const bounded = system.bounded(i, saturation[i] + update[i]) - saturation[i];
      if (Math.abs(bounded) > moved) worst = i;
      moved = Math.max(moved, Math.abs(bounded));
      last[i] = bounded;
    }
    cells.host.inParallel(takeUpdates, count, saturation, last, cells);
  }
}

/** Leaves in `update` what it took of it. */
function takeUpdates(
  first: int,
  end: int,
  saturation: Float64Array,
  update: Float64Array,
  cells: CellProperties,
): void {
  for (let i = first; i < end; i++) saturation[i] += update[i] = foreseen(cells, i, saturation[i], chopped(update[i]));
}

compiled({ takeUpdates });
