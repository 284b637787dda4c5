// WebGPU in Node, through the optional `webgpu` package, which wraps Chromium's Dawn.
import { readdirSync } from "node:fs";
import { tmpdir } from "node:os";
import { RunError } from "../diagnostics/errors.ts";
import { swiftShaderManifest } from "./chromium.ts";

/** Dawn aborts the process if an instance is collected while its devices live, so these are never dropped. */
const instances: Partial<Record<"system" | "swiftShader", GPU>> = {};

async function loadDawn(): Promise<(options: string[]) => GPU> {
  try {
    return (await import("webgpu")).create;
  } catch (error) {
    const cause = error instanceof Error ? error.message.split("\n")[0] : String(error);
    throw new RunError(
      `The GPU backend needs the webgpu package, which did not load (${cause}). Run: npm install webgpu`,
    );
  }
}

/** On Linux a GPU has a device file. Asking Dawn where there is none only costs time and prints warnings. */
function mayHaveHardware(): boolean {
  return process.platform !== "linux" || readdirSync("/dev").some((name) => /^(dri|nvidia|dxg|mali|kgsl)/.test(name));
}

/** The system's best adapter. Failing that, and if `anyKind`, the SwiftShader of an installed browser. */
export async function dawnAdapter(anyKind: boolean): Promise<GPUAdapter | null> {
  const { env } = process;
  const hardware = mayHaveHardware();
  if (!hardware && !anyKind) return null;
  const create = await loadDawn();
  // Mesa's drivers print an error without it, though nothing here needs a display.
  if (process.platform === "linux") env.XDG_RUNTIME_DIR ??= tmpdir();
  if (instances.swiftShader) return instances.swiftShader.requestAdapter();

  // A driver that the user has named is not replaced.
  const manifest = anyKind && !env.VK_ICD_FILENAMES && !env.VK_DRIVER_FILES ? swiftShaderManifest() : undefined;
  if (hardware || !manifest) {
    instances.system ??= create([]);
    const adapter = await instances.system.requestAdapter({ powerPreference: "high-performance" });
    if (adapter || !manifest) return adapter;
  }
  env.VK_ICD_FILENAMES = manifest;
  instances.swiftShader = create([]);
  return instances.swiftShader.requestAdapter();
}
