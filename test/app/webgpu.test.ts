import { join } from "node:path";
import { expect, test } from "vitest";
import { figure } from "../../src/diagnostics/wording.ts";
import {
  commandRun,
  downloadedResults,
  expectDrawn,
  probeAt,
  sharedBrowser,
  storedValues,
  viewAddress,
  viewedReport,
} from "../support/app.ts";
import { largestDifference, ROOT } from "../support/runs.ts";

const openApp = sharedBrowser("software");

/** Runs in the worker, and destroys its device some way into the run. */
function loseDeviceOnce() {
  const { prototype } = GPUDevice;
  const { value: original } = Object.getOwnPropertyDescriptor(prototype, "createCommandEncoder");
  let left = 30;
  prototype.createCommandEncoder = function (...args) {
    if (--left === 0) this.destroy();
    return original.apply(this, args);
  };
}

test("an edited example runs on WebGPU to the command line's result, beside the CPU, and through a lost device", async () => {
  const settings = ["--set", "mesh.box.cells=[12, 6]", "--set", "time.end=20 day"];
  const expected = storedValues(commandRun(join(ROOT, "examples/two-rocks/case.yaml"), ...settings), "fields/0002.vtu");
  const app = await openApp(await viewAddress());
  await app.until("problems", /valid/);
  await app.page.select("#example", "two-rocks");
  await app.until("problems", /3,200 cells/);
  await app.set("text", (await app.text("text")).replace("[80, 40]", "[12, 6]").replace("100 day", "20 day"));
  await app.until("problems", /72 cells, to 20 days/);

  expect(await app.run("gpu")).toMatch(/^Finished/);
  expect(await app.text("device")).toMatch(/WebGPU \(.+\)/);
  await app.until("when", /20 days/);
  const results = await downloadedResults(app);
  const onGpu = results.saturation("fields/0002.vtu");
  expect(JSON.parse(results.text("summary.json"))).toMatchObject({ status: "complete", backend: "gpu" });
  expect(JSON.parse(results.text("summary.json")).work.gpuDispatches).toBeGreaterThan(0);
  expect(largestDifference(onGpu, expected)).toBeLessThan(1e-4);
  expect(results.text("report.html")).toContain("cells: [12, 6]");
  const cells = await expectDrawn(app, onGpu, [
    [0.1, 0.3],
    [0.1, 0.76],
    [0.8, 0.3],
  ]);
  // Cells are numbered from the bottom left, twelve to a row.
  expect(cells).toEqual([48, 0, 59]);

  expect(await app.run("both")).toMatch(/on WebGPU \(.+\), and .* on the CPU/);
  await app.until("field", /GPU − CPU/);
  await app.set("field", "difference");
  const { words, cell } = await probeAt(app, 0.1, 0.76);
  const difference = Number(/GPU − CPU = (\S+)/.exec(words)[1]);
  expect(difference / (onGpu[cell] - expected[cell])).toBeCloseTo(1, 0);
  const both = await downloadedResults(app);
  const { max } = JSON.parse(both.text("summary.json")).difference;
  expect(max).toBe(largestDifference(both.saturation("fields/0002.vtu"), both.saturation("cpu/fields/0002.vtu")));
  await app.page.click("#tab-summary");
  const report = await viewedReport(app, both.text("report.html"));
  expect(report.faults).toEqual([]);
  for (const text of [await app.text("sheet"), report.text])
    expect(text).toContain(`Largest final saturation difference${figure(max, 2)}`);

  // The request to run is held back until the worker has been prepared.
  await app.page.evaluate(() => {
    const { prototype } = Worker;
    const own = Object.getOwnPropertyDescriptor(prototype, "postMessage");
    prototype.postMessage = function (request) {
      Object.defineProperty(prototype, "postMessage", own);
      globalThis.release = () => this.postMessage(request);
    };
  });
  const created = new Promise((resolve) => app.page.once("workercreated", resolve));
  const status = app.run("gpu");
  const worker = await created;
  await expect.poll(() => worker.evaluate("typeof GPUDevice"), { timeout: 60_000 }).toBe("function");
  await worker.evaluate(loseDeviceOnce);
  await app.page.evaluate("release()");
  expect(await status).toMatch(/^Finished/);
  await app.until("sheet", /The GPU device was lost. The run went on from .* on a new one/);
  expect(largestDifference((await downloadedResults(app)).saturation("fields/0002.vtu"), expected)).toBeLessThan(1e-4);
});
