// Files that Node's own pool of threads writes while the run goes on. Each is written under another name, and all take
// their own names in the order in which they were added, so a checkpoint is never on disk before the outputs it counts.
import * as fs from "node:fs";
import { promisify } from "node:util";
import type { Chunk } from "../results/sink.ts";

const writev = promisify(fs.writev);

/** Writes a file in one call to the pool, unless the disk takes only a part. */
export async function writeInPool(path: string, chunks: readonly Chunk[]): Promise<void> {
  const file = fs.openSync(path, "w");
  try {
    const left = chunks.map((chunk) => (typeof chunk === "string" ? Buffer.from(chunk) : chunk));
    while (left.length > 0) {
      let { bytesWritten } = await writev(file, left);
      while (left.length > 0 && bytesWritten >= left[0].length) bytesWritten -= left.shift()?.length ?? 0;
      if (left.length > 0) left[0] = left[0].subarray(bytesWritten);
    }
  } finally {
    fs.closeSync(file);
  }
}

export interface QueuedFile {
  readonly path: string;
  /** Ends when it is whole under its other name. */
  readonly written: Promise<void>;
  readonly commit: () => void;
  readonly discard: () => Promise<void>;
}

export class WriteQueue {
  private readonly paths = new Set<string>();
  private last: Promise<void> = Promise.resolve();
  private failure: { readonly error: unknown } | undefined;

  get isEmpty(): boolean {
    return this.paths.size === 0;
  }

  /** Ends when the queue is empty. It never fails. */
  get drained(): Promise<void> {
    return this.last;
  }

  has(path: string): boolean {
    return this.paths.has(path);
  }

  /** After a failure, the files behind it are discarded. */
  add({ path, written, commit, discard }: QueuedFile): void {
    const outcome = written.then(
      () => undefined,
      (error: unknown) => ({ error }),
    );
    this.paths.add(path);
    this.last = this.last.then(async () => {
      const failure = await outcome;
      this.failure ??= failure;
      try {
        if (!this.failure) commit();
      } catch (error) {
        this.failure = { error };
      }
      // The first error is the one to report.
      if (this.failure) await discard().catch(() => undefined);
      this.paths.delete(path);
    });
  }

  throwIfFailed(): void {
    if (this.failure) throw this.failure.error;
  }

  /** Waits for all files. It throws a failure once, and the queue then takes files again. */
  async settle(): Promise<void> {
    await this.last;
    try {
      this.throwIfFailed();
    } finally {
      this.failure = undefined;
    }
  }
}
