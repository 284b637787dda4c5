// One page goes through these in order, as a user's would.
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { downloadedResults, probeAt, sharedPage, viewedReport } from "../support/app.ts";
import { caseFolder, FLOOD, readCsv, readText } from "../support/cases.ts";
import { ROOT, wetfront } from "../support/runs.ts";

const theApp = sharedPage("none");

const LONG_NAME = "Upper Brent shoreface";

/** Flat, with three wells side by side, and a pressure that rises from kilopascals to bars. */
const STRIP = FLOOD.replace("[12 m, 4 m]", "[120 m, 4 m]")
  .replace("wetting: {", "wetting: { name: brine,")
  .replace("nonwetting: {", "nonwetting: { name: CO2,")
  .replace("silt", LONG_NAME)
  .replace("rate: 0.1 m3/day", "pressure: 50 kPa, saturation: 0.9, schedule: [{ from: 1000 day, pressure: 5 bar }]")
  .replace(
    / {2}P1.*\n/,
    [1, 2, 3].map((k) => `  WEST-WM${k}: { at: [${85 + 10 * k}, 0.5], radius: 0.05, pressure: 0.1 bar }\n`).join(""),
  )
  .replace("end: 40 day", "end: 1095 day")
  .replace("every: 10 day", "times: [1000 day, 1004 day]");

async function open(app, caseFile, ...files) {
  await app.drop(...files);
  await app.until("problems", new RegExp(`${caseFile} is valid`));
}

/** What the picture's canvas writes when it is next drawn, with the place of each text. */
function written({ page }) {
  return page.$eval("#picture", async (canvas) => {
    const [pen, texts] = [canvas.getContext("2d"), []];
    pen.fillText = (text, x, y) => texts.push({ text, x, y, width: pen.measureText(text).width });
    document.getElementById("outlines").dispatchEvent(new Event("input"));
    while (texts.length === 0) await new Promise((resolve) => setTimeout(resolve, 20));
    delete pen.fillText;
    return texts;
  });
}

/** The SVG from which a button makes its PNG. */
async function savedChart(app, button) {
  await app.page.evaluate(() => {
    const { decode } = HTMLImageElement.prototype as { decode: () => Promise<void> };
    HTMLImageElement.prototype.decode = function () {
      globalThis.saved = decodeURIComponent(this.src);
      HTMLImageElement.prototype.decode = decode;
      return decode.call(this);
    };
  });
  await app.download(button);
  return app.page.evaluate(() => globalThis.saved);
}

/** Moves the pointer to a share of the width of a chart. */
async function pointAt({ page }, chart, share) {
  const plot = await page.$(`${chart} .u-over`);
  await plot.scrollIntoView();
  const { x, y, width, height } = await plot.boundingBox();
  await page.mouse.move(x + share * width, y + height / 2);
}

async function zoomIn(app, chart, from, to) {
  await pointAt(app, chart, from);
  await app.page.mouse.down();
  await pointAt(app, chart, to);
  await app.page.mouse.up();
}

async function readAt(app, chart, share) {
  await pointAt(app, chart, share);
  return app.page.$eval(`${chart} .readout`, (output) => output.value);
}

const overlay = async (app, file) => (await app.page.$("#reference-input")).uploadFile(file);
const isStale = ({ page }) => page.$eval("#stale", (note) => !note.hidden && note.textContent);

test("a deck's rates are its summary's, in its words, units and dates, and the summary is an overlay", async () => {
  const app = theApp();
  await app.page.select("#example", "faulted-flood");
  await app.until("problems", /600 cells/);
  await app.set("mode", "2");
  await app.run("cpu");
  await app.until("when", /1 Jan 2030, day 1826/);
  await app.page.click("#tab-flow");
  const { text } = await downloadedResults(app);
  const folder = caseFolder({ "summary.csv": text("summary.csv") });
  const titles = await app.page.$$eval("figcaption", (all) => all.map(({ firstChild }) => firstChild.textContent));
  const chart = (title) => `figure:nth-of-type(${titles.indexOf(title) + 1})`;
  const [oil, cut] = [
    await readAt(app, chart("Oil production rate"), 0.55),
    await readAt(app, chart("Water cut"), 0.55),
  ];
  const [, day] = /^\d+ \w+ 2027.*, day (\S+)/.exec(oil);
  const row = readCsv(folder, "summary.csv").find(({ TIME }) => Math.abs(TIME - day) < 1e-2);
  expect([oil, cut].map((words) => Number(/P2: (\S+)/.exec(words)[1]))).toEqual([
    expect.closeTo(row["WOPR:P2"], 2),
    expect.closeTo(row["WWCT:P2"], 4),
  ]);
  expect(row["WOPR:P2"]).toBeCloseTo(25, 0);
  expect(text("report.html")).toMatch(/Water saturation: 1 Jan 2030, day 1826[^]*Surface rate \(sm³\/day\)/);
  expect(titles.join()).not.toMatch(/wetting/i);

  await overlay(app, join(folder, "summary.csv"));
  expect(await app.until("status", /rings/)).not.toContain("no curve");
  expect(await readAt(app, chart("Oil production rate"), 0.55)).toMatch(/P2: (\S+)\nP2, reference: \1$/);
  await app.page.click("#tab-fields");
});

