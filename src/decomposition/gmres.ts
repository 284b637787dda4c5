import type { Convergence } from "./convergence.ts";
import { SearchSpace } from "./search-space.ts";
import { type InterfaceMap, length } from "./vectors.ts";

/** Solves A·x = b until ‖b − A·x‖ ≤ `reduction`·‖b‖, by GMRES in its flexible form with the preconditioner on the right. */
export async function gmres(
  apply: InterfaceMap,
  precondition: InterfaceMap,
  b: Float64Array,
  reduction: number,
  convergence: Convergence,
): Promise<Float64Array> {
  const space = new SearchSpace("image");
  const x = new Float64Array(b.length);
  const residual = b.slice();
  const initial = length(b);
  convergence.note(1);
  while (length(residual) > reduction * initial) {
    convergence.next();
    const p = await precondition(residual);
    if (space.add(space.conjugate(p, await apply(p)))) space.descend(x, residual, space.size - 1);
    else space.clear();
    convergence.note(length(residual) / initial);
  }
  return x;
}
