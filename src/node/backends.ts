import { cpus } from "node:os";
import { cpuBackend } from "../backend/cpu/backend.ts";
import type { Backend, BackendChoice } from "../compute/backend.ts";
import { RunError } from "../diagnostics/errors.ts";

/** Opens the backend for a model of `cells` cells. */
export function openBackend(choice: BackendChoice, cells: number): Promise<Backend> {
  if (choice === "gpu") throw new RunError(`No WebGPU adapter is available for ${cells} cells.`);
  return Promise.resolve(cpuBackend(cpus()[0]?.model.trim()));
}
