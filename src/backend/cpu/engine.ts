import { Host, type Kernel } from "../../compute/host.ts";
import type { Range } from "../../compute/ranges.ts";

export type Argument = number | Float64Array | Int32Array;

export type Bound = (value: number) => void;

/** A host with quicker calls, for the many short kernels whose arguments are numbers and its own shared arrays. */
export class Engine extends Host {
  run<Args extends Argument[]>(kernel: Kernel<Args>, first: number, end: number, ...args: Args): number {
    return kernel(first, end, ...args) ?? 0;
  }

  /** Runs a kernel on ranges that do not write to the same place. */
  runAll<Args extends Argument[]>(kernel: Kernel<Args>, ranges: readonly Range[], ...args: Args): number {
    return ranges.reduce((sum, [first, end]) => sum + (kernel(first, end, ...args) ?? 0), 0);
  }

  /** `runAll` for a call that is made many times, and differs only in its first argument. */
  bind<Args extends Argument[]>(kernel: Kernel<[number, ...Args]>, ranges: readonly Range[], ...args: Args): Bound {
    return (value) => this.runAll(kernel, ranges, value, ...args);
  }

  dispose(): void {}
}
