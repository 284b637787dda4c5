import { expect, onTestFinished, test, vi } from "vitest";
import { chooseBackend, FEWEST_GPU_CELLS } from "../../src/backend/choice.ts";
import { cpuBackend } from "../../src/backend/cpu/backend.ts";
import { RunError } from "../../src/index.ts";
import { dawnAdapter } from "../../src/node/dawn.ts";

/** The real adapter, described as hardware or as software. */
async function posingAs(isFallbackAdapter) {
  const adapter = await dawnAdapter(true);
  const info = { vendor: "acme", architecture: "", device: "one", description: "", isFallbackAdapter };
  return { info, limits: adapter.limits, requestDevice: (descriptor) => adapter.requestDevice(descriptor) };
}

async function chosen(adapter, choice, cells) {
  const backend = await chooseBackend({ cpu: () => cpuBackend(), adapter, advice: "Get one." }, choice, cells);
  onTestFinished(() => backend.dispose());
  return backend;
}

const hardware = () => posingAs(false);
const software = () => posingAs(true);
const none = () => Promise.resolve(null);
const broken = () => Promise.reject(new RunError("The package is missing."));

test("auto does not look for a GPU for a small model", async () => {
  const adapter = vi.fn(hardware);
  expect((await chosen(adapter, "auto", FEWEST_GPU_CELLS - 1)).kind).toBe("cpu");
  expect(adapter).not.toHaveBeenCalled();
});

test("auto takes hardware for a large model that fits it, and otherwise the CPU", async () => {
  expect(await chosen(hardware, "auto", FEWEST_GPU_CELLS)).toMatchObject({ kind: "gpu", adapter: "acme one" });
  expect((await chosen(hardware, "auto", 1e10)).kind).toBe("cpu");
  for (const adapter of [software, none, broken]) expect((await chosen(adapter, "auto", 1e6)).kind).toBe("cpu");
});

test("gpu takes a software adapter and says so, and never the CPU", async () => {
  expect(await chosen(software, "gpu", 1)).toMatchObject({ kind: "gpu", adapter: "acme one, a software adapter" });
  await expect(chosen(none, "gpu", 1)).rejects.toThrow("No WebGPU adapter was found. Get one.");
  await expect(chosen(broken, "gpu", 1)).rejects.toThrow("The package is missing.");
});
