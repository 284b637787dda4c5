import { expect, onTestFinished, test, vi } from "vitest";
import { chooseBackend } from "../../src/backend/choice.ts";
import { cpuBackend } from "../../src/backend/cpu/backend.ts";
import { buildModel, loadCase, RunError, simulate } from "../../src/index.ts";
import { dawnAdapter } from "../../src/node/dawn.ts";
import { lastSnapshot } from "../../src/simulation/comparison.ts";
import { simulateOn } from "../../src/simulation/simulate.ts";
import { FLOOD } from "../support/gpu-cases.ts";
import { fixture, largestDifference, run, scratch, wetfront } from "../support/runs.ts";

/** The real adapter, described as hardware or as software. `tamper` gets each device. */
async function posingAs(isFallbackAdapter, tamper, limits) {
  const adapter = await dawnAdapter(true);
  const info = { vendor: "acme", architecture: "", device: "one", description: "", isFallbackAdapter };
  const requestDevice = async (descriptor) => {
    const device = await adapter.requestDevice(descriptor);
    tamper?.(device);
    return device;
  };
  return { info, features: adapter.features, limits: limits ?? adapter.limits, requestDevice };
}

const hardware = () => posingAs(false);
const software = () => posingAs(true);
const none = () => Promise.resolve(null);
const broken = () => Promise.reject(new RunError("The package is missing."));

const platformOf = (adapter, obstacle) => ({
  cpu: () => cpuBackend(),
  adapter,
  obstacle: () => obstacle,
  advice: "Get one.",
});

const model = await buildModel({ ...FLOOD, time: { end: 2e5, step: 2e4 } });
const reference = await run(model);

/** Runs on a clock that each reading advances: by `cpu` ms, and by `gpu` ms once an adapter has been asked for. */
async function timed(adapter, { cpu = 1000, gpu = 0, obstacle, ...options } = {}) {
  let [now, tick] = [0, cpu];
  const clock = vi.spyOn(performance, "now").mockImplementation(() => (now += tick));
  onTestFinished(() => clock.mockRestore());
  const platform = platformOf(() => ((tick = gpu), adapter()), obstacle);
  const told = [];
  const observers = { onChoice: (message) => told.push(message), onWarning: (message) => told.push(message) };
  const open = (choice, cells) => chooseBackend(platform, choice, cells);
  const { saturation, statistics } = await lastSnapshot(simulateOn(open, model, { ...observers, ...options }));
  expect(statistics.steps).toBe(reference.steps);
  const error = largestDifference(saturation, reference.last.saturation);
  expect(error).toBeLessThanOrEqual(statistics.work.gpuDispatches > 0 ? 1e-4 : 0);
  return { backend: statistics.backend, told: told.filter((message) => message.includes("GPU")) };
}

test("auto does not look for a GPU in a short run", async () => {
  const adapter = vi.fn(hardware);
  expect(await timed(adapter, { cpu: 1 })).toEqual({ backend: "cpu", told: [] });
  expect(adapter).not.toHaveBeenCalled();
});

test.each([
  ["moves to the GPU", 0, "gpu"],
  ["stays on the CPU", 1e6, "cpu"],
])("auto times a step of a long run on both, and %s", async (outcome, gpu, backend) => {
  const told = [expect.stringMatching(`^A step takes .* on the GPU \\(acme one\\) and .* so the run ${outcome}.$`)];
  expect(await timed(hardware, { gpu })).toEqual({ backend, told });
});

test.each([none, software])("auto is quiet where there is no GPU, and names what hides one", async (adapter) => {
  expect(await timed(adapter)).toEqual({ backend: "cpu", told: [] });
  const { told } = await timed(adapter, { obstacle: "Get a driver." });
  expect(told).toEqual(["The GPU was passed over. WebGPU offers no hardware. Get a driver."]);
});

