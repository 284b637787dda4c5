// Finds an installed Chromium or Chrome. Its SwiftShader serves as a software WebGPU adapter.
import { existsSync, readdirSync, realpathSync } from "node:fs";
import { homedir } from "node:os";
import { delimiter, dirname, join } from "node:path";

const COMMANDS = ["chromium", "chromium-browser", "google-chrome", "google-chrome-stable", "microsoft-edge"];

const USUAL_PLACES = [
  "/usr/lib/chromium/chromium",
  "/usr/lib64/chromium-browser/chromium-browser",
  "/opt/google/chrome/chrome",
  "/Applications/Google Chrome.app/Contents/MacOS/Google Chrome",
  "/Applications/Chromium.app/Contents/MacOS/Chromium",
  "C:\\Program Files\\Google\\Chrome\\Application\\chrome.exe",
  "C:\\Program Files (x86)\\Microsoft\\Edge\\Application\\msedge.exe",
];

const DOWNLOADED_PROGRAMS = [
  "chrome",
  "chrome.exe",
  "Google Chrome for Testing.app/Contents/MacOS/Google Chrome for Testing",
];

/** Where Puppeteer keeps the browsers that it downloads. */
export function puppeteerCache(): string {
  return process.env.PUPPETEER_CACHE_DIR ?? join(homedir(), ".cache", "puppeteer");
}

function subfolders(folder: string): string[] {
  if (!existsSync(folder)) return [];
  return readdirSync(folder, { withFileTypes: true })
    .filter((entry) => entry.isDirectory())
    .map(({ name }) => join(folder, name));
}

/** The browsers on this machine, those that the environment names first. */
export function installedBrowsers(): string[] {
  const { CHROME_PATH, PUPPETEER_EXECUTABLE_PATH, PATH = "" } = process.env;
  const onPath = PATH.split(delimiter).flatMap((folder) => COMMANDS.map((command) => join(folder, command)));
  const downloaded = subfolders(join(puppeteerCache(), "chrome"))
    .flatMap(subfolders)
    .flatMap((folder) => DOWNLOADED_PROGRAMS.map((program) => join(folder, program)));
  return [CHROME_PATH, PUPPETEER_EXECUTABLE_PATH, ...onPath, ...USUAL_PLACES, ...downloaded].filter(
    (path): path is string => path !== undefined && existsSync(path),
  );
}

/** The file that describes a browser's SwiftShader to the Vulkan loader. */
export function swiftShaderManifest(): string | undefined {
  return installedBrowsers()
    .map((browser) => join(dirname(realpathSync(browser)), "vk_swiftshader_icd.json"))
    .find((manifest) => existsSync(manifest));
}
