import { cpus } from "node:os";
import { chooseBackend, type Platform } from "../backend/choice.ts";
import { cpuBackend } from "../backend/cpu/backend.ts";
import type { Backend, BackendChoice } from "../compute/backend.ts";

const node: Platform = {
  cpu: () => cpuBackend(cpus()[0]?.model.trim()),
  adapter: async (anyKind) => (await import("./dawn.ts")).dawnAdapter(anyKind),
  advice:
    "Install the graphics card's driver, or use the CPU backend. On Linux, WebGPU also needs libvulkan1, and " +
    "installing chromium provides a software adapter.",
};

/** Opens the backend for a model of `cells` cells. */
export function openBackend(choice: BackendChoice, cells: number): Promise<Backend> {
  return chooseBackend(node, choice, cells);
}
