// The linear problem of one pressure solve, whatever the formulation that sets it and the method that solves it.
// The unknown x is a pressure less the wetting phase's hydrostatic part, in Pa.
import { compiled, type Host, serialHost } from "../compute/host.ts";
import { type Network, NONE } from "../compute/network.ts";
import type { int } from "../physics/integers.ts";

/**
 * Through a connection, u = T·mobility·(x_a − x_b + offset).
 * Into a port's volume, q = portRate + t·portMobility·(portPotential + y − x), where y is the potential of the port's
 * well, or 0 if it has none. A free well's y is unknown, and its ports add up to `boreRate`.
 * With `storage`, each volume also releases inflow − conductance·x.
 */
export interface DarcyProblem {
  readonly mobility: Float64Array;
  readonly offset: Float64Array;
  readonly portRate: Float64Array;
  readonly portMobility: Float64Array;
  readonly portPotential: Float64Array;
  /** The mobility on each port's own face, where a Neumann or Robin condition makes `portMobility` another. */
  readonly portFaceMobility?: Float64Array;
  readonly boreFree: Uint8Array;
  readonly boreRate: Float64Array;
  readonly storage?: { readonly conductance: Float64Array; readonly inflow: Float64Array };
}

/** Total fluxes, in m³/s. */
export interface Flow {
  /** Per connection, from a to b. */
  readonly flux: Float64Array;
  /** Per port, inward. */
  readonly portFlux: Float64Array;
}

export interface DarcySolution extends Flow {
  readonly potential: Float64Array;
  readonly borePotential: Float64Array;
  /** If it is given, the mixed solver writes the potential on each port's face. */
  readonly portTrace?: Float64Array;
}

export interface DarcySolver {
  /**
   * Improves the potentials in `solution` until the volumes' imbalances add up to less than `tolerance`, in m³/s, and
   * sets the fluxes of the interior connections and the ports. Throws a `ConvergenceError` if it cannot.
   * It may stop at up to `slack` times the tolerance, once the imbalance is a small part of what it was at the start.
   */
  solve(problem: DarcyProblem, solution: DarcySolution, tolerance: number, slack?: number): Promise<void>;
  /** Krylov iterations so far. */
  readonly iterations?: number;
  /** Drops what earlier solves taught it, so that the next result depends on its arguments alone. */
  reset(): void;
  dispose(): void;
}

/** Empirical: a solve has slack only once its imbalance is this share of the first. */
export const SLACK_SHARE = 1e-3;

/** The imbalance at which a solve that starts from `initial` may stop. */
export function slackTolerance(tolerance: number, slack: number, initial: number): number {
  return Math.max(tolerance, Math.min(slack * tolerance, SLACK_SHARE * initial));
}

export function emptyProblem({ connections, ports, boreCount }: Network, host: Host = serialHost): DarcyProblem {
  return {
    mobility: host.reals(connections.interiorCount),
    offset: host.reals(connections.interiorCount),
    portRate: new Float64Array(ports.count),
    portMobility: new Float64Array(ports.count),
    portPotential: new Float64Array(ports.count),
    boreFree: new Uint8Array(boreCount),
    boreRate: new Float64Array(boreCount),
  };
}

/** t·mobility, in m³/(Pa·s) */
export function portConductance({ ports }: Network, problem: DarcyProblem, port: number): number {
  return ports.transmissibility[port] * problem.portMobility[port];
}

/** Whether a port ties its volume to a well of unknown pressure. */
export function joinsFreeBore({ ports }: Network, problem: DarcyProblem, port: number): boolean {
  return ports.bore[port] !== NONE && problem.boreFree[ports.bore[port]] === 1;
}

/** Adds what each volume releases from its storage at a potential, in m³/s. */
export function addReleased(
  inflow: Float64Array,
  { storage }: DarcyProblem,
  potential: Float64Array,
  host: Host,
): void {
  if (storage) host.inParallel(addReleases, potential.length, inflow, storage.inflow, storage.conductance, potential);
}

function addReleases(
  first: int,
  end: int,
  sum: Float64Array,
  inflow: Float64Array,
  conductance: Float64Array,
  potential: Float64Array,
): void {
  for (let i = first; i < end; i++) sum[i] += inflow[i] - conductance[i] * potential[i];
}

function addFaceInflows(
  first: int,
  end: int,
  inflow: Float64Array,
  a: Int32Array,
  b: Int32Array,
  flux: Float64Array,
): void {
  for (let c = first; c < end; c++) {
    inflow[a[c]] -= flux[c];
    inflow[b[c]] += flux[c];
  }
}

/** Per volume, what enters less what leaves, in m³/s. */
export function netInflow(
  inflow: Float64Array,
  { connections, ports, volumes }: Network,
  flow: Flow,
  host: Host = serialHost,
): void {
  const { a, b, interiorCount } = connections;
  const { flux, portFlux } = flow;
  inflow.fill(0, 0, volumes.count);
  host.inOrder(addFaceInflows, interiorCount, inflow, a, b, flux);
  for (let port = 0; port < ports.count; port++) inflow[ports.volume[port]] += portFlux[port];
}

compiled({ addReleases, addFaceInflows });
