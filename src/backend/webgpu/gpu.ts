import type { Resource } from "../../compute/algebra.ts";
import { DeviceFullError } from "../../compute/device-full.ts";
import { type GpuWork, noGpuWork } from "../../compute/gpu-work.ts";
import { figure } from "../../diagnostics/wording.ts";
import { Backlog } from "./backlog.ts";
import { Faults } from "./faults.ts";
import { bindingsOf, type Definitions, shaderCode, type ShaderName, WORKGROUP } from "./shader.ts";
import { DeviceTimer, MOST_PASSES } from "./timer.ts";
import { USAGE } from "./usage.ts";

/** Words between the parameters of two dispatches: the 256 bytes to which WebGPU aligns them. */
const PARAMETER_STRIDE = 64;

/** A submission ends after this many dispatches, or threads, so that a display's watchdog never sees a long one. */
const MOST_DISPATCHES = MOST_PASSES;
const MOST_THREADS = { hardware: 2 ** 24, software: 2 ** 20 };

/** Firefox and Deno compile by naga, which on Vulkan leaves storage incoherent. */
const NAGA_ON_VULKAN = /(X11|Android).*Firefox|^Deno/;

export type Limits = Pick<
  GPUSupportedLimits,
  "maxStorageBufferBindingSize" | "maxBufferSize" | "maxComputeWorkgroupsPerDimension"
>;

/** An array on the device. */
export interface Storage extends Resource {
  readonly id: number;
  readonly buffer: GPUBuffer;
}

export interface Kernel {
  readonly label: string;
  /** It is there before the backlog lets a dispatch of it through. */
  pipeline?: GPUComputePipeline;
  readonly layout: GPUBindGroupLayout;
  readonly bindings: readonly number[];
  readonly bindGroups: Map<string, GPUBindGroup>;
}

/** A dispatch whose parameters stay on the device, so that repeating it sends nothing. */
export interface Command extends Resource {
  readonly kernel: Kernel;
  readonly bindGroup: GPUBindGroup;
  readonly groups: number;
  /** As for `dispatchGroups`. */
  readonly items: number;
}

/** How a platform best waits for a device's work. */
export type DeviceWait = <Value>(work: Promise<Value>) => Promise<Value>;

type Part = readonly [Storage, bytes: number, offset?: number];

const NO_OFFSET = [0];

/** A copy if they are `kept` for later, or in shared memory, which not every implementation takes. */
function bytesOf({ buffer, byteOffset, byteLength }: ArrayBufferView, kept = false): Uint8Array<ArrayBuffer> {
  const bytes = new Uint8Array(buffer, byteOffset, byteLength);
  return buffer instanceof ArrayBuffer && !kept ? (bytes as Uint8Array<ArrayBuffer>) : bytes.slice();
}

export function largestArray({ maxStorageBufferBindingSize, maxBufferSize }: Limits): number {
  return Math.min(maxStorageBufferBindingSize, maxBufferSize);
}

export function tooLarge(bytes: number, limits: Limits): DeviceFullError {
  const size = (count: number): string => `${figure(count / 2 ** 20)} MiB`;
  return new DeviceFullError(
    `The model is too large for this GPU: it needs an array of ${size(bytes)}, and the device allows ` +
      `${size(largestArray(limits))}. Use the CPU backend.`,
  );
}

/** A device with its queue of dispatches, which go out in batches. Only `read` and `keepPace` wait. */
export class Gpu {
  readonly work: GpuWork = noGpuWork();
  /** Whether threads see each other's writes to storage after a `storageBarrier`. A kernel that needs it must ask. */
  readonly coherent: boolean = !NAGA_ON_VULKAN.test(globalThis.navigator?.userAgent ?? "");
  private readonly faults: Faults;
  private readonly backlog = new Backlog();
  private readonly kernels = new Map<string, Kernel>();
  private readonly parameters = new Uint32Array(PARAMETER_STRIDE * MOST_DISPATCHES);
  private readonly parameterBuffer: GPUBuffer;
  private batch: { encoder: GPUCommandEncoder; pass: GPUComputePassEncoder } | undefined;
  private timer: DeviceTimer | undefined;
  private dispatches = 0;
  private parameterWords = 0;
  private threads = 0;
  private arrays = 0;
  private spareStaging: GPUBuffer | undefined;
  private earlierWork: Promise<unknown> = Promise.resolve();

  constructor(
    readonly device: GPUDevice,
    readonly limits: Limits,
    readonly software: boolean,
    private readonly waitFor: DeviceWait = (work) => work,
  ) {
    this.faults = new Faults(device);
    const usage = USAGE.uniform | USAGE.copyTarget;
    this.parameterBuffer = device.createBuffer({ size: this.parameters.byteLength, usage });
  }

