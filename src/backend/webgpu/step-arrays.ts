import type { Resource } from "../../compute/algebra.ts";
import { type Gpu, largestArray, type Storage } from "./gpu.ts";

/** An array that has had to grow once gets this much room, as it will probably grow again. */
const ROOM = 1.1;

/** Named arrays whose contents, and perhaps their sizes, change from step to step. */
export class StepArrays implements Resource {
  private readonly arrays = new Map<string, Storage>();

  constructor(private readonly gpu: Gpu) {}

  /** Uploads `data` to the start of an array of at least `bytes`. */
  put(name: string, data: ArrayBufferView, bytes = data.byteLength): Storage {
    const { gpu } = this;
    let storage = this.arrays.get(name);
    if (!storage || storage.buffer.size < bytes) {
      storage?.dispose();
      storage = gpu.storage(Math.max(bytes, storage ? Math.min(ROOM * bytes, largestArray(gpu.limits)) : 0));
      this.arrays.set(name, storage);
    }
    gpu.write(storage, data);
    return storage;
  }

  dispose(): void {
    for (const storage of this.arrays.values()) storage.dispose();
    this.arrays.clear();
  }
}
