// Bundles the app into dist/app, which works from any folder of any static host. The library must be built first.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { listExamples } from "../../dist/node/examples.js";

const examples = {
  name: "examples",
  generateBundle() {
    const emit = (fileName, source) => this.emitFile({ type: "asset", fileName, source });
    const listed = listExamples().map(({ name, folder, files, caseFile, about }) => {
      for (const file of files) emit(`examples/${name}/${file}`, readFileSync(join(folder, file)));
      return { name, caseFile, about };
    });
    emit("examples.json", JSON.stringify(listed));
    // `wetfront view` answers this request itself.
    emit("served.json", "[]");
  },
};

export default {
  root: fileURLToPath(new URL(".", import.meta.url)),
  base: "./",
  logLevel: "warn",
  plugins: [examples],
  worker: { format: "es" },
  build: {
    outDir: "../../dist/app",
    emptyOutDir: true,
    reportCompressedSize: false,
    chunkSizeWarningLimit: 1000,
    license: { fileName: "licenses.txt" },
    rolldownOptions: { checks: { pluginTimings: false } },
  },
};
