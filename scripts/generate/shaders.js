// Turns shaders/*.wgsl into strings, so that Node, Vitest and any bundler import them in the same way.
import { readdirSync, readFileSync, writeFileSync } from "node:fs";

const folder = new URL("../../shaders/", import.meta.url);
const sources = readdirSync(folder, { recursive: true })
  .map((file) => file.replaceAll("\\", "/"))
  .filter((file) => file.endsWith(".wgsl"))
  .map((file) => [file.slice(0, -".wgsl".length), readFileSync(new URL(file, folder), "utf8")]);

writeFileSync(
  new URL("../../src/backend/webgpu/shaders.gen.ts", import.meta.url),
  `// Generated from shaders/ by the build.\nexport const SHADERS = ${JSON.stringify(Object.fromEntries(sources), null, 2)};\n`,
);
