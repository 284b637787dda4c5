// Builds the harness page with Vite, serves it on loopback, and runs its tasks in headless Chromium.
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { build, preview } from "vite";
import { launchBrowser } from "./browser.js";

export async function serveHarness() {
  const outDir = mkdtempSync(join(tmpdir(), "wetfront-harness-"));
  const config = {
    configFile: false,
    root: fileURLToPath(new URL(".", import.meta.url)),
    logLevel: "error",
    build: { outDir, emptyOutDir: false, minify: false },
    worker: { format: "es" },
    preview: { host: "127.0.0.1", port: 0 },
  };
  await build(config);
  const server = await preview(config);
  return {
    url: server.resolvedUrls.local[0],
    close: () => server.close().finally(() => rmSync(outDir, { recursive: true, force: true })),
  };
}

/** Opens the page in a browser of its own. `inPage` and `inWorker` take a name from tasks.js and its arguments. */
export async function openHarness(url, options) {
  const browser = await launchBrowser(options);
  const page = await browser.newPage();
  await page.goto(url);
  const callerOf =
    (place) =>
    (name, ...args) =>
      page.evaluate((where, task, values) => globalThis.harness[where](task, values), place, name, args);
  return { inPage: callerOf("inPage"), inWorker: callerOf("inWorker"), close: () => browser.close() };
}
