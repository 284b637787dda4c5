// Compiles the CPU kernels to WebAssembly from the same TypeScript that runs as their reference.
import { execFileSync } from "node:child_process";
import { createHash } from "node:crypto";
import { existsSync, readdirSync, readFileSync, writeFileSync } from "node:fs";

const TARGET = "src/backend/cpu/kernels.gen.ts";
const FLAGS = "-O3 --noAssert --runtime stub --enable simd,threads --importMemory --sharedMemory --maximumMemory 65536";

execFileSync(process.execPath, ["node_modules/typescript/bin/tsc", "-p", "compiler", "--noCheck"], {
  stdio: "inherit",
});
const { translate } = await import("../../build/compiler/translate.js");
const paths = readdirSync("src", { recursive: true })
  .map((file) => `src/${file.replaceAll("\\", "/")}`)
  .filter((path) => path.endsWith(".ts") && /^compiled\(/m.test(readFileSync(path, "utf8")));
const { source, layout } = translate(paths.sort());
const whole = `${readFileSync("assembly/lanes.ts", "utf8")}\n${source}`;
const described = `export const LAYOUT_JSON: string = ${JSON.stringify(JSON.stringify(layout))};\n`;

const stamp = `// Built from sources ${createHash("sha256").update([FLAGS, whole, described].join()).digest("hex")}\n`;
if (!existsSync(TARGET) || !readFileSync(TARGET, "utf8").startsWith(stamp)) {
  const { main } = await import("assemblyscript/asc");
  const { error } = await main(["kernels.ts", "--outFile", "kernels.wasm", ...FLAGS.split(" ")], {
    stderr: process.stderr,
    readFile: (file) => (file === "kernels.ts" ? whole : null),
    writeFile(_, bytes) {
      const encoded = Buffer.from(bytes).toString("base64");
      writeFileSync(TARGET, `${stamp}${described}export const KERNELS_BASE64: string =\n  "${encoded}";\n`);
    },
  });
  if (error) throw new Error("The kernels do not compile to WebAssembly.", { cause: error });
}
