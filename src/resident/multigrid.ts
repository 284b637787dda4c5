// The host's side of shaders/resident/multigrid.wgsl: it lists the operations once, and then only repeats them.
import { type Command, type Gpu, type Storage } from "../backend/webgpu/gpu.ts";
import { FUSED_SLOWDOWN, FUSED_WORKGROUP } from "../backend/webgpu/schedule.ts";
import { type Definitions, floatWord, WORKGROUP } from "../backend/webgpu/shader.ts";
import { StepArrays } from "../backend/webgpu/step-arrays.ts";
import type { Resource, SparseMatrix } from "../compute/algebra.ts";
import { SLACK_SHARE } from "../discretization/darcy.ts";
import { KINDS, MOST_FUSED_ROWS, type Operation, operationsOf } from "./cycle.ts";
import type { Reading } from "./device.ts";
import { COARSEST, type Level, levelsOf, slicedEntry, VECTOR_COUNT, VECTORS } from "./levels.ts";
import { asReals, pressuresFrom } from "./words.ts";

/** The most threads of an operation that adds up. They fill a device, and one workgroup soon joins their sums. */
const MOST_SUMS = 32_768;

/** Derived: two sweeps with these dampings make the Chebyshev polynomial of [0.25, 2]. */
const DAMPINGS = [1, -1].map((sign) => ({ real: 1 / (1.125 + sign * 0.875 * Math.SQRT1_2) }));

/** Words before the sums of a `Progress`. */
const PROGRESS_WORDS = 12;

export const MULTIGRID_DEFINITIONS: Definitions = { ...VECTORS, VECTOR_COUNT, COARSEST };

const CYCLE_DEFINITIONS: Definitions = {
  ...MULTIGRID_DEFINITIONS,
  ...Object.fromEntries(KINDS.map((kind, k) => [kind, k])),
  FIRST_DAMPING: DAMPINGS[0],
  SECOND_DAMPING: DAMPINGS[1],
  SLACK_SHARE: { real: SLACK_SHARE },
};

export interface Progress {
  readonly isDone: boolean;
  readonly iterations: number;
  /** Σ|b − A·x| as it is, as it was at first, and as it is wanted. */
  readonly residual: number;
  readonly initial: number;
  readonly wanted: number;
}

/** Commands, and the rounds that their fused workgroups take. */
interface Program {
  readonly commands: readonly Command[];
  readonly rounds: number;
}

/** Solves with the matrix that passes write into `values`, and leaves the `Fixed` result in `solution`. */
export class DeviceMultigrid implements Resource {
  readonly pattern: Storage;
  readonly values: Storage;
  readonly solution: Storage;
  private readonly progress: Storage;
  private readonly operations: Storage;
  private readonly terms: StepArrays;
  private readonly sliceStart: Int32Array;
  private readonly rows: number;
  /** Of a workgroup that works alone. */
  private readonly lanes: number;
  private readonly coarsest: Level;
  private readonly setUp: Program;
  private readonly iteration: Program;

  /** The aggregates suit the matrix's present values. */
  constructor(
    private readonly gpu: Gpu,
    matrix: SparseMatrix,
  ) {
    const { levels, rows, sliceStart, pattern } = levelsOf(matrix);
    [this.rows, this.sliceStart, this.coarsest] = [rows, sliceStart, levels[levels.length - 1]];
    const [fine] = levels;
    const { setUp, iteration } = operationsOf(levels);
    // A model that fits one workgroup would leave most of a wide one idle.
    this.lanes = fine.size > MOST_FUSED_ROWS ? FUSED_WORKGROUP : WORKGROUP;
    const words = [...setUp, ...iteration].flatMap((operation) => {
      const { kind, level, overcorrection = 1 } = operation;
      const rows = [level.firstRow, level.firstRow + level.size];
      return [KINDS.indexOf(kind), ...rows, this.threadsOf(operation), floatWord(overcorrection)];
    });
    this.pattern = gpu.upload(pattern);
    this.values = gpu.storage(4 * (this.placeOf("ROW_SUM", 0) + VECTOR_COUNT * rows + COARSEST ** 2));
    this.solution = gpu.storage(8 * fine.size);
    this.progress = gpu.storage(4 * (PROGRESS_WORDS + 4 * MOST_SUMS));
    this.operations = gpu.upload(Uint32Array.from(words));
    this.terms = new StepArrays(gpu);
    this.setUp = this.program(setUp, 0);
    this.iteration = this.program(iteration, setUp.length);
  }

  /** In `values`, of an element of a vector. */
  placeOf(vector: keyof typeof VECTORS, row: number): number {
    return this.sliceStart[this.sliceStart.length - 1] + VECTORS[vector] * this.rows + row;
  }

  /** In `values`, of the k-th weight of a row. */
  placeOfEntry(row: number, k: number): number {
    return slicedEntry(this.sliceStart, row, k);
  }