test("the self-test passes a model that has come to rest at zero pressure", async () => {
  let [now, tick] = [0, 0];
  const clock = vi.spyOn(performance, "now").mockImplementation(() => (now += tick));
  onTestFinished(() => clock.mockRestore());
  const resting = await loadCase(fixture("everyday/levelling.yaml"));
  const onChoice = vi.fn();
  let steps = 0;
  const onStep = () => (tick = ++steps === 8 ? 1e4 : 0);
  const open = (choice, cells) => chooseBackend(platformOf(hardware), choice, cells);
  await lastSnapshot(simulateOn(open, resting, { onStep, onChoice }));
  expect(onChoice).toHaveBeenCalledOnce();
});

const miscompiling = (right, wrong) => () =>
  posingAs(false, (device) => {
    const compile = device.createShaderModule.bind(device);
    device.createShaderModule = ({ code }) => compile({ code: code.replace(right, wrong) });
  });

test.each([
  ["cannot be loaded", broken, /The package is missing/],
  [
    "is too small",
    () => posingAs(false, undefined, { maxStorageBufferBindingSize: 64, maxBufferSize: 64 }),
    /too large/,
  ],
  ["rejects a shader", miscompiling("fn main", "fun main"), /reported an error/],
  ["computes wrongly", miscompiling("const UNITS = ", "const UNITS = 0.9 * "), /failed a self-test.*driver/],
])("auto says why it passes over a GPU that %s", async (_, adapter, reason) => {
  expect(await timed(adapter)).toEqual({ backend: "cpu", told: [expect.stringMatching(reason)] });
});

/** Hardware whose latest device meets with `fault` after the sixth step. */
function failingMidRun(fault) {
  let device;
  const adapter = () => posingAs(false, (opened) => (device = opened));
  return { adapter, onStep: ({ time }) => time === 1.2e5 && fault(device) };
}

function exhaust(device) {
  const pop = device.popErrorScope.bind(device);
  device.popErrorScope = () => pop().then(() => ({ message: "" }));
}

test("a GPU that runs out of memory in mid-run gives way to the CPU, unless it was asked for", async () => {
  const { adapter, onStep } = failingMidRun(exhaust);
  const { backend, told } = await timed(adapter, { onStep });
  expect([backend, told[1]]).toEqual(["cpu", expect.stringMatching(/too little memory.* from 33.33333 h on the CPU/)]);
  await expect(timed(adapter, { onStep, backend: "gpu" })).rejects.toThrow(/too little memory/);
});

test("auto replaces a lost device", async () => {
  const { adapter, onStep } = failingMidRun((device) => device.destroy());
  const { backend, told } = await timed(adapter, { onStep });
  expect([backend, told[1]]).toEqual(["gpu", expect.stringMatching(/lost.* on a new one/)]);
});

test("gpu takes a software adapter and says so, and never the CPU", async () => {
  const chosen = (adapter, obstacle) => chooseBackend(platformOf(adapter, obstacle), "gpu", 1);
  const backend = await chosen(software);
  backend.dispose();
  expect(backend).toMatchObject({ kind: "gpu", adapter: "acme one, a software adapter" });
  await expect(chosen(none)).rejects.toThrow("No WebGPU adapter was found. Get one.");
  await expect(chosen(none, "Get a driver.")).rejects.toThrow("No WebGPU adapter was found. Get a driver.");
  await expect(chosen(broken)).rejects.toThrow("The package is missing.");
});

test("an unknown adapter is refused with the names there are, and each of those picks a GPU", async () => {
  const { status, stderr } = wetfront(["run", fixture("everyday/seal.yaml"), "--out", scratch(), "--adapter", "Acme"]);
  expect(status).toBe(2);
  const [, name] = /no GPU has "Acme" in its name. There are: "(.*?)"/.exec(stderr);
  for (const adapter of [name, "low-power"]) {
    for await (const { statistics } of simulate(model, { adapter })) {
      expect(statistics.backend).toBe("gpu");
      break;
    }
  }
});
