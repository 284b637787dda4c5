import type { Network } from "../compute/network.ts";
import { addScaled } from "../compute/lanes.ts";
import type { Pieces } from "../discretization/regions.ts";
import type { PortContext } from "./boundaries.ts";
import type { PhaseState } from "./formulation.ts";

/** Keeps the mean defined in a reservoir that holds only water. */
const LEAST_SHARE = 1e-12;

/** Per volume, the wetting phase's pressure, in Pa. */
export function wettingPressure(context: PortContext, saturation: Float64Array, potential: Float64Array): Float64Array {
  const { model, network, formulation } = context;
  const pressure = potential.slice();
  addScaled(0, pressure.length, pressure, model.fluids.wetting.density, network.volumes.head);
  const { excessOverWetting } = formulation;
  return excessOverWetting ? pressure.map((value, i) => value - excessOverWetting(saturation, i)) : pressure;
}

/** The mean over the pore volume that `water` leaves. */
function meanBeside(values: Float64Array, poreVolume: Float64Array, water: Float64Array): number {
  let weighted = 0;
  let total = 0;
  for (let i = 0; i < values.length; i++) {
    const weight = poreVolume[i] * Math.max(LEAST_SHARE, 1 - water[i]);
    weighted += weight * values[i];
    total += weight;
  }
  return weighted / total;
}

/** A deck's FPR: the pressure of oil, or else of gas, weighted by the pore volume that water does not fill, in Pa. */
export function hydrocarbonPressure(context: PortContext, phases: PhaseState, potential: Float64Array): number {
  const { poreVolume } = context.network.volumes;
  const pressure = wettingPressure(context, phases.saturation, potential);
  const hasWater = context.model.deck?.phases.wetting.substance === "water";
  if (hasWater) addScaled(0, pressure.length, pressure, 1, phases.capillary);
  return meanBeside(pressure, poreVolume, hasWater ? phases.saturation : new Float64Array(pressure.length));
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
