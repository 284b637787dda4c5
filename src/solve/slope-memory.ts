// Near rest many faces sit on a kink of the face law, where a phase turns round. From the flat side Newton's method
// overshoots, and from the steep side it comes back. The mean of the slopes that it has met is the secant between them.
import type { SparseMatrix } from "../compute/algebra.ts";
import { compiled, type Host } from "../compute/host.ts";
import type { Jacobian } from "../equations/residual.ts";
import type { int } from "../physics/integers.ts";

/** Empirical: the share that the earlier slopes have in the mean. */
const EARLIER_SHARE = 0.3;

/** Each change is taken off its column's diagonal too, so it acts as a flux, and volume stays conserved. */
function blendRows(
  first: int,
  end: int,
  { rowStart, column, weight, rowSum }: SparseMatrix,
  earlier: Float64Array,
): void {
  for (let i = first; i < end; i++) {
    for (let k = rowStart[i]; k < rowStart[i + 1]; k++) {
      const change = EARLIER_SHARE * (earlier[k] - weight[k]);
      earlier[k] = weight[k] += change;
      rowSum[i] -= change;
      rowSum[column[k]] += change;
    }
  }
}

function blendValues(first: int, end: int, values: Float64Array, earlier: Float64Array): void {
  for (let k = first; k < end; k++) earlier[k] = values[k] += EARLIER_SHARE * (earlier[k] - values[k]);
}

compiled({ blendRows, blendValues });

/** A running mean of a Jacobian, over the points at which it is evaluated. */
export class SlopeMemory {
  private earlier: Float64Array[] | undefined;

  constructor(
    private readonly jacobian: Jacobian,
    private readonly host: Host,
  ) {}

  /** Puts the mean in place of what has just been evaluated. Transport ends on its linear fluxes, so they must conserve. */
  blend(): void {
    const { earlier, host } = this;
    const { wettingBySaturation: matrix, coupling } = this.jacobian;
    const blocks = coupling && [matrix, ...Object.values(coupling)];
    const arrays = blocks?.flatMap(({ weight, rowSum }) => [weight, rowSum]) ?? [matrix.weight];
    if (!earlier) this.earlier = arrays.map((values) => values.slice());
    else if (blocks) arrays.forEach((values, k) => host.inParallel(blendValues, values.length, values, earlier[k]));
    else host.inOrder(blendRows, matrix.size, matrix, earlier[0]);
  }
}
