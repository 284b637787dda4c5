import { readFileSync, writeFileSync } from "node:fs";
import { createServer } from "node:http";
import { extname, join } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import {
  commandRun,
  downloadedResults,
  expectDrawn,
  probeAt,
  sharedBrowser,
  storedValues,
  viewAddress,
} from "../support/app.ts";
import { fixture, largestDifference, ROOT, scratch } from "../support/runs.ts";

const openApp = sharedBrowser("none");
const example = (path) => join(ROOT, "examples", path);

function changedCase(source, ...changes) {
  const file = join(scratch(), "case.yaml");
  writeFileSync(
    file,
    changes.reduce((text, [from, to]) => text.replaceAll(from, to), readFileSync(source, "utf8")),
  );
  return file;
}

/** Serves the build as a static host would, from a folder of its site. */
async function staticSite() {
  const types = { ".html": "text/html", ".js": "text/javascript", ".css": "text/css", ".svg": "image/svg+xml" };
  const server = createServer(({ url }, response) => {
    const file = join(ROOT, "dist/app", url.replace(/^\/project\//, "") || "index.html");
    response.setHeader("Content-Type", types[extname(file)] ?? "text/plain").end(readFileSync(file));
  });
  await new Promise((resolve) => server.listen(0, "127.0.0.1", resolve));
  onTestFinished(() => void server.close());
  return `http://127.0.0.1:${server.address().port}/project/`;
}

test("on a static site without WebGPU, a dropped Gmsh case runs on the CPU, and bad files are refused", async () => {
  const file = changedCase(example("cap-rock/case.yaml"), ["end: 6 year", "end: 0.5 year"]);
  const expected = storedValues(
    commandRun(example("cap-rock/case.yaml"), "--set", "time.end=0.5 year"),
    "fields/0001.vtu",
  );
  const app = await openApp(await staticSite());
  await app.until("problems", /valid/);
  await app.drop(file);
  expect(await app.until("problems", /cannot read/)).toMatch(/case.yaml:3: .*cap-rock.msh.*drop it in too/);

  const cutShort = join(scratch(), "cap-rock.msh");
  writeFileSync(cutShort, readFileSync(example("cap-rock/cap-rock.msh")).subarray(0, 3000));
  await app.drop(cutShort);
  await app.until("problems", /^cap-rock.msh/);
  expect(await app.run("cpu")).toMatch(/cannot be run/);

  await app.drop(example("cap-rock/cap-rock.msh"));
  await app.until("problems", /valid/);
  expect(await app.run("gpu")).toMatch(/^Finished/);
  expect(await app.text("device")).toMatch(/CPU, as WebGPU cannot be used/);
  await app.until("when", /1 of 1/);
  expect(largestDifference((await downloadedResults(app)).saturation("fields/0001.vtu"), expected)).toBeLessThan(1e-7);
  await expectDrawn(app, expected, [
    [0.1, 0.565],
    [0.5, 0.6],
    [0.5, 0.4],
  ]);
  expect(await app.run("both")).toMatch(/failed. No WebGPU adapter/);
});

test("a deck dropped with its include runs in the page, to the command line's result", async () => {
  const deck = example("faulted-flood/FAULTED.DATA");
  const expected = storedValues(commandRun(deck), "fields/0009.vtu");
  const app = await openApp(await viewAddress());
  await app.until("problems", /valid/);
  await app.drop(deck, example("faulted-flood/FAULTED.GRDECL"));
  await app.until("problems", /600 cells/);
  expect(await app.run("cpu")).toMatch(/^Finished/);
  await app.until("when", /9 of 9/);
  const results = await downloadedResults(app);
  expect(largestDifference(results.saturation("fields/0009.vtu"), expected)).toBeLessThan(1e-7);
  expect(Object.keys(results.files)).toContain("FAULTED.UNSMRY");
});

test("an error is marked at its line, and names are never markup", async () => {
  const name = "<img src=x onerror=alert(1)>";
  const file = changedCase(fixture("exact/two-rocks-entry.yaml"), ["second:", `"${name}":`], ["[200]", "[20]"]);
  const app = await openApp(await viewAddress(file));
  await app.until("problems", /valid/);
  const text = await app.text("text");
  await app.set("text", text.replace("permeability: 4e-13", "permeability: 4 kg"));
  const line = text.split("\n").findIndex((own) => own.includes("4e-13"));
  expect(await app.until("problems", /kg/)).toContain(`case.yaml:${line + 1}: rocks.${name}.permeability`);
  expect(await app.page.$eval("#marks div", (mark) => mark.style.top)).toBe(`${19 * line}px`);
  await app.page.click("#problems button");
  expect(await app.page.$eval("#text", (area) => area.value.slice(area.selectionStart))).toMatch(
    /^ +permeability: 4 kg/,
  );

  await app.set("text", text);
  await app.page.keyboard.down("Control");
  await app.page.keyboard.press("Enter");
  await app.page.keyboard.up("Control");
  await app.until("status", /Finished/);
  await (await app.page.$("#reference-input")).uploadFile(fixture("exact/two-rocks-entry.csv"));
  await app.until("profile", /reference/);
  expect((await app.download("#png")).subarray(1, 4).toString()).toBe("PNG");
  await app.page.focus("#tab-fields");
  for (const shown of [`${name}`, "Solver iterations", `${name} krw`, "Material balance error"]) {
    await app.page.keyboard.press("ArrowRight");
    expect(await app.text("sheet")).toContain(shown);
    expect(await app.page.$$("main img")).toEqual([]);
  }
});

test("a run can be paused, resumed and stopped, while the page goes on answering", async () => {
  const endless = changedCase(
    example("two-rocks/case.yaml"),
    ["[80, 40]", "[20, 10]"],
    ["end: 100 day", "end: 1000 day, step: 10 min"],
  );
  const app = await openApp(await viewAddress(endless));
  const stepsDone = async () => {
    const { text } = await downloadedResults(app);
    const times = text("series.csv").split("\n").slice(1, -1).map(parseFloat);
    expect(times.every((time, step) => Math.abs(time - 600 * (step + 1)) < 1e-3)).toBe(true);
    expect(JSON.parse(text("summary.json"))).toMatchObject({ status: "interrupted", steps: times.length });
    return times.length;
  };
  const press = async (id, status) => {
    await app.page.click(`#${id}`);
    await app.until("status", status);
  };
  await app.until("problems", /valid/);
  await press("run", /Running/);
  await press("run", /Paused/);
  const first = await stepsDone();
  expect(await stepsDone()).toBe(first);
  await press("run", /Running/);
  await press("stop", /Stopped/);
  expect(await stepsDone()).toBeGreaterThan(first);
});

test("stored results of a deck open in 3D, turn, slice and play", async () => {
  const folder = commandRun(example("faulted-flood/FAULTED.DATA"));
  const app = await openApp(await viewAddress(folder));
  await app.until("when", /9 of 9/);
  expect(await app.text("text")).toContain("RUNSPEC");
  const [last, second] = ["0009", "0002"].map((index) => storedValues(folder, `fields/${index}.vtu`));
  await app.page.click("#outlines");
  const shaded = { darkest: 0.8, slack: 4 };
  const [before] = await expectDrawn(app, last, [[0.55, 0.43]], shaded);
  await app.page.mouse.down();
  await app.page.mouse.move(1100, 480, { steps: 2 });
  await app.page.mouse.up();
  expect((await probeAt(app, 0.55, 0.43)).cell).not.toBe(before);

  await app.set("mode", "2");
  await app.set("time", 2);
  await app.until("when", /2 of 9/);
  await expectDrawn(app, second, [
    [0.2, 0.5],
    [0.6, 0.6],
  ]);
  await app.page.focus("#picture");
  await app.page.keyboard.press("ArrowLeft");
  expect(await app.text("probe")).toMatch(/^Cell \d+ in SATNUM/);
  const png = await app.download("#png");
  expect(png.readUInt32BE(16)).toBe(2 * (await app.page.$eval("#picture", (canvas) => canvas.clientWidth)));
  await app.page.click("#play");
  await app.until("when", /9 of 9/);
});

test("fractures are drawn with their own values", async () => {
  const folder = commandRun(example("fracture-network/case.yaml"), "--set", "time.end=20 day");
  const app = await openApp(await viewAddress());
  await app.until("problems", /valid/);
  await app.drop(folder);
  await app.until("when", /1 of 1/);
  const found = [];
  for (let across = 0.22; across < 0.3; across += 0.007) found.push(await probeAt(app, across, 0.5));
  const { words, saturation } = found.find((probed) => probed.words.startsWith("Fracture"));
  expect(words).toContain("x = 5 m");
  expect(saturation).toBeCloseTo(storedValues(folder, "fields/0001-fractures.vtu")[/\d+/.exec(words)[0]], 4);
});
