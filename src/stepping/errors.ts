// Estimates of the errors that a coarse step has made.
import { highOf, isWellPort, type Network } from "../compute/network.ts";
import { type CellProperties, TRACE } from "../compute/properties.ts";
import type { TransportStep } from "../compute/transport.ts";
import type { Residual } from "../equations/residual.ts";
import { distance, sumOfMagnitudes } from "../linalg/sparse.ts";
import { ROUNDOFF } from "../solve/bounds.ts";
import type { History, State } from "./state.ts";
import { NONWETTING, WETTING } from "../flux/sides.ts";

/** Empirical: fluxes that move less than this share of the pore volume in a step count as small. */
const QUIET_SHARE = 0.03;

/** Empirical: oil that a cell holds is the splitting's doing if one step's error is this share of it. */
export const FORCED_SHARE = 0.01;

/** Σ|u − u_old|/(Σ|u| + 0.03·ΣV/Δt). The second term keeps rounding from counting where nothing flows. */
export function relativeChange(change: number, flow: number, poreVolume: number, step: number): number {
  return change / (flow + (QUIET_SHARE * poreVolume) / step);
}

export function fluxChange(flux: Float64Array, before: Float64Array, poreVolume: number, step: number): number {
  return relativeChange(distance(flux, before), sumOfMagnitudes(flux), poreVolume, step);
}

/** An error in saturation, over the cells. */
export interface CellErrors {
  /** The pore-volume mean of its size. */
  readonly mean: number;
  /** Of |e|·√(V/V̄), so that a sliver or a thin fracture counts for its size. No cell counts for more than 1. */
  readonly largest: number;
  /** The volume that has the largest. */
  readonly worst: number;
}

function summarized(errors: Float64Array, pores: Float64Array): CellErrors {
  const whole = sumOfMagnitudes(pores);
  let [sum, square, worst] = [0, 0, 0];
  for (let i = 0; i < pores.length; i++) {
    sum += pores[i] * Math.abs(errors[i]);
    const own = errors[i] ** 2 * Math.min(1, (pores.length * pores[i]) / whole);
    if (own > square) [square, worst] = [own, i];
  }
  return { mean: sum / whole, largest: Math.sqrt(square), worst };
}

/** The e of s(τ) = s₀ + (Δs − e)·τ + e·τ² over a step: (Δs − Δs_old·Δt/Δt_old)·Δt/(Δt + Δt_old). */
function curvatures(change: Float64Array, step: number, history?: History): Float64Array {
  const ratio = step / (history?.step ?? step);
  const errors = new Float64Array(change.length);
  for (let i = 0; i < errors.length; i++) {
    errors[i] = (change[i] - (history ? ratio * history.saturationChange[i] : 0)) * (ratio / (1 + ratio));
  }
  return errors;
}

/** What backward Euler misses of the saturation's curvature in time. */
export function eulerError(change: Float64Array, step: number, pores: Float64Array, history?: History): CellErrors {
  return summarized(curvatures(change, step, history), pores);
}

/** Hysteresis sees the saturation only between steps. This is how far that parabola dips below all that it has seen. */
export function missedReversal(
  { saturation, driest, poreVolume, history }: State,
  change: Float64Array,
  step: number,
): CellErrors | undefined {
  if (!driest || !history) return undefined;
  const missed = curvatures(change, step, history).map((curvature, i) => {
    const slope = change[i] - curvature;
    if (!(slope < 0 && slope + 2 * curvature > 0)) return 0;
    return Math.max(0, Math.min(driest[i] - saturation[i], change[i]) + (slope * slope) / (4 * curvature));
  });
  return summarized(missed, poreVolume);
}

export interface SplittingError extends CellErrors {
  /** Its size over that of the step's own change, both as root mean squares. Above 1 it grows from step to step. */
  readonly feedback: number;
  /** A volume at an interface that owes its oil to the frozen flux alone, or −1. That error never heals. */
  readonly forced: number;
  /** The share by which it changes the mobility at the wells, weighted by their share of all that passes the ports. It shows in every pressure. */
  readonly atWells: number;
}

/** Σ|q·e·λ′/λ|/Σ|q| */
function mobilityError(
  { ports }: Network,
  cells: CellProperties,
  portFlux: Float64Array,
  errors: Float64Array,
): number {
  let [sum, whole] = [0, 0];
  for (let port = 0; port < ports.count; port++) {
    const i = ports.volume[port];
    const slope = cells.slopeOf(i, WETTING) + cells.slopeOf(i, NONWETTING);
    const mobility = cells.of(i, WETTING) + cells.of(i, NONWETTING);
    if (isWellPort(ports, port)) sum += Math.abs((portFlux[port] * errors[i] * slope) / mobility);
    whole += Math.abs(portFlux[port]);
  }
  return sum / whole || 0;
}

/**
 * The residual of the fully implicit equations that freezing the flux has left, as a saturation:
 * e = Δt·(R(u at the end) − R(u used))/(V − Δt·∂R/∂s). The face law must stand at the step's end.
 */
export function splittingError(
  network: Network,
  residual: Residual,
  [used, ending]: readonly [TransportStep, TransportStep],
  end: Float64Array,
  change: Float64Array,
  portFlux: Float64Array,
): SplittingError {
  const { connections } = network;
  const { count, poreVolume } = network.volumes;
  residual.atTotalFlux(used);
  const errors = residual.wetting.slice(0, count);
  residual.atTotalFlux(ending);
  const { wetting, damping } = residual;
  let [squares, changes] = [0, 0];
  for (let i = 0; i < count; i++) {
    errors[i] = (wetting[i] - errors[i]) / (poreVolume[i] / used.duration + Math.max(0, damping[i]));
    squares += poreVolume[i] * errors[i] ** 2;
    changes += poreVolume[i] * (change[i] ** 2 + (10 * TRACE) ** 2);
  }
  let forced = -1;
  for (let half = 0; half < 2 * connections.interfaceCount; half++) {
    const i = (half & 1 ? connections.b : connections.a)[half >> 1];
    const oil = highOf(network, i) - end[i];
    const brought = (-wetting[i] * used.duration) / poreVolume[i];
    const unexplained = Math.min(-change[i], errors[i], oil);
    if (unexplained > Math.max(TRACE, FORCED_SHARE * oil) && brought < FORCED_SHARE * unexplained) forced = i;
  }
  const atWells = mobilityError(network, residual.law.cells, portFlux, errors);
  return { ...summarized(errors, poreVolume), feedback: Math.sqrt(squares / changes), forced, atWells };
}

/** A volume at an interface that has no mobile oil at one saturation and some at another, or −1. */
export function newlyOiled(network: Network, before: Float64Array, after: Float64Array): number {
  const { connections } = network;
  for (let half = 0; half < 2 * connections.interfaceCount; half++) {
    const i = (half & 1 ? connections.b : connections.a)[half >> 1];
    const other = (half & 1 ? connections.a : connections.b)[half >> 1];
    const high = highOf(network, i);
    const isPooled = before[other] < highOf(network, other) - FORCED_SHARE;
    if (isPooled && before[i] > high - ROUNDOFF && after[i] < high - TRACE) return i;
  }
  return -1;
}