  /** Throws a `DeviceFullError` unless an array may be this large. */
  requireRoom(bytes: number): void {
    if (bytes > largestArray(this.limits)) throw tooLarge(bytes, this.limits);
  }

  /** An array of zeros. */
  storage(bytes: number): Storage {
    this.requireRoom(bytes);
    // A binding must hold at least one element, of any of the shaders' types.
    const size = Math.max(64, 4 * Math.ceil(bytes / 4));
    const buffer = this.device.createBuffer({ size, usage: USAGE.storage | USAGE.copySource | USAGE.copyTarget });
    const dispose = (): void => {
      for (const { bindGroups } of this.kernels.values()) bindGroups.clear();
      this.destroy(buffer);
    };
    return { id: this.arrays++, buffer, dispose };
  }

  upload(data: ArrayBufferView): Storage {
    const storage = this.storage(data.byteLength);
    this.send(storage.buffer, 0, bytesOf(data));
    return storage;
  }

  write({ buffer }: Storage, data: ArrayBufferView, byteOffset = 0): void {
    if (data.byteLength === 0) return;
    const bytes = bytesOf(data, this.backlog.isHolding);
    this.backlog.add(() => {
      // A write overtakes whatever has not been submitted.
      this.submit();
      this.send(buffer, byteOffset, bytes);
    });
  }

  /** Waits for all work so far, and gives the first `bytes` of each array, end to end. */
  read(...parts: readonly Part[]): Promise<ArrayBuffer> {
    return this.waitFor(this.backlog.result(() => this.readNow(parts)));
  }

  /** Waits for the work queued before the previous call, so that the device stays busy and the queue short. */
  async keepPace(): Promise<void> {
    const wait = async (): Promise<unknown> => {
      this.submit();
      const earlier = this.earlierWork;
      // A failure shows in `faults`.
      this.earlierWork = this.device.queue.onSubmittedWorkDone().catch(() => undefined);
      this.work.gpuWaits++;
      return this.faults.guard(earlier);
    };
    await this.waitFor(this.backlog.result(wait));
  }

  /** Times all that follows by its phase, if the device has timestamps. */
  startTimer(phaseOf: (label: string) => string): DeviceTimer | undefined {
    const timer = this.device.features.has("timestamp-query") ? new DeviceTimer(this.device, phaseOf) : undefined;
    this.backlog.add(() => {
      this.submit();
      this.timer = timer;
    });
    return timer;
  }

  /** Starts to compile a variant of a shader on first use. */
  kernel(name: ShaderName, definitions: Definitions = {}): Kernel {
    const label = `${name} ${JSON.stringify(definitions)}`;
    const kernel = this.kernels.get(label) ?? this.compile(label, shaderCode(name, definitions));
    this.kernels.set(label, kernel);
    return kernel;
  }

  /** Queues `threads` threads of a kernel, with its arrays in the order of their bindings. */
  dispatch(kernel: Kernel, arrays: readonly Storage[], threads: number, parameters: readonly number[]): void {
    this.dispatchGroups(kernel, arrays, Math.ceil(threads / WORKGROUP), parameters, threads);
  }

  /** The same, for workgroups that loop, and take as long as `items` threads would. */
  dispatchGroups(
    kernel: Kernel,
    arrays: readonly Storage[],
    groups: number,
    parameters: readonly number[],
    items: number,
  ): void {
    if (groups === 0) return;
    const bindGroup = this.bindGroup(kernel, arrays);
    this.backlog.add(() => {
      const at = this.parameterWords;
      this.parameterWords += PARAMETER_STRIDE;
      this.parameters.set(parameters, at);
      this.encode({ kernel, bindGroup, groups, items }, [4 * at]);
    });
  }

  /** Sets up what `dispatchGroups` would queue, for `repeat`. It lasts no longer than its arrays. */
  command(
    kernel: Kernel,
    arrays: readonly Storage[],
    groups: number,
    parameters: readonly number[],
    items: number,
  ): Command {
    const buffer = this.device.createBuffer({ size: 4 * PARAMETER_STRIDE, usage: USAGE.uniform | USAGE.copyTarget });
    this.send(buffer, 0, bytesOf(Uint32Array.from(parameters)));
    const bindGroup = this.newBindGroup(kernel, buffer, arrays);
    return { kernel, bindGroup, groups, items, dispose: () => this.destroy(buffer) };
  }

  repeat(command: Command): void {
    this.backlog.add(() => this.encode(command, NO_OFFSET));
  }

  dispose(): void {
    this.batch = undefined;
    this.device.destroy();
  }

