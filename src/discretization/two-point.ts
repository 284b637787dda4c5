import type { Algebra, SparseMatrix } from "../compute/algebra.ts";
import { compiled, type Host, serialHost } from "../compute/host.ts";
import { type Network, NONE } from "../compute/network.ts";
import { ConvergenceError } from "../diagnostics/errors.ts";
import { figure } from "../diagnostics/wording.ts";
import { LinearSolver } from "../linalg/linear-solver.ts";
import { entryAt, linkedMatrix, type Links, roundingFloor, sumOfMagnitudes } from "../linalg/sparse.ts";
import { hasCapillarity } from "../physics/rock-table.ts";
import {
  addReleased,
  type DarcyProblem,
  type DarcySolution,
  type DarcySolver,
  joinsFreeBore,
  netInflow,
  portConductance,
  slackTolerance,
} from "./darcy.ts";
import { connectedPieces, floatingRegions, type Pieces } from "./regions.ts";
import type { int } from "../physics/integers.ts";

/** The interior connections, and then one link from each well connection to its well. */
export function volumeAndBoreLinks({ connections, ports, volumes }: Network): Links {
  const wellPorts = [...ports.bore.keys()].filter((port) => ports.bore[port] !== NONE);
  const count = connections.interiorCount + wellPorts.length;
  const [a, b] = [new Int32Array(count), new Int32Array(count)];
  a.set(connections.a.subarray(0, connections.interiorCount));
  b.set(connections.b.subarray(0, connections.interiorCount));
  wellPorts.forEach((port, k) => {
    a[connections.interiorCount + k] = ports.volume[port];
    b[connections.interiorCount + k] = volumes.count + ports.bore[port];
  });
  return { count, a, b };
}

/** u = T·mobility·(xa − xb + offset), in m³/s. */
function faceFluxes(
  first: int,
  end: int,
  { flux, potential }: DarcySolution,
  { connections: { a, b, transmissibility } }: Network,
  { mobility, offset }: DarcyProblem,
): void {
  for (let c = first; c < end; c++) {
    flux[c] = transmissibility[c] * mobility[c] * (potential[a[c]] - potential[b[c]] + offset[c]);
  }
}

/** Sets the fluxes that two-point formulas give for the potentials. */
export function twoPointFluxes(
  solution: DarcySolution,
  network: Network,
  problem: DarcyProblem,
  host: Host = serialHost,
): void {
  const { potential } = solution;
  host.inParallel(faceFluxes, network.connections.interiorCount, solution, network, problem);
  const { ports } = network;
  for (let port = 0; port < ports.count; port++) {
    const bore = ports.bore[port] === NONE ? 0 : solution.borePotential[ports.bore[port]];
    const drop = problem.portPotential[port] + (bore - potential[ports.volume[port]]);
    solution.portFlux[port] = problem.portRate[port] + portConductance(network, problem, port) * drop;
  }
}

function addTo(potential: Float64Array, change: Float64Array): void {
  for (let i = 0; i < potential.length; i++) potential[i] += change[i];
}

function addConductances(
  first: int,
  end: int,
  weight: Float64Array,
  entries: Int32Array,
  transmissibility: Float64Array,
  mobility: Float64Array,
): void {
  for (let c = first; c < end; c++) {
    weight[entries[2 * c]] += transmissibility[c] * mobility[c];
    weight[entries[2 * c + 1]] += transmissibility[c] * mobility[c];
  }
}

/** The contrast in mobility up to which aggregates need not know of it. */
const MOST_CONTRAST = 100;

function contrastOf(mobility: Float64Array): number {
  let [least, most] = [Infinity, 0];
  for (let c = 0; c < mobility.length; c++) {
    if (mobility[c] < least) least = mobility[c];
    if (mobility[c] > most) most = mobility[c];
  }
  return most / least;
}

/** Two-point fluxes, with one unknown per volume and per well, solved by multigrid-preconditioned CG. */
export class TwoPointSolver implements DarcySolver {
  iterations = 0;
  readonly host: Host;
  private readonly matrix: SparseMatrix;
  private readonly entries: Int32Array;
  private readonly linear: LinearSolver;
  private readonly imbalance: Float64Array;
  private readonly change: Float64Array;
  /** The wells that were free when the standing aggregates were chosen. */
  private standingFor: string | undefined;
  /** Whether the solves since the last `reset` start from the standing aggregates. The first of them decides. */
  private usesStanding: boolean | undefined;

