import type { Backend, BackendChoice } from "../compute/backend.ts";
import { chooseBackend, type Platform } from "./choice.ts";
import { cpuBackend } from "./cpu/backend.ts";

const browser: Platform = {
  cpu: () => cpuBackend(),
  adapter: async () =>
    (await globalThis.navigator?.gpu?.requestAdapter({ powerPreference: "high-performance" })) ?? null,
  advice: "Use a browser with WebGPU, on a page served over HTTPS or from localhost, or use the CPU backend.",
};

/** Opens the backend for a model of `cells` cells, in a page or a web worker. */
export function openBrowserBackend(choice: BackendChoice, cells: number): Promise<Backend> {
  return chooseBackend(browser, choice, cells);
}
