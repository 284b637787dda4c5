import { SearchSpace } from "./search-space.ts";
import { addScaled } from "./vectors.ts";

/**
 * Anderson's acceleration of a fixed point iteration x ← g(x). For a linear g it takes the steps of GMRES (Walker and Ni,
 * SIAM J. Numer. Anal. 49, 2011), and each still costs one evaluation of g.
 */
export class Anderson {
  private readonly space = new SearchSpace("image");
  private last: { x: Float64Array; residual: Float64Array } | undefined;

  /** The history starts anew after `memory` steps. */
  constructor(private readonly memory: number) {}

  /** The next iterate, given x and g(x) − x. */
  next(x: Float64Array, residual: Float64Array): Float64Array {
    const { space, last } = this;
    if (space.size === this.memory) space.clear();
    if (last) {
      const step = x.map((value, i) => value - last.x[i]);
      addScaled(last.residual, -1, residual);
      if (!space.add(space.conjugate(step, last.residual))) space.clear();
    }
    this.last = { x: x.slice(), residual: residual.slice() };
    const [best, left] = [x.slice(), residual.slice()];
    space.descend(best, left);
    addScaled(best, 1, left);
    return best;
  }

  restart(): void {
    this.space.clear();
    this.last = undefined;
  }
}