  /** Adds terms to places in `values`. */
  add(terms: ReadonlyMap<number, number>): void {
    const words = Uint32Array.from([...terms].flatMap(([place, value]) => [place, floatWord(value)]));
    const arrays = [this.terms.put("terms", words), this.values];
    this.gpu.dispatch(this.gpu.kernel("resident/scatter"), arrays, terms.size, [terms.size]);
  }

  /** Starts a solve from zero, with `DarcySolver.solve`'s tolerance and slack. */
  begin(tolerance: number, slack: number): void {
    const { gpu, coarsest } = this;
    gpu.write(this.progress, Float32Array.of(0, 0, 0, 0, tolerance, slack));
    this.run(this.setUp);
    if (coarsest.size > COARSEST) return;
    const kernel = gpu.kernel("resident/invert", MULTIGRID_DEFINITIONS);
    gpu.dispatchGroups(kernel, [this.pattern, this.values], 1, [coarsest.firstRow, coarsest.size], COARSEST ** 2);
    gpu.work.gpuSerialRounds += coarsest.size;
  }

  /** Queues iterations. Those after convergence do nothing. */
  iterate(count: number): void {
    for (let k = 0; k < count; k++) this.run(this.iteration);
  }

  progressReading(): Reading<Progress> {
    const parse = (words: Int32Array): Progress => {
      const [, , residual, initial, wanted] = asReals(words);
      return { isDone: words[0] !== 0, iterations: words[1], residual, initial, wanted };
    };
    return { array: this.progress, offset: 0, words: PROGRESS_WORDS, parse };
  }

  solutionReading(firstRow: number, count: number): Reading<Float64Array> {
    return {
      array: this.solution,
      offset: 2 * firstRow,
      words: 2 * count,
      parse: (words) => pressuresFrom(words, count),
    };
  }

  /** Fills a matrix of the finest level's pattern with the values on the device. */
  matrixReading(matrix: SparseMatrix): Reading<SparseMatrix> {
    const { size, rowStart, weight, rowSum } = matrix;
    const parse = (words: Int32Array): SparseMatrix => {
      const values = asReals(words);
      for (let row = 0; row < size; row++) {
        rowSum[row] = values[this.placeOf("ROW_SUM", row)];
        for (let k = rowStart[row]; k < rowStart[row + 1]; k++)
          weight[k] = values[this.placeOfEntry(row, k - rowStart[row])];
      }
      return matrix;
    };
    return { array: this.values, offset: 0, words: this.placeOf("ROW_SUM", size), parse };
  }

  dispose(): void {
    const arrays = [this.pattern, this.values, this.solution, this.progress, this.operations, this.terms];
    for (const held of [...this.setUp.commands, ...this.iteration.commands, ...arrays]) held.dispose();
  }

  private run({ commands, rounds }: Program): void {
    for (const command of commands) this.gpu.repeat(command);
    this.gpu.work.gpuSerialRounds += rounds;
  }

  private isFused({ kind, level }: Operation): boolean {
    return KINDS.indexOf(kind) < KINDS.indexOf("REVISIT") && this.gpu.coherent && level.size <= MOST_FUSED_ROWS;
  }

  private threadsOf(operation: Operation): number {
    const { size } = operation.level;
    if (this.isFused(operation)) return this.lanes;
    return KINDS.indexOf(operation.kind) < KINDS.indexOf("PROJECT") ? size : Math.min(size, MOST_SUMS);
  }

  /** For operations that are listed from `offset` on. Neighbours on small levels share a dispatch. */
  private program(operations: readonly Operation[], offset: number): Program {
    const { gpu, lanes } = this;
    const arrays = [this.operations, this.pattern, this.values, this.progress, this.solution];
    const commands: Command[] = [];
    let rounds = 0;
    for (let first = 0, end = 1; first < operations.length; first = end++) {
      const {
        kind,
        level: { size },
      } = operations[first];
      const add = (variant: Definitions, groups: number, items: number): void => {
        const kernel = gpu.kernel("resident/multigrid", { ...CYCLE_DEFINITIONS, ...variant });
        commands.push(gpu.command(kernel, arrays, groups, [offset + first, offset + end], items));
      };
      if (this.isFused(operations[first])) {
        while (end < operations.length && this.isFused(operations[end])) end++;
        const own = operations.slice(first, end).reduce((sum, { level }) => sum + Math.ceil(level.size / lanes), 0);
        add({ FUSED: true, WORKGROUP: lanes }, 1, FUSED_SLOWDOWN * lanes * own);
        rounds += own;
      } else if (KINDS.indexOf(kind) >= KINDS.indexOf("TOTAL")) add({ TOTALS: true, WORKGROUP: lanes }, 1, lanes);
      else add({ OPERATION: KINDS.indexOf(kind) }, Math.ceil(this.threadsOf(operations[first]) / WORKGROUP), size);
    }
    return { commands, rounds };
  }
}
