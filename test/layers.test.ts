import { readdirSync, readFileSync } from "node:fs";
import { join, posix } from "node:path";
import { expect, test } from "vitest";
import { ROOT } from "./support/runs.ts";

// From the top down. A part of src/ may import only from the parts after it.
const LAYERS = [
  "cli",
  "app",
  "index.ts",
  "browser.ts",
  "public.ts",
  "node",
  "study",
  "benchmark",
  "results",
  "case",
  "plot",
  "formats",
  "simulation",
  "stepping",
  "resident",
  "tracers",
  "decomposition",
  "solve",
  "equations",
  "discretization",
  "backend",
  "linalg",
  "model",
  "compute",
  "mesh",
  "flux",
  "physics",
  "diagnostics",
];

const sources = readdirSync(join(ROOT, "src"), { recursive: true, encoding: "utf8" })
  .filter((file) => file.endsWith(".ts"))
  .map((file) => {
    const text = readFileSync(join(ROOT, "src", file), "utf8");
    const imports = [...text.matchAll(/(?:from |import\()"([^"]+)"/g)].map((match) => match[1]);
    return { file: file.replaceAll("\\", "/"), text, imports };
  });

const layerOf = (file) => file.split("/")[0];

test("every part of the source has a layer", () => {
  expect(sources.map(({ file }) => file).filter((file) => !LAYERS.includes(layerOf(file)))).toEqual([]);
});

test("imports run downward", () => {
  const upward = sources.flatMap(({ file, imports }) =>
    imports
      .filter((path) => path.startsWith("."))
      .map((path) => posix.join(posix.dirname(file), path))
      .filter((target) => LAYERS.indexOf(layerOf(target)) < LAYERS.indexOf(layerOf(file)))
      .map((target) => `${file} imports ${target}`),
  );
  expect(upward).toEqual([]);
});

test("only cli/ and node/ touch Node, and only app/ touches the DOM", () => {
  const outside = (layers, pattern) =>
    sources.filter(({ file, text }) => !layers.includes(layerOf(file)) && pattern.test(text)).map(({ file }) => file);
  expect(outside(["cli", "node"], /"node:|\bprocess\.(env|argv|exit|std|on)/)).toEqual([]);
  expect(outside(["app"], /\b(document\.(create|query|getElement|body)|window\.(addEvent|location))/)).toEqual([]);
});