  constructor(
    private readonly network: Network,
    algebra: Algebra,
    private readonly pieces: Pieces = connectedPieces(network),
  ) {
    const host = (this.host = algebra.host);
    const size = network.volumes.count + network.boreCount;
    ({ matrix: this.matrix, entries: this.entries } = linkedMatrix(size, volumeAndBoreLinks(network), host));
    this.linear = new LinearSolver(algebra, this.matrix, "cg");
    this.imbalance = host.reals(size);
    this.change = host.reals(size);
  }

  async solve(problem: DarcyProblem, solution: DarcySolution, tolerance: number, slack = 1): Promise<void> {
    const { network, change } = this;
    const { count } = network.volumes;
    this.chooseAggregates(problem);
    this.assemble(problem);
    this.linear.refresh();
    twoPointFluxes(solution, network, problem, this.host);
    this.measureImbalance(problem, solution);
    const wanted = Math.max(
      slackTolerance(tolerance, slack, sumOfMagnitudes(this.imbalance)),
      roundingFloor(this.matrix, solution.potential),
    );
    const { converged, residual, iterations } = await this.linear.solve(change, this.imbalance, wanted);
    this.iterations += iterations;
    addTo(solution.potential, change);
    for (let bore = 0; bore < network.boreCount; bore++) solution.borePotential[bore] += change[count + bore];
    if (!converged && !(residual <= 100 * roundingFloor(this.matrix, solution.potential))) {
      throw new ConvergenceError(
        `the pressure solve stopped at an imbalance of ${figure(residual)} m3/s, short of ${figure(wanted)}`,
      );
    }
    twoPointFluxes(solution, network, problem, this.host);
  }

  reset(): void {
    this.linear.reset();
    this.usesStanding = undefined;
  }

  dispose(): void {
    this.linear.dispose();
  }

  /**
   * Unless capillarity blocks faces, the mobility varies little beside the permeability. Aggregates chosen for a uniform
   * one then serve all through a run, and depend on nothing that a checkpoint would have to keep.
   */
  private chooseAggregates(problem: DarcyProblem): void {
    const freeBores = problem.boreFree.join();
    this.usesStanding ??= !this.network.tables.some(hasCapillarity) || contrastOf(problem.mobility) < MOST_CONTRAST;
    if (!this.usesStanding && this.standingFor !== undefined) {
      this.linear.dropStanding();
      this.standingFor = undefined;
    }
    if (!this.usesStanding || freeBores === this.standingFor) return;
    this.standingFor = freeBores;
    const { mobility, portMobility } = problem;
    const isFree = (port: number): boolean => joinsFreeBore(this.network, problem, port);
    this.assemble({
      ...problem,
      storage: undefined,
      mobility: mobility.map(() => 1),
      portMobility: portMobility.map((_, port) => Number(isFree(port))),
    });
    this.linear.setStanding();
  }

  private assemble(problem: DarcyProblem): void {
    const { network, matrix } = this;
    const { ports, volumes } = network;
    const { weight, rowSum, rowStart } = matrix;
    rowSum.fill(0).set(problem.storage?.conductance ?? []);
    const { interiorCount, transmissibility } = network.connections;
    this.host.inOrder(addConductances, interiorCount, weight.fill(0), this.entries, transmissibility, problem.mobility);
    for (let port = 0; port < ports.count; port++) {
      const conductance = portConductance(network, problem, port);
      const [volume, bore] = [ports.volume[port], volumes.count + ports.bore[port]];
      if (joinsFreeBore(network, problem, port)) {
        weight[entryAt(matrix, volume, bore)] += conductance;
        weight[entryAt(matrix, bore, volume)] += conductance;
      } else rowSum[volume] += conductance;
    }
    // Where the rates balance, a pin carries no flux and only fixes the level.
    const pin = (row: number): void => {
      rowSum[row] = weight.subarray(rowStart[row], rowStart[row + 1]).reduce((sum, value) => sum + value, 0) || 1;
    };
    for (const { pieces } of floatingRegions(network, this.pieces, problem)) pin(this.pieces.first[pieces[0]]);
    problem.boreFree.forEach((free, bore) => free || pin(volumes.count + bore));
  }

  private measureImbalance(problem: DarcyProblem, solution: DarcySolution): void {
    const { network, imbalance } = this;
    const { ports, volumes } = network;
    netInflow(imbalance, network, solution, this.host);
    addReleased(imbalance, problem, solution.potential, this.host);
    problem.boreFree.forEach((free, bore) => (imbalance[volumes.count + bore] = free ? problem.boreRate[bore] : 0));
    for (let port = 0; port < ports.count; port++) {
      if (joinsFreeBore(network, problem, port)) imbalance[volumes.count + ports.bore[port]] -= solution.portFlux[port];
    }
  }
}

compiled({ faceFluxes, addConductances });
