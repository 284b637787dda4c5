// Shares the ranges of one kernel call among threads, through a job queue in shared memory. Threads claim ranges, so
// the caller never waits for one that is still starting, and a result does not depend on who took which range.
import { RunError } from "../../diagnostics/errors.ts";
import type { Range } from "../../compute/ranges.ts";

export type CompiledKernel = (...args: number[]) => number | undefined;

/** All that a worker thread needs. */
export interface WorkerData {
  readonly module: WebAssembly.Module;
  readonly memory: WebAssembly.Memory;
  /** The address of its own `SCRATCH_BYTES`. Those of later threads follow. */
  readonly scratch: number;
  readonly queue: SharedArrayBuffer;
}

/** Room for the objects that kernels make when a thread starts. */
export const SCRATCH_BYTES = 1 << 17;

export interface Threads {
  /** The caller's own thread included. */
  readonly count: number;
  /** Starts a thread that calls `serve`. */
  readonly start: (workerData: WorkerData) => void;
}

export const MOST_THREADS = 64;

// Counters, a cache line apart.
const UNCLAIMED = 0;
const UNFINISHED = 16;
const SLEEPERS = 32;
const FAILED = 33;
const TERMINATED = -1;

/** Polls of the job queue before a worker goes to sleep. Kernel calls follow each other within microseconds. */
const SPINS = 20_000;

class JobQueue {
  readonly counters: Int32Array;
  /** The kernel's index, and then its arguments. */
  readonly call: Float64Array;
  /** Per range, its two ends and its result. */
  readonly ranges: Float64Array;

  constructor(
    readonly buffer: SharedArrayBuffer,
    private readonly kernels: readonly CompiledKernel[],
  ) {
    this.counters = new Int32Array(buffer, 0, 64);
    this.call = new Float64Array(buffer, 256, 16);
    this.ranges = new Float64Array(buffer, 384, 3 * MOST_THREADS);
  }

  /** Runs one unclaimed range. False if there is none. */
  claim(): boolean {
    const left = Atomics.load(this.counters, UNCLAIMED);
    if (left <= 0) return false;
    if (Atomics.compareExchange(this.counters, UNCLAIMED, left, left - 1) === left) this.work(left);
    return true;
  }

  work(range: number): void {
    const { call: c, ranges, counters } = this;
    const at = 3 * range;
    try {
      ranges[at + 2] =
        this.kernels[c[0]](ranges[at], ranges[at + 1], c[1], c[2], c[3], c[4], c[5], c[6], c[7], c[8]) ?? 0;
    } catch {
      Atomics.store(counters, FAILED, 1);
    }
    Atomics.sub(counters, UNFINISHED, 1);
  }
}

/** A module's functions by name, in the order in which it exports them. */
export function instantiate({ module, memory, scratch }: Omit<WorkerData, "queue">): Map<string, CompiledKernel> {
  const { exports } = new WebAssembly.Instance(module, {
    env: { memory },
    kernels: { scratch, scratchBytes: SCRATCH_BYTES },
  });
  return new Map(
    Object.entries(exports).filter((entry): entry is [string, CompiledKernel] => typeof entry[1] === "function"),
  );
}

/** The life of a worker thread. */
export function serve(workerData: WorkerData): void {
  const queue = new JobQueue(workerData.queue, [...instantiate(workerData).values()]);
  const { counters } = queue;
  for (let idle = 0; Atomics.load(counters, UNCLAIMED) !== TERMINATED;) {
    if (queue.claim()) idle = 0;
    else if (++idle > SPINS) {
      Atomics.add(counters, SLEEPERS, 1);
      Atomics.wait(counters, UNCLAIMED, 0);
      Atomics.sub(counters, SLEEPERS, 1);
      idle = 0;
    }
  }
}

export class ThreadPool {
  private readonly queue: JobQueue;

  constructor(
    threads: Threads,
    program: Omit<WorkerData, "queue">,
    private readonly kernels: readonly CompiledKernel[],
  ) {
    this.queue = new JobQueue(new SharedArrayBuffer(384 + 24 * MOST_THREADS), kernels);
    for (let k = 1; k < threads.count; k++)
      threads.start({ ...program, scratch: program.scratch + k * SCRATCH_BYTES, queue: this.queue.buffer });
  }

  run(kernel: CompiledKernel, ranges: readonly Range[], args: readonly number[]): number {
    const { queue } = this;
    const { counters } = queue;
    queue.call[0] = this.kernels.indexOf(kernel);
    queue.call.set(args, 1);
    ranges.forEach((range, k) => queue.ranges.set(range, 3 * k));
    Atomics.store(counters, UNFINISHED, ranges.length);
    Atomics.store(counters, UNCLAIMED, ranges.length - 1);
    if (Atomics.load(counters, SLEEPERS) > 0) Atomics.notify(counters, UNCLAIMED, ranges.length - 1);
    queue.work(0);
    while (Atomics.load(counters, UNFINISHED) > 0) queue.claim();
    if (Atomics.load(counters, FAILED)) throw new RunError("A CPU kernel failed on one of its threads.");
    return ranges.reduce((sum, _, k) => sum + queue.ranges[3 * k + 2], 0);
  }

  terminate(): void {
    Atomics.store(this.queue.counters, UNCLAIMED, TERMINATED);
    Atomics.notify(this.queue.counters, UNCLAIMED);
  }
}
