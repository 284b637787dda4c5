import { chooseBackend, type Platform } from "../backend/choice.ts";
import type { Backend, BackendChoice } from "../compute/backend.ts";
import { threadedCpuBackend, threadedEngine } from "./threads.ts";

const ADVICE =
  "Install the graphics card's driver, or use the CPU backend. On Linux, WebGPU also needs libvulkan1, and " +
  "installing chromium provides a software adapter.";

/** Opens the backend for a model of `cells` cells. Left out, `threads` suits the model and the machine. */
export function openBackend(choice: BackendChoice, cells: number, threads?: number): Promise<Backend> {
  const node: Platform = {
    cpu: () => threadedCpuBackend(cells, threads),
    hostEngine: () => threadedEngine(cells, threads),
    adapter: async (anyKind) => (await import("./dawn.ts")).dawnAdapter(anyKind),
    advice: ADVICE,
  };
  return chooseBackend(node, choice, cells);
}