  private compile(label: string, code: string): Kernel {
    const { device } = this;
    const entries = bindingsOf(code);
    const layout = device.createBindGroupLayout({ entries });
    const kernel: Kernel = { label, layout, bindings: entries.map(({ binding }) => binding), bindGroups: new Map() };
    const descriptor = {
      label,
      layout: device.createPipelineLayout({ bindGroupLayouts: [layout] }),
      compute: { module: device.createShaderModule({ label, code }) },
    };
    // Only the plain call puts its error in a scope, where `faults` finds it among the others.
    const compiled = device
      .createComputePipelineAsync(descriptor)
      .catch(() => device.createComputePipeline(descriptor));
    this.backlog.waitFor(compiled.then((pipeline) => (kernel.pipeline = pipeline)));
    return kernel;
  }

  private send(buffer: GPUBuffer, byteOffset: number, bytes: Uint8Array<ArrayBuffer>): void {
    if (bytes.length > 0) this.device.queue.writeBuffer(buffer, byteOffset, bytes);
    this.work.gpuBytes += bytes.length;
  }

  private destroy(buffer: GPUBuffer): void {
    this.backlog.add(() => {
      this.submit();
      buffer.destroy();
    });
  }

  private async readNow(parts: readonly Part[]): Promise<ArrayBuffer> {
    this.submit();
    const size = parts.reduce((sum, [, bytes]) => sum + bytes, 0);
    const staging = this.takeStaging(size);
    const encoder = this.device.createCommandEncoder();
    let at = 0;
    for (const [{ buffer }, bytes, offset = 0] of parts) {
      encoder.copyBufferToBuffer(buffer, offset, staging, at, bytes);
      at += bytes;
    }
    this.device.queue.submit([encoder.finish()]);
    this.work.gpuReadbacks++;
    this.work.gpuWaits++;
    this.work.gpuBytes += size;
    const data = await this.faults.guard(
      staging.mapAsync(USAGE.mapRead, 0, size).then(() => staging.getMappedRange(0, size).slice(0)),
    );
    staging.unmap();
    this.spareStaging?.destroy();
    this.spareStaging = staging;
    return data;
  }

  private encode({ kernel, bindGroup, groups, items }: Omit<Command, "dispose">, offsets: number[]): void {
    const timed = this.timer?.passFor(kernel.label);
    if (!this.batch || timed) {
      this.batch?.pass.end();
      const encoder = this.batch?.encoder ?? this.device.createCommandEncoder();
      this.batch = { encoder, pass: encoder.beginComputePass(timed) };
    }
    const { pass } = this.batch;
    pass.setPipeline(kernel.pipeline as GPUComputePipeline);
    pass.setBindGroup(0, bindGroup, offsets);
    const rows = Math.ceil(groups / this.limits.maxComputeWorkgroupsPerDimension);
    pass.dispatchWorkgroups(Math.ceil(groups / rows), rows);
    this.work.gpuDispatches++;
    this.threads += items;
    const full = this.threads >= MOST_THREADS[this.software ? "software" : "hardware"];
    if (full || ++this.dispatches === MOST_DISPATCHES) this.submit();
  }

  private submit(): void {
    if (!this.batch) return;
    const { queue } = this.device;
    this.batch.pass.end();
    if (this.parameterWords > 0) queue.writeBuffer(this.parameterBuffer, 0, this.parameters, 0, this.parameterWords);
    this.work.gpuBytes += 4 * this.parameterWords;
    if (this.timer) this.timer.submit(this.batch.encoder);
    else queue.submit([this.batch.encoder.finish()]);
    this.batch = undefined;
    this.dispatches = this.parameterWords = this.threads = 0;
  }

  private bindGroup(kernel: Kernel, arrays: readonly Storage[]): GPUBindGroup {
    const key = arrays.map(({ id }) => id).join();
    const group = kernel.bindGroups.get(key) ?? this.newBindGroup(kernel, this.parameterBuffer, arrays);
    kernel.bindGroups.set(key, group);
    return group;
  }

  private newBindGroup({ layout, bindings }: Kernel, parameters: GPUBuffer, arrays: readonly Storage[]): GPUBindGroup {
    const resources = [{ buffer: parameters, size: 4 * PARAMETER_STRIDE }, ...arrays.map(({ buffer }) => ({ buffer }))];
    const entries = resources.map((resource, k) => ({ binding: bindings[k], resource }));
    return this.device.createBindGroup({ layout, entries });
  }

  /** Reads may overlap, so each has its buffer to itself. */
  private takeStaging(size: number): GPUBuffer {
    const spare = this.spareStaging;
    this.spareStaging = undefined;
    if (spare && spare.size >= size) return spare;
    spare?.destroy();
    return this.device.createBuffer({ size, usage: USAGE.mapRead | USAGE.copyTarget });
  }
}
