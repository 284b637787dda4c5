import type { Backend, BackendChoice } from "../compute/backend.ts";
import { RunError } from "../diagnostics/errors.ts";
import type { GpuHost } from "./webgpu/backend.ts";

/** What Node or a browser offers. */
export interface Platform extends GpuHost {
  cpu(): Backend | Promise<Backend>;
  /** The WebGPU adapter that the user named, or the best. Only if `anyKind` is a software one worth a search. */
  adapter(anyKind: boolean): Promise<GPUAdapter | null>;
  /** Asked when no hardware was offered: what may be hiding a GPU and what cures that, unless there is no sign of one. */
  obstacle(): string | undefined;
  /** What to do when there is no adapter, and no obstacle is known. */
  readonly advice: string;
}

/** The names that pick a GPU by its kind, on every platform. */
export function isPowerPreference(name: string): name is GPUPowerPreference {
  return name === "high-performance" || name === "low-power";
}

/** Opens the backend for a model of `cells` cells. `auto` starts on the CPU, and leaves it to the run to try a GPU. */
export async function chooseBackend(platform: Platform, choice: BackendChoice, cells: number): Promise<Backend> {
  if (choice === "gpu") return anyGpu(platform, cells);
  const cpu = await platform.cpu();
  return choice === "cpu" ? cpu : Object.assign(cpu, { openGpu: () => hardwareGpu(platform, cells) });
}

async function anyGpu(platform: Platform, cells: number): Promise<Backend> {
  const adapter = await platform.adapter(true);
  if (!adapter) throw new RunError(`No WebGPU adapter was found. ${platform.obstacle() ?? platform.advice}`);
  return backendOn(adapter, platform, cells);
}

async function hardwareGpu(platform: Platform, cells: number): Promise<Backend | undefined> {
  const adapter = await platform.adapter(false);
  if (adapter && !(await import("./webgpu/backend.ts")).isSoftware(adapter)) return backendOn(adapter, platform, cells);
  const obstacle = platform.obstacle();
  if (obstacle) throw new RunError(`WebGPU offers no hardware. ${obstacle}`);
  return undefined;
}

/** The GPU's code is loaded only if it is used. */
async function backendOn(adapter: GPUAdapter, platform: Platform, cells: number): Promise<Backend> {
  const { webGpuBackend } = await import("./webgpu/backend.ts");
  return webGpuBackend(adapter, cells, {}, platform);
}