test("fluids have their names, times are exact, and a scale keeps its unit and the probe its cell", async () => {
  const app = theApp();
  await open(app, "strip.yaml", join(caseFolder({ "strip.yaml": STRIP }), "strip.yaml"));
  expect(app.questions).toEqual([]);
  await app.run("cpu");
  await app.until("when", /^1095 days/);
  await app.set("field", "pressure");
  await app.set("time", 2);
  await app.until("when", /^1004 days/);
  expect(await app.text("unit")).toBe("bar");
  expect((await probeAt(app, 0.78, 0.55)).words).toMatch(/\nBrine pressure = 0\.\d+ bar/);
  await app.set("time", 1);
  await app.until("when", /^1000 days/);
  await app.set("high", 40);
  await app.set("time", 3);
  await app.until("when", /^1095 days/);
  expect((await written(app)).map(({ text }) => text)).toEqual(expect.arrayContaining(["Brine pressure (kPa)", "40"]));

  const { cell, words } = await probeAt(app, 0.3, 0.45);
  expect(words).toMatch(/\nBrine pressure = \S+ kPa/);
  await app.page.mouse.down();
  await app.page.mouse.up();
  for (const key of ["+", "+", "+"]) await app.page.keyboard.press(key);
  await app.page.keyboard.down("Shift");
  for (let k = 0; k < 6; k++) await app.page.keyboard.press("ArrowRight");
  await app.page.keyboard.up("Shift");
  expect((await probeAt(app, 0.6, 0.55)).cell).toBe(cell);
  await app.page.keyboard.press("0");
  await app.page.keyboard.press("ArrowRight");
  expect((await probeAt(app, 0.6, 0.55)).cell).toBe(cell + 1);
});

test("names are whole and apart, and a stretch is stated, in the page and in its report", async () => {
  const app = theApp();
  await app.set("field", "rock");
  const texts = await written(app);
  expect(texts.map(({ text }) => text)).toEqual(expect.arrayContaining([LONG_NAME, "y stretched 7.5 times"]));
  const wells = texts.filter(({ text }) => text.startsWith("WEST"));
  const apart = (p, q) => Math.abs(p.y - q.y) > 14 || p.x + p.width < q.x || q.x + q.width < p.x;
  expect(wells.map((p, k) => apart(p, wells[(k + 1) % 3]))).toEqual([true, true, true]);
  const report = await viewedReport(app, (await downloadedResults(app)).text("report.html"));
  expect(report.text).toMatch(/y stretched 8.6 times[^]*WEST-WM3[^]*1004 days[^]*CO2 rate/);
  expect(report.faults).toEqual([]);
});

test("a narrow window has the key under the picture, the tabs in a row, and the slider and status in sight", async () => {
  const app = theApp();
  const laptop = app.page.viewport();
  await app.page.setViewport({ width: 420, height: 850 });
  onTestFinished(() => app.page.setViewport(laptop));
  await app.set("field", "saturation");
  const texts = await written(app);
  const [axis, key] = ["x (m)", "Brine saturation"].map((name) => texts.findLast(({ text }) => text === name));
  expect(key.y).toBeGreaterThan(axis.y);
  const [first, last, ...others] = await app.page.$$eval("#tab-fields, #tab-summary, #time, #status", (all) =>
    all.map((own) => own.getBoundingClientRect().bottom + scrollY),
  );
  expect(last).toBe(first);
  expect(Math.max(...others)).toBeLessThanOrEqual(850);
});

test("a legend stays put, and a saved chart is the one on view, with every reference point", async () => {
  const app = theApp();
  const rows = (from) => [0, 1, 2, 3].map((k) => `${from + 2 * k},,0.001\n`).join("");
  const heading = "time [day],inlet:water_cut,inlet:wetting_rate [m3/day]\n";
  const folder = caseFolder({ "late.csv": heading + rows(2000), "lab.csv": heading + rows(500) });
  await overlay(app, join(folder, "late.csv"));
  await app.until("status", /^Nothing of late.csv is on the charts.*4 of 4 rows/);
  await app.page.click("#reference");
  await overlay(app, join(folder, "lab.csv"));
  await app.until("status", /4 values drawn as rings/);

  const chart = "figure:first-of-type";
  const places = () =>
    app.page.$$eval(`${chart} .u-label`, (all) => all.map((label) => JSON.stringify(label.getBoundingClientRect())));
  await app.page.mouse.move(0, 0);
  const before = await places();
  await zoomIn(app, chart, 0.3, 0.6);
  expect(await places()).toEqual(before);
  await (await app.page.$(`${chart} .u-legend ::-p-text(WEST-WM2)`)).click();
  const saved = await savedChart(app, `${chart} button`);
  expect(saved.match(/WEST-WM\d/g)).toEqual(["WEST-WM1", "WEST-WM3"]);
  expect(saved).toMatch(/>350<.*>650</);
  expect(saved).not.toContain(">1000<");
  // The legend has one too.
  expect(saved.match(/<circle/g)).toHaveLength(5);
  await app.page.click("#tab-fields");
});

