// Builds dist/. Every script in scripts/generate/ first writes the `*.gen.ts` source that it is responsible for.
import { spawnSync } from "node:child_process";
import { chmodSync, existsSync, readdirSync, rmSync } from "node:fs";

const generators = new URL("generate/", import.meta.url);
for (const name of existsSync(generators) ? readdirSync(generators) : []) await import(new URL(name, generators).href);

rmSync("dist", { recursive: true, force: true });
const { status } = spawnSync(process.execPath, ["node_modules/typescript/bin/tsc"], { stdio: "inherit" });
if (status !== 0) process.exit(status ?? 1);
await import("./bundle-command.js");
chmodSync("dist/cli/main.js", 0o755);

// The bundled app replaces what the compiler made of src/app.
const { build } = await import("vite");
await build({ configFile: false, ...(await import("../src/app/vite.config.js")).default });
