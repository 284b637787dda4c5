// Estimates of the errors that a coarse step has made.
import { compiled, type Host } from "../compute/host.ts";
import { highOf, isWellPort, type Network } from "../compute/network.ts";
import { type CellProperties, TRACE } from "../compute/properties.ts";
import type { TransportStep } from "../compute/transport.ts";
import type { Residual } from "../equations/residual.ts";
import { distance, sumOfMagnitudes } from "../linalg/sparse.ts";
import { ROUNDOFF } from "../solve/bounds.ts";
import type { History, State } from "./state.ts";
import { NONWETTING, WETTING } from "../flux/sides.ts";
import type { int } from "../physics/integers.ts";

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

function summarized(errors: Float64Array, pores: Float64Array, host: Host): CellErrors {
  const whole = sumOfMagnitudes(pores);
  const peak = new Float64Array(2);
  const sum = host.inOrder(sumErrors, pores.length, peak, errors, pores, pores.length / whole);
  return { mean: sum / whole, largest: Math.sqrt(peak[0]), worst: peak[1] };
}

/** Returns Σ V·|e|. `peak` gets the largest e²·V/V̄ and its volume. */
function sumErrors(
  first: int,
  end: int,
  peak: Float64Array,
  errors: Float64Array,
  pores: Float64Array,
  perMean: number,
): number {
  let sum: number = 0;
  for (let i = first; i < end; i++) {
    sum += pores[i] * Math.abs(errors[i]);
    const own = errors[i] ** 2 * Math.min(1, perMean * pores[i]);
    if (!(own > peak[0])) continue;
    peak[0] = own;
    peak[1] = i;
  }
  return sum;
}

/** The e of s(τ) = s₀ + (Δs − e)·τ + e·τ² over a step: (Δs − Δs_old·Δt/Δt_old)·Δt/(Δt + Δt_old). */
function writeCurvatures(
  first: int,
  end: int,
  errors: Float64Array,
  change: Float64Array,
  before: Float64Array | undefined,
  ratio: number,
): void {
  for (let i = first; i < end; i++) errors[i] = (change[i] - (before ? ratio * before[i] : 0)) * (ratio / (1 + ratio));
}

function curvatures(change: Float64Array, step: number, history: History | undefined, host: Host): Float64Array {
  const errors = new Float64Array(change.length);
  host.inParallel(
    writeCurvatures,
    errors.length,
    errors,
    change,
    history?.saturationChange,
    step / (history?.step ?? step),
  );
  return errors;
}

/** What backward Euler misses of the saturation's curvature in time. */
export function eulerError({ poreVolume, history }: State, change: Float64Array, step: number, host: Host): CellErrors {
  return summarized(curvatures(change, step, history, host), poreVolume, host);
}

/** Hysteresis sees the saturation only between steps. This is how far that parabola dips below all that it has seen. */
export function missedReversal(
  { saturation, driest, poreVolume, history }: State,
  change: Float64Array,
  step: number,
  host: Host,
): CellErrors | undefined {
  if (!driest || !history) return undefined;
  const missed = curvatures(change, step, history, host).map((curvature, i) => {
    const slope = change[i] - curvature;
    if (!(slope < 0 && slope + 2 * curvature > 0)) return 0;
    return Math.max(0, Math.min(driest[i] - saturation[i], change[i]) + (slope * slope) / (4 * curvature));
  });
  return summarized(missed, poreVolume, host);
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
  const { host } = residual.law.cells;
  host.inParallel(writeSplittings, count, errors, wetting, damping, poreVolume, used.duration);
  const squares = host.inOrder(sumSquares, count, errors, poreVolume, 0);
  const changes = host.inOrder(sumSquares, count, change, poreVolume, 10 * TRACE);
  let forced = -1;
  for (let half = 0; half < 2 * connections.interfaceCount; half++) {
    const i = (half & 1 ? connections.b : connections.a)[half >> 1];
    const oil = highOf(network, i) - end[i];
    const brought = (-wetting[i] * used.duration) / poreVolume[i];
    const unexplained = Math.min(-change[i], errors[i], oil);
    if (unexplained > Math.max(TRACE, FORCED_SHARE * oil) && brought < FORCED_SHARE * unexplained) forced = i;
  }
  const atWells = mobilityError(network, residual.law.cells, portFlux, errors);
  return { ...summarized(errors, poreVolume, host), feedback: Math.sqrt(squares / changes), forced, atWells };
}

/** `errors` comes with the residual under the flux that was used. */
function writeSplittings(
  first: int,
  end: int,
  errors: Float64Array,
  wetting: Float64Array,
  damping: Float64Array,
  pores: Float64Array,
  step: number,
): void {
  for (let i = first; i < end; i++) errors[i] = (wetting[i] - errors[i]) / (pores[i] / step + Math.max(0, damping[i]));
}

/** Σ V·(x² + floor²) */
function sumSquares(first: int, end: int, values: Float64Array, pores: Float64Array, floor: number): number {
  let sum: number = 0;
  for (let i = first; i < end; i++) sum += pores[i] * (values[i] ** 2 + floor ** 2);
  return sum;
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

compiled({ sumErrors, writeCurvatures, writeSplittings, sumSquares });
