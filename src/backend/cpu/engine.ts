/** A loop over the range from `first` up to `end`. Its other arguments are numbers and the engine's own arrays. */
export type Kernel<Args extends Argument[]> = (first: number, end: number, ...args: Args) => number | void;

export type Argument = number | Float64Array | Int32Array;

/** Holds the CPU backend's arrays and runs its kernels on them. */
export interface Engine {
  /** How many ranges it can work on at once. */
  readonly threads: number;
  /** New arrays are full of zeros. */
  reals(length: number): Float64Array;
  indices(length: number): Int32Array;
  free(...arrays: (Float64Array | Int32Array)[]): void;
  run<Args extends Argument[]>(kernel: Kernel<Args>, first: number, end: number, ...args: Args): number;
  /** Runs a kernel on ranges that do not write to the same place, and adds up its results in their order. */
  runAll<Args extends Argument[]>(kernel: Kernel<Args>, ranges: readonly Range[], ...args: Args): number;
  /** `runAll` for a call that is made many times, and differs only in its first argument. */
  bind<Args extends Argument[]>(kernel: Kernel<[number, ...Args]>, ranges: readonly Range[], ...args: Args): Bound;
  dispose(): void;
}

export type Bound = (value: number) => void;

export type Range = readonly [first: number, end: number];

/** Below this many rows or connections, handing a range to another thread costs more than it saves. */
const LEAST_RANGE = 6000;

/** Cuts a range into equal ones: at most `most`, and none too short to be worth a thread. */
export function equalRanges(first: number, end: number, most: number): Range[] {
  const count = Math.max(1, Math.min(most, Math.floor((end - first) / LEAST_RANGE)));
  const cut = (k: number): number => first + Math.floor(((end - first) * k) / count);
  return Array.from({ length: count }, (_, k) => [cut(k), cut(k + 1)]);
}

/** The kernels as JavaScript, on ordinary arrays. `threads` only sets how ranges are cut. */
export function referenceEngine(threads = 1): Engine {
  const runAll: Engine["runAll"] = (kernel, ranges, ...args) =>
    ranges.reduce((sum, [first, end]) => sum + (kernel(first, end, ...args) ?? 0), 0);
  return {
    threads,
    reals: (length) => new Float64Array(length),
    indices: (length) => new Int32Array(length),
    free: () => undefined,
    run: (kernel, first, end, ...args) => kernel(first, end, ...args) ?? 0,
    runAll,
    bind:
      (kernel, ranges, ...args) =>
      (value) =>
        runAll(kernel, ranges, value, ...args),
    dispose: () => undefined,
  };
}
