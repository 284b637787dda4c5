// Bundles the command into scripts, and stores their bytecode. src/cli/bundle.ts runs them.
import { readFileSync, writeFileSync } from "node:fs";
import { resolve } from "node:path";
import { setFlagsFromString } from "node:v8";
import { build } from "vite";
import { bytecodeFile, compile } from "../dist/cli/bundle.js";

// Scripts stay two folders deep, from where the package's own files are found.
const FOLDER = "dist/cli";
const NAME = "bundled-[name].cjs";

const { output } = await build({
  configFile: false,
  logLevel: "warn",
  resolve: { alias: { fflate: resolve("dist/node/zlib.js") } },
  ssr: { noExternal: true, external: ["webgpu"] },
  build: {
    ssr: "dist/cli/command.js",
    target: "node20",
    outDir: FOLDER,
    emptyOutDir: false,
    license: { fileName: "licenses.txt" },
    rolldownOptions: { output: { format: "cjs", entryFileNames: NAME, chunkFileNames: NAME, comments: false } },
  },
});

for (const { fileName } of output.filter(({ type }) => type === "chunk")) {
  const file = resolve(FOLDER, fileName);
  // A script that comes from bytecode cannot import, so it is handed a function that does. ASCII needs no decoding.
  const body = readFileSync(file, "utf8")
    .replaceAll('import("', 'importModule("')
    .replace(/[\u0080-\uffff]/g, (unit) => `\\u${unit.charCodeAt(0).toString(16).padStart(4, "0")}`);
  writeFileSync(file, `(function (exports, require, __filename, importModule) {${body}\n})`);

  setFlagsFromString("--no-lazy");
  const script = compile(file);
  // The bytecode is stamped with the flags, which must be those that it will run under.
  setFlagsFromString("--lazy");
  writeFileSync(bytecodeFile(file), script.createCachedData());
}
