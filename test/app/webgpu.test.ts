import { join } from "node:path";
import { expect, test } from "vitest";
import {
  commandRun,
  downloadedResults,
  expectDrawn,
  probeAt,
  sharedBrowser,
  storedValues,
  viewAddress,
} from "../support/app.ts";
import { largestDifference, ROOT } from "../support/runs.ts";

const openApp = sharedBrowser("software");

test("an edited example runs on WebGPU, and its numbers and pixels are the command line's", async () => {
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
    [0.1, 0.72],
    [0.8, 0.3],
  ]);
  // Cells are numbered from the bottom left, twelve to a row.
  expect(cells).toEqual([48, 0, 59]);

  expect(await app.run("both")).toMatch(/on WebGPU \(.+\), and .* on the CPU/);
  await app.until("field", /GPU − CPU/);
  await app.set("field", "difference");
  const { words, cell } = await probeAt(app, 0.1, 0.72);
  const difference = Number(/GPU − CPU (\S+)/.exec(words)[1]);
  expect(difference / (onGpu[cell] - expected[cell])).toBeCloseTo(1, 0);
});
