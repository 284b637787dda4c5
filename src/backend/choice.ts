import type { Backend, BackendChoice } from "../compute/backend.ts";
import { RunError } from "../diagnostics/errors.ts";
import type { Engine } from "./cpu/engine.ts";

/** What Node or a browser offers. */
export interface Platform {
  cpu(): Backend | Promise<Backend>;
  /** Threads for the work that a GPU leaves to the host. */
  hostEngine?(): Engine;
  /** The best WebGPU adapter. Only if `anyKind` is it worth searching for a software one. */
  adapter(anyKind: boolean): Promise<GPUAdapter | null>;
  /** What to do when there is no adapter. */
  readonly advice: string;
}

/** Under this many cells, the time to launch a dispatch outweighs the work in it. */
export const FEWEST_GPU_CELLS = 200_000;

/** Opens the backend for a model of `cells` cells. The GPU's code is loaded only if it may be used. */
export async function chooseBackend(platform: Platform, choice: BackendChoice, cells: number): Promise<Backend> {
  if (choice === "cpu" || (choice === "auto" && cells < FEWEST_GPU_CELLS)) return platform.cpu();
  try {
    const adapter = await platform.adapter(choice === "gpu");
    if (!adapter) throw new RunError(`No WebGPU adapter was found. ${platform.advice}`);
    const { isSoftware, webGpuBackend } = await import("./webgpu/backend.ts");
    if (choice === "gpu" || !isSoftware(adapter))
      return await webGpuBackend(adapter, cells, {}, platform.hostEngine?.());
  } catch (error) {
    if (choice === "gpu" || !(error instanceof RunError)) throw error;
  }
  return platform.cpu();
}
