// The pressure solve of the volumes that a device holds. It writes the potential and the flux of the next state.
import { searchedCount } from "../compute/faces.ts";
import { ConvergenceError } from "../diagnostics/errors.ts";
import { figure } from "../diagnostics/wording.ts";
import { type DarcyProblem, type DarcySolution, type DarcySolver, netInflow } from "../discretization/darcy.ts";
import { twoPointFluxes } from "../discretization/two-point.ts";
import type { PressureField } from "../equations/pressure-field.ts";
import { MOST_ITERATIONS } from "../linalg/linear-solver.ts";
import { hasCapillarity } from "../physics/rock-table.ts";
import type { Interior, InteriorFindings } from "../solve/interior.ts";
import { STORAGE_TOLERANCE } from "../solve/storage-equation.ts";
import type { Device, PassOptions, PassParameters, Reading } from "./device.ts";
import type { Turn } from "./layout.ts";
import type { DeviceMultigrid, Progress } from "./multigrid.ts";
import { PressureMatrix } from "./pressure-matrix.ts";
import type { Tallies } from "./survey.ts";
import type { DeviceTree } from "./tree.ts";
import { fixedWords } from "./words.ts";

/** The arrays that a solve works from. */
export interface Aim {
  readonly turn: Turn;
  /** The field that it starts from, with the saturation that this was solved for. */
  readonly from: { readonly potential: number; readonly flux: number; readonly saturation: number };
  readonly saturation: number;
  /** The flux from which its change is counted. */
  readonly baseline: number;
  /** What the volumes are taken to hold at the step's end, and the share of their misfit that is left alone. */
  readonly endSwell: number;
  readonly endShare: number;
  readonly kept: number;
}

/** Empirical: iterations before aggregates give way to ones that are chosen for the matrix at hand. */
const PATIENCE = 60;

/** Iterations that are queued before anything is known of how many a solve takes. */
const FIRST_BATCH = 16;

export class DevicePressure implements Interior, DarcySolver {
  iterations = 0;
  readonly poreVolume: number;
  private readonly matrix: PressureMatrix;
  private readonly options: PassOptions;
  private readonly piecePores: Float64Array;
  private aim!: Aim;
  private duration = NaN;
  private check!: Tallies<"check">;
  /** Per piece, how far its potential has been moved since that check, in Pa. */
  private shifts: Float64Array | undefined;
  private patience = PATIENCE;
  /** The iterations that each linear solve of the last step took, and the place of the next among them. */
  private readonly taken: number[] = [];
  private ordinal = 0;

  constructor(
    private readonly device: Device,
    private readonly tree: DeviceTree,
  ) {
    const { network, pieces } = device.setting;
    const hasTraces = searchedCount(network) > 0 && network.tables.some(hasCapillarity);
    this.poreVolume = device.poreVolume;
    this.matrix = new PressureMatrix(device);
    this.options = {
      definitions: { INTERFACES: hasTraces, HALF_CELLS: hasTraces, STORAGE_TOLERANCE: { real: STORAGE_TOLERANCE } },
    };
    this.piecePores = new Float64Array(pieces.first.length);
    pieces.pieceOf.forEach((piece, i) => (this.piecePores[piece] += network.volumes.poreVolume[i]));
  }

  /** Sets what the next `start` works from. `isFirst` marks the first aim of a step. */
  aimAt(aim: Aim, isFirst: boolean): void {
    this.aim = aim;
    if (isFirst) this.ordinal = 0;
  }

  start(field: PressureField, saturation: Float64Array, step: number): void {
    const { device, aim } = this;
    this.duration = step;
    device.writeGhosts(aim.saturation, saturation);
    device.write(device.layout.at.RIM_POTENTIALS, fixedWords(field.potential));
    device.run("guess", { ...this.parameters(), potential: aim.from.potential, source: aim.from.saturation });
    this.evaluate();
    device.run("linearize", { ...this.parameters(), flux: aim.from.flux, isFirst: 1 }, undefined, this.options);
  }

  async solve(problem: DarcyProblem, solution: DarcySolution, tolerance: number, slack = 1): Promise<void> {
    const { network } = this.device.setting.rim;
    for (let isFitted = false, aim = { tolerance, slack }; ; isFitted = true) {
      twoPointFluxes(solution, network, problem);
      const multigrid = this.matrix.assemble(problem, solution, this.parameters());
      multigrid.begin(aim.tolerance, aim.slack);
      const { iterations, residual, wanted } = await this.converge(
        multigrid,
        solution,
        isFitted ? MOST_ITERATIONS.cg : this.patience,
      );
      this.iterations += iterations;
      this.taken[this.ordinal++] = iterations;
      if (isFitted) this.patience = Math.max(PATIENCE, 2 * iterations);
      if (residual <= wanted) return twoPointFluxes(solution, network, problem);
      if (isFitted || !Number.isFinite(residual))
        throw new ConvergenceError(
          `the pressure solve stopped at an imbalance of ${figure(residual)} m3/s, short of ${figure(wanted)}`,
        );
      await this.matrix.refit(multigrid);
      aim = { tolerance: wanted, slack: 1 };
    }
  }

  get findings(): InteriorFindings {
    const { check } = this;
    return {
      mismatch: check.sum("MISMATCH"),
      flow: check.sum("FLOW"),
      change: check.sum("FLUX_CHANGE"),
      storageExcess: this.device.setting.fluids && check.sum("STORAGE_EXCESS"),
      forcesSeal: check.sum("FORCED_SEALS") > 0,
    };
  }

