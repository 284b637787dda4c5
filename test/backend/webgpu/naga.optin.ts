// The shaders under naga, Firefox's compiler, which Deno also uses. DENO names the program, and LAVAPIPE_ICD its driver.
import { spawnSync } from "node:child_process";
import fc from "fast-check";
import { expect, test, vi } from "vitest";
import { bindingsOf, shaderCode } from "../../../src/backend/webgpu/shader.ts";
import { SHADERS } from "../../../src/backend/webgpu/shaders.gen.ts";
import { buildModel } from "../../../src/index.ts";
import { lastSnapshot } from "../../../src/simulation/comparison.ts";
import { Simulation } from "../../../src/simulation/simulation.ts";
import { FLOOD, HELD_FACES, RESIDENT_CASES } from "../../support/gpu-cases.ts";
import { openGpu } from "../../support/gpu.ts";
import { ROOT } from "../../support/runs.ts";

const { DENO, LAVAPIPE_ICD } = process.env;
if (!DENO || !LAVAPIPE_ICD) throw new Error("Set DENO and LAVAPIPE_ICD: see docs/gpu.md.");

/** Runs the body of an async function of `input` in Deno, and gives its result. */
function inDeno(body, input) {
  const script = `
    const input = await new Response(Deno.stdin.readable).json();
    console.log(JSON.stringify(await (async () => { ${body} })()));`;
  const env = { ...process.env, VK_DRIVER_FILES: LAVAPIPE_ICD, DENO_NO_UPDATE_CHECK: "1" };
  const options = { cwd: ROOT, env, input: JSON.stringify(input), encoding: "utf8", maxBuffer: Infinity };
  const { status, stdout, stderr } = spawnSync(DENO, ["eval", "--unstable-webgpu", "--no-lock", script], options);
  expect(status, stderr).toBe(0);
  return JSON.parse(stdout);
}

const found = (text, pattern) => [...new Set(Array.from(text.matchAll(pattern), ([, name]) => name))];

/** Only the resident passes define the two that are left out. */
function conditionsOf(name) {
  const included = found(SHADERS[name], /#include (\S+)/g).flatMap(conditionsOf);
  return [...new Set([...found(SHADERS[name], /#(?:if|elif) (\w+)/g), ...included])].filter(
    (key) => !["HULLS", "HALF_CELLS"].includes(key),
  );
}

/** All of them, or for transport, which has 65,536 and more, a seeded sample. */
function combinationsOf(conditions) {
  if (conditions.length <= 9)
    return conditions.reduce((sets, next) => sets.flatMap((set) => [set, [...set, next]]), [[]]);
  return fc
    .sample(fc.tuple(...conditions.map(() => fc.boolean())), { seed: 1, numRuns: 512 })
    .map((holds) => conditions.filter((_, k) => holds[k]));
}

/** The text under each combination of conditions. Constants that the host would supply are numbered. */
function variantsOf(name) {
  const variants = new Map();
  for (const conditions of combinationsOf(conditionsOf(name))) {
    const text = shaderCode(name, Object.fromEntries(conditions.map((key) => [key, true]))).replace(/\/\/.*/g, "");
    const declared = found(text, /const (\w+)/g);
    const supplied = found(text, /\b([A-Z][A-Z_\d]+)\b/g).filter((key) => !declared.includes(key));
    const code = supplied.map((key, k) => `const ${key} = ${k + 1}u;\n`).join("") + text;
    if (!variants.has(code)) variants.set(code, { conditions, code, entries: bindingsOf(code) });
  }
  return [...variants.values()];
}

/** Some combinations mean nothing, so Dawn says which are WGSL at all. */
async function validVariantsOf(name) {
  const { device } = (await openGpu()).gpu;
  const valid = [];
  for (const variant of variantsOf(name)) {
    device.pushErrorScope("validation");
    device.createShaderModule({ code: variant.code });
    if (!(await device.popErrorScope())) valid.push(variant);
  }
  return valid;
}

const COMPILE = `
  const adapter = await navigator.gpu.requestAdapter();
  const { maxStorageBuffersPerShaderStage } = adapter.limits;
  const device = await adapter.requestDevice({ requiredLimits: { maxStorageBuffersPerShaderStage } });
  const errors = [];
  for (const { conditions, code, entries } of input) {
    device.pushErrorScope("internal");
    device.pushErrorScope("validation");
    const layout = device.createPipelineLayout({ bindGroupLayouts: [device.createBindGroupLayout({ entries })] });
    device.createComputePipeline({ layout, compute: { module: device.createShaderModule({ code }) } });
    const error = (await Promise.all([device.popErrorScope(), device.popErrorScope()])).find(Boolean);
    if (error) errors.push(conditions + ": " + error.message);
  }
  return errors;`;

test("naga's errors are seen", () => {
  const code = "@compute @workgroup_size(1) fn main() { let x: u32 = 0.5; }";
  expect(inDeno(COMPILE, [{ conditions: [], code, entries: [] }])).toHaveLength(1);
});

const kernels = Object.keys(SHADERS).filter(
  (name) => SHADERS[name].includes("@compute") && !name.startsWith("resident/"),
);

test.each(kernels)("naga compiles every variant of %s", async (name) => {
  const variants = await validVariantsOf(name);
  expect(variants.length).toBeGreaterThan(0);
  expect(new Set(variants.flatMap(({ conditions }) => conditions))).toEqual(new Set(conditionsOf(name)));
  expect(inDeno(COMPILE, variants)).toEqual([]);
});

// Their conditions are too many to combine, and they need a model's layout.
test.each(Object.entries(RESIDENT_CASES))("naga compiles the resident passes of %s", async (_, definition) => {
  const backend = await openGpu();
  const kernel = vi.spyOn(backend.gpu, "kernel");
  await lastSnapshot(new Simulation(await buildModel(definition), backend).snapshots());
  const codes = new Set(kernel.mock.calls.map(([name, definitions = {}]) => shaderCode(name, definitions)));
  expect(kernel.mock.calls.map(([name]) => name)).toContain("resident/errors");
  expect(
    inDeno(
      COMPILE,
      Array.from(codes, (code) => ({ conditions: [], code, entries: bindingsOf(code) })),
    ),
  ).toEqual([]);
});

test.each([FLOOD, HELD_FACES])("run %# under naga fuses nothing, and equals the CPU's", (definition) => {
  const { difference, fused } = inDeno(
    `const { buildModel, simulate } = await import("./dist/browser.js");
    const { lastSnapshot, saturationDifference } = await import("./dist/simulation/comparison.js");
    const { Gpu } = await import("./dist/backend/webgpu/gpu.js");
    const { kernel } = Gpu.prototype;
    let fused = 0;
    Gpu.prototype.kernel = function (name, definitions) {
      if (definitions?.FUSED) fused++;
      return kernel.call(this, name, definitions);
    };
    const model = await buildModel(input);
    const cpu = await lastSnapshot(simulate(model, { backend: "cpu" }));
    const gpu = await lastSnapshot(simulate(model, { backend: "gpu" }));
    return { difference: saturationDifference(model, cpu, gpu).mean, fused };`,
    definition,
  );
  expect(difference).toBeGreaterThan(0);
  expect(difference).toBeLessThan(2e-5);
  expect(fused).toBe(0);
});