test("edits and results are not lost unasked, and old results are marked as such", async () => {
  const app = theApp();
  await app.set("field", "pressure");
  await app.set("high", 40);
  const folder = caseFolder({ "strip.yaml": STRIP });
  await app.drop(join(folder, "strip.yaml"));
  await app.until("status", /initial state/);
  await app.page.select("#backend", "cpu");
  await app.page.click("#run");
  await app.until("status", /Running|Finished/);
  await app.set("text", STRIP.replace("0.25", "25"));
  await app.until("when", /3 of 3/);
  await app.until("status", /Finished/);
  expect(await app.text("high")).toBe("");
  expect(await isStale(app)).toMatch(/from before the case was changed/);
  expect(await app.run("cpu")).toMatch(/cannot be run/);

  app.agrees = false;
  await app.page.select("#example", "two-rocks");
  await app.page.evaluate(() => location.reload());
  await expect.poll(() => app.questions).toHaveLength(2);
  expect(app.questions).toEqual([
    "Open this, and discard your changes to strip.yaml and the results that you have not downloaded?",
    "beforeunload",
  ]);
  expect([await app.text("example"), await app.text("text")]).toEqual(["strip.yaml", STRIP.replace("0.25", "25")]);
  expect((await downloadedResults(app)).text("summary.json")).toContain('"complete"');
});

test("the case on view is the one that runs, as it is on disk, and a profile keeps its zoom", async () => {
  const app = theApp();
  const row = FLOOD.replace("[12, 4]", "[40, 1]").replace("y: [2, 4]", "x: [6, 12]").replace("11.5", "11.9");
  const folder = caseFolder({ "row.yaml": row });
  await open(app, "case.yaml", folder);
  await app.page.select("#file", `${folder.replace(/.*\//, "")}/row.yaml`);
  await app.until("problems", /row.yaml is valid: 40 cells/);
  writeFileSync(join(folder, "row.yaml"), row.replace("40 day", "20 day"));
  await app.run("cpu");
  await app.until("when", /^20 days \(2 of 2/);
  expect([await app.text("text"), await isStale(app)]).toEqual([readText(folder, "row.yaml"), false]);

  await zoomIn(app, "#profile", 0.5, 0.75);
  await app.set("time", 1);
  await app.until("when", /^10 days/);
  expect(await readAt(app, "#profile", 0.02)).toMatch(/^x \(m\): 6.15\n10 days/);
});

test("a file that is no case is named, one of a subfolder can be dropped in, and replacing an edited one asks", async () => {
  const app = theApp();
  const text = FLOOD.replace("500 mD", "{ file: data/k.csv }");
  const folder = caseFolder({ "field.yaml": text, "k.csv": `k [mD]\n${"100\n".repeat(48)}`, "notes.txt": "" });
  await app.drop(join(folder, "field.yaml"));
  await app.until("problems", /data\/k.csv.*drop it in too/);
  await open(app, "field.yaml", join(folder, "k.csv"), join(folder, "notes.txt"));
  expect(await app.text("problems")).toMatch(/Not a case.*: notes.txt. A case ends in .yaml/);
  expect(await app.text("status")).toMatch(/^Not a case/);

  await app.page.select("#file", "data/k.csv");
  await app.until("part", /Run takes field.yaml/);
  await app.set("text", "k [mD]\n1\n");
  Object.assign(app, { agrees: false, questions: [] });
  await app.drop(join(folder, "k.csv"));
  await expect.poll(() => app.questions).toEqual(["Replace data/k.csv, and discard your changes?"]);
  expect(await app.text("text")).toBe("k [mD]\n1\n");
});

test("a picked file that has changed on disk is not run", async () => {
  const app = theApp();
  const file = join(caseFolder({ "picked.yaml": FLOOD }), "picked.yaml");
  await (await app.page.$("#files-input")).uploadFile(file);
  await app.until("status", /initial state/);
  await app.until("problems", /picked.yaml is valid/);
  writeFileSync(file, `${FLOOD}# changed\n`);
  await app.page.click("#run");
  await app.until("status", /picked.yaml has changed on disk, so it must be opened again/);
});

test("a sweep's report fits a narrow window", async () => {
  const cwd = caseFolder({ "case.yaml": readFileSync(join(ROOT, "examples/two-rocks/case.yaml")) });
  const vary = [
    "--vary",
    "rocks.sand.capillary.entry,rocks.silt.capillary.entry=4 kPa",
    "--set",
    "mesh.box.cells=[4, 2]",
  ];
  expect(wetfront(["sweep", "case.yaml", "--out", "out", ...vary], { cwd }).status).toBe(0);
  expect(await viewedReport(theApp(), readText(cwd, "out/report.html"))).toEqual({
    text: expect.stringMatching(/rocks.silt.capillary.entry.*4 kPa/s),
    faults: [],
  });
});
