import { chooseBackend, type Platform } from "../backend/choice.ts";
import type { Backend, BackendChoice, BackendSettings } from "../compute/backend.ts";
import { spacingPolls } from "./dawn-polling.ts";
import { deviceFiles, driverObstacle } from "./gpu-obstacles.ts";
import { threadedCpuBackend, threadedEngine } from "./threads.ts";

const ADVICE =
  "Install the graphics card's driver, or use the CPU backend. On Linux, WebGPU also needs libvulkan1, and " +
  "installing chromium provides a software adapter.";

/** Opens the backend for a model of `cells` cells. */
export function openBackend(
  choice: BackendChoice,
  cells: number,
  { threads, adapter }: BackendSettings = {},
): Promise<Backend> {
  const node: Platform = {
    cpu: () => threadedCpuBackend(cells, threads),
    hostEngine: () => threadedEngine(cells, threads),
    deviceWait: spacingPolls,
    adapter: async (anyKind) => (await import("./dawn.ts")).dawnAdapter(anyKind, adapter),
    obstacle: () => driverObstacle(deviceFiles(), process.env),
    advice: ADVICE,
  };
  return chooseBackend(node, choice, cells);
}
