import type { Network } from "../compute/network.ts";
import { type DarcyProblem, type Flow, portConductance } from "../discretization/darcy.ts";

/** A drop below this share of the largest buoyancy across a face is rounding. */
const ROUNDING_SHARE = 1e-7;

/**
 * Whether every flux is mere rounding, in a model with gravity. Such a flux must be set to zero: frozen over a long
 * step it would grow from step to step, and stir up a model that was in equilibrium.
 */
export function isAtRest({ flux, portFlux }: Flow, network: Network, problem: DarcyProblem): boolean {
  const { transmissibility, gravity, interiorCount } = network.connections;
  if (problem.portRate.some((rate) => rate !== 0) || problem.boreRate.some((rate) => rate !== 0)) return false;
  let buoyancy = 0;
  for (let c = 0; c < interiorCount; c++) buoyancy = Math.max(buoyancy, gravity[c] / transmissibility[c]);
  const drop = ROUNDING_SHARE * buoyancy;
  for (let c = 0; c < interiorCount; c++) {
    if (Math.abs(flux[c]) > transmissibility[c] * problem.mobility[c] * drop) return false;
  }
  return portFlux.every((own, port) => Math.abs(own) <= portConductance(network, problem, port) * drop);
}
