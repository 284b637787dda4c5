// Device time by timestamp queries. A compute pass ends wherever the phase changes, and is timed as a whole.
import { USAGE } from "./usage.ts";

/** The most passes in one submission. */
export const MOST_PASSES = 512;

const TIMESTAMP_BYTES = 8;

export class DeviceTimer {
  private readonly queries: GPUQuerySet;
  private readonly resolved: GPUBuffer;
  private readonly seconds: Record<string, number> = {};
  /** Those of the passes in the submission that is being encoded. */
  private phases: string[] = [];
  private pending: Promise<unknown> = Promise.resolve();

  /** `phaseOf` takes a kernel's label, which starts with the name of its shader. */
  constructor(
    private readonly device: GPUDevice,
    private readonly phaseOf: (label: string) => string,
  ) {
    this.queries = device.createQuerySet({ type: "timestamp", count: 2 * MOST_PASSES });
    const usage = USAGE.queryResolve | USAGE.copySource;
    this.resolved = device.createBuffer({ size: 2 * MOST_PASSES * TIMESTAMP_BYTES, usage });
  }

  /** How to begin the pass that a kernel needs, unless the present one will do. */
  passFor(label: string): GPUComputePassDescriptor | undefined {
    const phase = this.phaseOf(label);
    if (phase === this.phases.at(-1)) return undefined;
    const first = 2 * (this.phases.push(phase) - 1);
    return {
      timestampWrites: { querySet: this.queries, beginningOfPassWriteIndex: first, endOfPassWriteIndex: first + 1 },
    };
  }

  /** Submits an encoder whose passes have ended, and collects their times. */
  submit(encoder: GPUCommandEncoder): void {
    const { device, phases, seconds } = this;
    const size = 2 * phases.length * TIMESTAMP_BYTES;
    const staging = device.createBuffer({ size, usage: USAGE.mapRead | USAGE.copyTarget });
    encoder.resolveQuerySet(this.queries, 0, 2 * phases.length, this.resolved, 0);
    encoder.copyBufferToBuffer(this.resolved, 0, staging, 0, size);
    device.queue.submit([encoder.finish()]);
    this.phases = [];
    const collected = staging.mapAsync(USAGE.mapRead).then(() => {
      const times = new BigInt64Array(staging.getMappedRange());
      phases.forEach(
        (phase, k) => (seconds[phase] = (seconds[phase] ?? 0) + Number(times[2 * k + 1] - times[2 * k]) / 1e9),
      );
      staging.destroy();
    });
    // A lost device shows in the run itself.
    this.pending = Promise.allSettled([this.pending, collected]);
  }

  /** Per phase, of all that has been submitted. */
  async totals(): Promise<Record<string, number>> {
    await this.pending;
    return { ...this.seconds };
  }
}