  readonly fall = (pieces: readonly number[]): number => {
    const sum = (list: Float64Array): number => pieces.reduce((all, piece) => all + list[piece], 0);
    return sum(this.byPiece("FALL")) / sum(this.piecePores);
  };

  async slopeAt(share: number): Promise<number> {
    if (share === 0 || share === 1) return this.check.sum(share === 0 ? "FIRST_SLOPE" : "SLOPE");
    const [trial] = await this.device.read(this.checkAt(share));
    return trial.sum("SLOPE");
  }

  advance(share: number): void {
    this.device.run("linearize", { ...this.parameters(), reach: share }, undefined, this.options);
  }

  shift(shifts: Float64Array): void {
    const { device } = this;
    this.shifts = shifts;
    device.write(device.layout.at.BY_PIECE, fixedWords(shifts));
    device.run("shift", this.parameters());
  }

  lumped(problem: DarcyProblem, { potential }: PressureField): DarcyProblem {
    if (!problem.storage) return problem;
    const [released, storing] = [this.byPiece("RELEASE"), this.byPiece("STORAGE_CONDUCTANCE")];
    const [conductance, inflow] = [new Float64Array(potential.length), new Float64Array(potential.length)];
    this.device.setting.rim.pieces.first.forEach((i, piece) => {
      conductance[i] = storing[piece];
      inflow[i] = released[piece] + storing[piece] * potential[i];
    });
    return { ...problem, storage: { conductance, inflow } };
  }

  balance(field: PressureField): void {
    const { device } = this;
    const { network, rim, fluids } = device.setting;
    const { at } = device.layout;
    const inflow = new Float64Array(rim.volumes.length);
    netInflow(inflow, rim.network, field);
    device.writeReals(at.RIM_INFLOW, inflow);
    device.writeReals(this.aim.turn.nextFlux + network.connections.interiorCount, field.flux);
    if (fluids) {
      const [excess, storing] = [this.byPiece("RELEASE"), this.byPiece("STORAGE_CONDUCTANCE")];
      inflow.forEach((own, i) => (excess[rim.pieces.pieceOf[i]] += own));
      device.write(
        at.BY_PIECE,
        fixedWords(excess.map((own, piece) => (storing[piece] > 0 ? own / storing[piece] : 0))),
      );
    }
    this.tree.balance({ ...this.parameters(), scale: device.fluxScale(this.duration) });
  }

  meanPressure(): number {
    const { check, shifts } = this;
    const shifted = this.byPiece("PRESSURE_WEIGHT").reduce(
      (sum, weight, piece) => sum + weight * (shifts?.[piece] ?? 0),
      0,
    );
    return this.device.level + (check.sum("WEIGHED_PRESSURE") + shifted) / check.sum("PRESSURE_WEIGHT");
  }

  reset(): void {
    this.matrix.reset();
    this.patience = PATIENCE;
  }

  /** Its arrays last as long as the backend. */
  dispose(): void {}

  /**
   * Iterates up to `most` times, and moves the rim's `solution` on. What follows a solve is queued behind the iterations
   * that it is expected to need, so that one wait usually does.
   */
  private async converge(multigrid: DeviceMultigrid, solution: DarcySolution, most: number): Promise<Progress> {
    const { device, aim } = this;
    const { volumes, boreCount } = device.setting.network;
    const expected = this.taken[this.ordinal] ?? this.taken.at(-1);
    for (let batch = expected === undefined ? FIRST_BATCH : withMargin(expected), done = 0; ;) {
      multigrid.iterate(Math.min(batch, most - done));
      device.run("correct", this.parameters(), undefined, { arrays: { 3: multigrid.solution } });
      if (device.setting.fluids) this.evaluate();
      const [progress, check, rim, bores] = await device.read(
        multigrid.progressReading(),
        this.checkAt(1),
        device.gather(aim.turn, aim.saturation),
        multigrid.solutionReading(volumes.count, boreCount),
      );
      const { residual, initial, wanted } = progress;
      done = progress.iterations;
      const left = residual < initial ? (done * Math.log(wanted / residual)) / Math.log(residual / initial) : Infinity;
      batch = withMargin(Math.min(left, 2 * done));
      if (!progress.isDone && done < most) continue;
      [this.check, this.shifts] = [check, undefined];
      solution.potential.set(rim.potential);
      bores.forEach((change, bore) => (solution.borePotential[bore] += change));
      return progress;
    }
  }

  private checkAt(share: number): Reading<Tallies<"check">> {
    return this.device.survey("check", { ...this.parameters(), flux: this.aim.baseline, reach: share }, this.options);
  }

  private evaluate(): void {
    const { device, aim } = this;
    device.evaluate(aim.turn.next + device.layout.at.POTENTIAL, aim.saturation, aim.saturation);
  }

  private byPiece(column: Parameters<Tallies<"check">["sumsBy"]>[0]): Float64Array {
    return this.check.sumsBy(column, this.device.chunks.piece, this.piecePores.length);
  }

  private parameters(): PassParameters {
    const { turn, saturation, endSwell, endShare, kept } = this.aim;
    return { ...turn, saturation, endSwell, endShare, kept, duration: this.duration };
  }
}

/** An iteration too many costs only its dispatches, and one too few a wait. */
function withMargin(iterations: number): number {
  return Math.ceil(1.05 * iterations);
}
