// Bundles the command in place. Node takes longer to find and load 200 small modules than to run a small case.
import { build } from "vite";

await build({
  configFile: false,
  logLevel: "warn",
  build: {
    ssr: "dist/cli/main.js",
    target: "node20",
    outDir: "dist/cli",
    emptyOutDir: false,
    // Chunks stay two folders deep, from where the package's own files are found.
    rollupOptions: { output: { entryFileNames: "main.js", chunkFileNames: "bundled-[name].js" } },
  },
});
