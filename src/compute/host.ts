// Loops over a whole model in f64. Each is ordinary TypeScript, which the build also compiles to WebAssembly.
import { equalRanges, type Rounds } from "./ranges.ts";

/** A loop over the range from `first` up to `end`. The results of its ranges are added up, in their order. */
export type Kernel<Args extends unknown[]> = (first: number, end: number, ...args: Args) => number | void;

export type HostArray = Float64Array | Float32Array | Int32Array | Uint16Array | Uint8Array;

const names = new Map<unknown, string>();

/** Has the build compile these kernels, with all that they call. It must stand at the top level of a module. */
export function compiled(kernels: Readonly<Record<string, Kernel<never>>>): void {
  for (const [name, kernel] of Object.entries(kernels)) names.set(kernel, name);
}

export function compiledName(kernel: unknown): string | undefined {
  return names.get(kernel);
}

/** Runs kernels. This one runs them as JavaScript, and its `threads` only set how ranges are cut. */
export class Host {
  constructor(readonly threads = 1) {}

  /** The array, moved to where kernels need no copy of it. It lasts as long as the backend, unless it is freed. */
  share<Values extends HostArray>(array: Values): Values {
    return array;
  }

  /** Shared arrays of zeros. */
  reals(length: number): Float64Array {
    return new Float64Array(length);
  }

  indices(length: number): Int32Array {
    return new Int32Array(length);
  }

  free(..._arrays: HostArray[]): void {}

  /** Says that nothing in an object changes until it is released, but for what its shared arrays hold. */
  keep<Constant extends object>(constant: Constant): Constant {
    return constant;
  }

  release(_constant: object): void {}

  inRounds<Args extends unknown[]>(kernel: Kernel<Args>, rounds: Rounds, ...args: Args): number {
    let sum = 0;
    for (const ranges of rounds) for (const [first, end] of ranges) sum += kernel(first, end, ...args) ?? 0;
    return sum;
  }

  /** From 0 up to `count`, for a kernel whose ranges never write to the same place. */
  inParallel<Args extends unknown[]>(kernel: Kernel<Args>, count: number, ...args: Args): number {
    return this.inRounds(kernel, [equalRanges(0, count, this.threads)], ...args);
  }

  inOrder<Args extends unknown[]>(kernel: Kernel<Args>, count: number, ...args: Args): number {
    return this.inRounds(kernel, [[[0, count]]], ...args);
  }
}

export const serialHost = new Host();
