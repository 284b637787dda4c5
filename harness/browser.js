// Starts headless Chromium with WebGPU, for tests and benchmarks.
import puppeteer from "puppeteer-core";
import { installedBrowsers } from "../dist/node/chromium.js";

const QUIET = [
  "--disable-quic",
  "--no-first-run",
  "--disable-background-networking",
  "--disable-component-update",
  "--disable-sync",
];

// With fewer than these, drawing to a WebGPU canvas loses the device.
const SWIFTSHADER = ["--use-vulkan=swiftshader", "--use-angle=swiftshader", "--enable-unsafe-swiftshader"];

/** `adapter` is "software" (SwiftShader), "hardware" (whatever the machine has) or "none" (no WebGPU). */
export function launchBrowser({ adapter = "software", executablePath = installedBrowsers()[0], ...options } = {}) {
  if (!executablePath) throw new Error("No browser was found. Install Chromium or Chrome, or name one in CHROME_PATH.");
  const args = [
    ...QUIET,
    ...(adapter === "none" ? [] : ["--enable-unsafe-webgpu", "--enable-features=Vulkan"]),
    ...(adapter === "software" ? SWIFTSHADER : []),
    ...(process.getuid?.() === 0 ? ["--no-sandbox"] : []),
  ];
  return puppeteer.launch({ executablePath, headless: true, args, protocolTimeout: 600_000, ...options });
}
