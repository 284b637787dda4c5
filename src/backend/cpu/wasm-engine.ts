import { compiledName, type HostArray, type Kernel } from "../../compute/host.ts";
import type { Range, Rounds } from "../../compute/ranges.ts";
import { type Argument, type Bound, Engine } from "./engine.ts";
import { Heap } from "./heap.ts";
import { type Form, HeapFullError, Image, LAYOUT } from "./image.ts";
import { KERNELS_BASE64 } from "./kernels.gen.ts";
import { type CompiledKernel, instantiate, SCRATCH_BYTES, ThreadPool, type Threads } from "./thread-pool.ts";

let compiled: WebAssembly.Module | undefined;

function decoded(base64: string): Uint8Array<ArrayBuffer> {
  const text = atob(base64);
  const bytes = new Uint8Array(text.length);
  for (let k = 0; k < bytes.length; k++) bytes[k] = text.charCodeAt(k);
  return bytes;
}

/** A shared array is passed by its address. */
function passed(argument: Argument | undefined): number {
  return typeof argument === "object" ? argument.byteOffset : (argument ?? 0);
}

interface Counterpart {
  readonly call: CompiledKernel;
  readonly forms: readonly Form[];
  readonly reads: ReadonlySet<string>;
}

/**
 * The kernels as WebAssembly. Its memory ends at 4 GiB: once an array does not fit, the JavaScript kernels take over.
 * The constructor throws where the platform lacks SIMD or shared memory.
 */
export class WasmEngine extends Engine {
  private readonly heap = new Heap();
  private readonly program = {
    module: (compiled ??= new WebAssembly.Module(decoded(KERNELS_BASE64))),
    memory: this.heap.memory,
    scratch: this.heap.allocate(SCRATCH_BYTES * this.threads) ?? 0,
  };
  private readonly exports = instantiate(this.program);
  private readonly counterparts = new Map<unknown, Counterpart>();
  private readonly kept = new WeakMap<object, Image>();
  private readonly image = new Image(this.heap, this.kept);
  private overflowed = false;
  /** Started by the first range that is worth sharing, so that a small run never pays for it. */
  private pool: ThreadPool | undefined;

  constructor(private readonly workers?: Threads) {
    super(workers?.count);
  }

  override share<Values extends HostArray>(array: Values): Values {
    const address = this.heap.holds(array) ? undefined : this.checked(this.heap.reserve(array.byteLength));
    if (!address) return array;
    const shared = this.heap.viewLike(array, address);
    shared.set(array);
    return shared;
  }

  override reals(length: number): Float64Array {
    const address = this.checked(this.heap.allocate(8 * length));
    return address ? new Float64Array(this.heap.data.buffer, address, length) : super.reals(length);
  }

  override indices(length: number): Int32Array {
    const address = this.checked(this.heap.allocate(4 * length));
    return address ? new Int32Array(this.heap.data.buffer, address, length) : super.indices(length);
  }

  override free(...arrays: HostArray[]): void {
    for (const array of arrays) if (this.heap.holds(array)) this.heap.free(array.byteOffset);
  }

  override keep<Constant extends object>(constant: Constant): Constant {
    if (!this.kept.has(constant)) this.kept.set(constant, new Image(this.heap, this.kept));
    return constant;
  }

  override release(constant: object): void {
    this.kept.get(constant)?.clear(false);
    this.kept.delete(constant);
  }

  override inRounds<Args extends unknown[]>(kernel: Kernel<Args>, rounds: Rounds, ...args: Args): number {
    const { image } = this;
    const counterpart = this.counterpartOf(kernel);
    if (!counterpart) return super.inRounds(kernel, rounds, ...args);
    try {
      image.reads = counterpart.reads;
      const placed = counterpart.forms.map((form, k) => image.place(args[k], form));
      const sum = rounds.reduce((all, ranges) => all + this.call(counterpart.call, ranges, placed), 0);
      image.copyBack();
      return sum;
    } catch (error) {
      if (!(error instanceof HeapFullError)) throw error;
      this.overflowed = true;
      return super.inRounds(kernel, rounds, ...args);
    } finally {
      image.clear(true);
    }
  }

  override run<Args extends Argument[]>(kernel: Kernel<Args>, first: number, end: number, ...args: Args): number {
    const call = this.counterpartOf(kernel)?.call;
    if (!call) return super.run(kernel, first, end, ...args);
    const [a, b, c, d, e, f, g, h] = args;
    return (
      call(first, end, passed(a), passed(b), passed(c), passed(d), passed(e), passed(f), passed(g), passed(h)) ?? 0
    );
  }

  override runAll<Args extends Argument[]>(kernel: Kernel<Args>, ranges: readonly Range[], ...args: Args): number {
    if (ranges.length === 1) return this.run(kernel, ranges[0][0], ranges[0][1], ...args);
    const call = this.counterpartOf(kernel)?.call;
    return call ? this.call(call, ranges, args.map(passed)) : super.runAll(kernel, ranges, ...args);
  }

  override bind<Args extends Argument[]>(
    kernel: Kernel<[number, ...Args]>,
    ranges: readonly Range[],
    ...args: Args
  ): Bound {
    const call = this.counterpartOf(kernel)?.call;
    if (!call || ranges.length !== 1) return super.bind(kernel, ranges, ...args);
    const [[first, end]] = ranges;
    const [a, b, c, d, e, f, g] = args.map(passed);
    return (value) => call(first, end, value, a, b, c, d, e, f, g);
  }

  override dispose(): void {
    this.pool?.terminate();
    this.pool = undefined;
  }

  private call(kernel: CompiledKernel, ranges: readonly Range[], args: readonly number[]): number {
    if (ranges.length === 1 || !this.workers)
      return ranges.reduce((sum, [first, end]) => sum + (kernel(first, end, ...args) ?? 0), 0);
    this.pool ??= new ThreadPool(this.workers, this.program, [...this.exports.values()]);
    return this.pool.run(kernel, ranges, args);
  }

  private counterpartOf(kernel: unknown): Counterpart | undefined {
    if (this.overflowed) return undefined;
    const known = this.counterparts.get(kernel);
    if (known) return known;
    const name = compiledName(kernel) ?? "";
    const call = this.exports.get(`kernel_${name}`);
    if (!call) throw new Error("A kernel was not handed to `compiled`, or the build is out of date.");
    const { forms, reads } = LAYOUT.kernels[name];
    this.counterparts.set(kernel, { call, forms, reads: new Set(reads) });
    return this.counterparts.get(kernel);
  }

  private checked(address: number | undefined): number | undefined {
    if (address === undefined) this.overflowed = true;
    return address;
  }
}
