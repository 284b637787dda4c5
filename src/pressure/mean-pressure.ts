import type { Network } from "../compute/network.ts";
import type { Pieces } from "../discretization/regions.ts";
import type { PortContext } from "./boundaries.ts";
import type { PhaseState } from "./formulation.ts";

/** Keeps the mean defined in a reservoir that holds only water. */
const LEAST_SHARE = 1e-12;

/** A deck's FPR: the pressure of oil, or else of gas, weighted by the pore volume that water does not fill, in Pa. */
export function hydrocarbonPressure(context: PortContext, phases: PhaseState, potential: Float64Array): number {
  const { model, network, formulation } = context;
  const { count, poreVolume, head } = network.volumes;
  const { density } = model.fluids.wetting;
  const hasWater = model.deck?.phases.wetting.substance === "water";
  const phase = hasWater ? "nonwetting" : "wetting";
  let weighted = 0;
  let total = 0;
  for (let i = 0; i < count; i++) {
    const weight = poreVolume[i] * (hasWater ? Math.max(LEAST_SHARE, 1 - phases.saturation[i]) : 1);
    weighted += weight * (potential[i] + density * head[i] + formulation.pressureExcess(phases, i, phase));
    total += weight;
  }
  return weighted / total;
}

/**
 * How far the potential has fallen in some pieces together, on average over their pores, in Pa. Where as much enters as
 * leaves, a slightly compressible reservoir would keep this at 0.
 */
export function meanFall(
  { volumes }: Network,
  { pieceOf, first }: Pieces,
  before: Float64Array,
  after: Float64Array,
): (pieces: readonly number[]) => number {
  const weighted = new Float64Array(first.length);
  const pores = new Float64Array(first.length);
  for (let i = 0; i < volumes.count; i++) {
    weighted[pieceOf[i]] += volumes.poreVolume[i] * (before[i] - after[i]);
    pores[pieceOf[i]] += volumes.poreVolume[i];
  }
  const sum = (list: Float64Array, pieces: readonly number[]): number =>
    pieces.reduce((all, piece) => all + list[piece], 0);
  return (pieces) => sum(weighted, pieces) / sum(pores, pieces);
}
