// What the command uses of fflate, by Node's own zlib, which starts and runs faster. Its bundle swaps them.
import { promisify } from "node:util";
import { deflate, deflateSync, inflateSync } from "node:zlib";

export function zlibSync(bytes: Uint8Array, { level }: { level: number }): Uint8Array {
  return deflateSync(bytes, { level, chunkSize: 1 << 18 });
}

/** On Node's pool of threads. Each piece of output waits for the main thread, so one has room for all. */
export function zlibInPool(bytes: Uint8Array, level: number): Promise<Uint8Array> {
  return promisify(deflate)(bytes, { level, chunkSize: bytes.length + (bytes.length >> 8) + 64 });
}

export function unzlibSync(bytes: Uint8Array, { out }: { out: Uint8Array }): void {
  out.set(inflateSync(bytes, { maxOutputLength: Math.max(1, out.length) }));
}

/** Only fast-png's reader imports this, and the bundle leaves that out. */
export const Unzlib = undefined;
