// WebGPU in Node, through the optional `webgpu` package, which wraps Chromium's Dawn.
import { tmpdir } from "node:os";
import { isPowerPreference } from "../backend/choice.ts";
import { InputError, RunError } from "../diagnostics/errors.ts";
import { swiftShaderManifest } from "./chromium.ts";
import { deviceFiles, packageCure } from "./gpu-obstacles.ts";

/** Dawn aborts the process if an instance is collected while its devices live, so these are never dropped. */
const instances = new Map<string, GPU>();

async function request(name: string): Promise<GPUAdapter | null> {
  const { create } = await import("webgpu").catch((error: NodeJS.ErrnoException) => {
    const cause = error.message.split("\n")[0];
    throw new RunError(`The webgpu package did not load (${cause}). ${packageCure(error, process.platform)}`);
  });
  // An instance keeps the drivers that it found when it was made.
  const key = `${name} ${process.env.VK_ICD_FILENAMES}`;
  // Dawn would round timestamps to 65 µs, as a browser must.
  const flags = [
    "disable-dawn-features=timestamp_quantization",
    ...(isPowerPreference(name) ? [] : [`adapter=${name}`]),
  ];
  const gpu = instances.get(key) ?? create(flags);
  instances.set(key, gpu);
  if (isPowerPreference(name)) return gpu.requestAdapter({ powerPreference: name });
  try {
    return await gpu.requestAdapter();
  } catch (error) {
    // Dawn lists its adapters nowhere but in this error.
    const names = new Set(Array.from(String(error).matchAll(/name: '(.*)'/g), ([, found]) => `"${found}"`));
    if (names.size === 0) return null;
    throw new InputError(`no GPU has "${name}" in its name. There are: ${[...names].join(", ")}.`);
  }
}

/**
 * The system's adapter with `name` in its name, or of that power preference. If it has none at all, and if `anyKind`,
 * the SwiftShader of an installed browser.
 */
export async function dawnAdapter(anyKind: boolean, name = "high-performance"): Promise<GPUAdapter | null> {
  const { env, platform } = process;
  // Asking Dawn where there is no GPU only costs time and prints warnings.
  const hardware = platform !== "linux" || deviceFiles().length > 0;
  if (!hardware && !anyKind) return null;
  // Mesa's drivers print an error without it, though nothing here needs a display.
  if (platform === "linux") env.XDG_RUNTIME_DIR ??= tmpdir();

  // A driver that the user has named is not replaced.
  const manifest = anyKind && !env.VK_ICD_FILENAMES && !env.VK_DRIVER_FILES ? swiftShaderManifest() : undefined;
  if (hardware || !manifest) {
    const adapter = await request(name);
    if (adapter || !manifest) return adapter;
  }
  env.VK_ICD_FILENAMES = manifest;
  return request(name);
}
