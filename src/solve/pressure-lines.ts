// The pressure equation's loops over connections. Each has a line u = conductance·(δ + offset), the law's tangent at a drop.
import { compiled } from "../compute/host.ts";
import type { Network } from "../compute/network.ts";
import type { DarcyProblem } from "../discretization/darcy.ts";
import type { FaceLaw } from "../equations/face-law.ts";
import type { Formulation } from "../equations/formulation.ts";
import type { PressureField } from "../equations/pressure-field.ts";
import { regularConductance } from "../equations/residual.ts";
import type { int } from "../physics/integers.ts";

/** The drop at which an interior connection's line gives a flux, in Pa. */
export function dropOnLine({ connections }: Network, { mobility, offset }: DarcyProblem, c: int, u: number): number {
  return u / (connections.transmissibility[c] * mobility[c]) - offset[c];
}

export function writeDrops(
  first: int,
  end: int,
  drop: Float64Array,
  { connections: { a, b } }: Network,
  { potential, skewDrop }: PressureField,
): void {
  for (let c = first; c < end; c++) drop[c] = potential[a[c]] - potential[b[c]] - (skewDrop ? skewDrop[c] : 0);
}

export function writeDropsAtFlux(first: int, end: int, drop: Float64Array, law: FaceLaw, flux: Float64Array): void {
  for (let c = first; c < end; c++) drop[c] = law.dropAtTotal(c, flux[c]);
}

export function writeLines(
  first: int,
  end: int,
  formulation: Formulation,
  law: FaceLaw,
  drop: Float64Array,
  { mobility, offset }: DarcyProblem,
  ghostConductance: Float64Array,
  ghostOffset: Float64Array,
): void {
  const { transmissibility, interiorCount, a, b } = law.network.connections;
  for (let c = first; c < end; c++) {
    const { value, byGiven } = formulation.totalAtDrop(c, drop[c]);
    const least = regularConductance(law, c, 0) * Math.min(formulation.openness(a[c]), formulation.openness(b[c]));
    const conductance = Math.max(byGiven, least);
    if (c < interiorCount) {
      mobility[c] = conductance / transmissibility[c];
      offset[c] = value / conductance - drop[c];
    } else {
      ghostConductance[c - interiorCount] = conductance;
      ghostOffset[c - interiorCount] = value / conductance - drop[c];
    }
  }
}

/** Σ|u of the law − u of the line|, in m³/s. */
export function sumMismatches(
  first: int,
  end: int,
  formulation: Formulation,
  network: Network,
  problem: DarcyProblem,
  flux: Float64Array,
): number {
  let sum = 0;
  for (let c = first; c < end; c++)
    sum += Math.abs(formulation.totalAtDrop(c, dropOnLine(network, problem, c, flux[c])).value - flux[c]);
  return sum;
}

/** Σ (u(δ + t·Δδ) − flux)·Δδ */
export function sumSlopes(
  first: int,
  end: int,
  formulation: Formulation,
  drop: Float64Array,
  change: Float64Array,
  t: number,
  flux: Float64Array,
): number {
  let sum = 0;
  for (let c = first; c < end; c++) {
    if (change[c] !== 0) sum += (formulation.totalAtDrop(c, drop[c] + t * change[c]).value - flux[c]) * change[c];
  }
  return sum;
}

compiled({ writeDrops, writeDropsAtFlux, writeLines, sumMismatches, sumSlopes });
