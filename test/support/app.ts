import { readFileSync } from "node:fs";
import { join } from "node:path";
import { unzipSync } from "fflate";
import { afterAll, beforeAll, expect, onTestFinished } from "vitest";
import { AppPage, startView } from "../../harness/app.ts";
import { launchBrowser } from "../../harness/browser.ts";
import { GridFile } from "../../src/formats/vtk-reader.ts";
import { COLOUR_MAPS, levelOf } from "../../src/plot/colour.ts";
import { scratch, wetfront } from "./runs.ts";

/** One browser for a whole file. Returns a function that opens the app at an address, in a page that logs no error. */
export function sharedBrowser(adapter) {
  let browser;
  beforeAll(async () => void (browser = await launchBrowser({ adapter })));
  afterAll(() => browser?.close());
  return async (address) => {
    const app = await AppPage.open(browser, address);
    onTestFinished(async () => {
      await app.page.close();
      expect(app.errors).toEqual([]);
    });
    return app;
  };
}

/** One browser, one server and one page for a whole file. Returns a function that gives the page. */
export function sharedPage(adapter) {
  let browser, server, app;
  beforeAll(async () => {
    [browser, server] = await Promise.all([launchBrowser({ adapter }), startView()]);
    app = await AppPage.open(browser, server.address);
    await app.until("problems", /valid/);
  });
  afterAll(() => Promise.all([browser?.close(), server?.stop()]));
  return () => {
    onTestFinished(() => expect(app.errors.splice(0)).toEqual([]));
    app.questions.length = 0;
    return Object.assign(app, { agrees: true });
  };
}

/** Opens a report in a narrow window. Returns its text, and what overlaps or runs off the page. */
export async function viewedReport(app, html) {
  const page = await app.page.browser().newPage();
  try {
    await page.setViewport({ width: 420, height: 800 });
    await page.setContent(html);
    return await page.evaluate(() => {
      const faults = document.documentElement.scrollWidth > innerWidth ? ["too wide"] : [];
      for (const table of document.querySelectorAll(".table"))
        if (table.scrollWidth > table.clientWidth) faults.push("a table is cut off");
      for (const picture of document.querySelectorAll(".figures > svg")) {
        const marks = [...picture.querySelectorAll(":scope > text, :scope > rect[rx]")];
        const boxes = marks.map((mark) => mark.getBoundingClientRect());
        const meet = (p, q) => p.left < q.right && q.left < p.right && p.top + 2 < q.bottom && q.top + 2 < p.bottom;
        boxes.forEach((box, k) => {
          if (boxes.slice(k + 1).some((other) => meet(box, other)))
            faults.push(`${picture.ariaLabel}: ${marks[k].textContent}`);
        });
      }
      return { text: document.body.textContent, faults };
    });
  } finally {
    await page.close();
  }
}

/** The address of `wetfront view`, which runs until the test ends. */
export async function viewAddress(...args) {
  const { address, stop } = await startView(...args);
  onTestFinished(stop);
  return address;
}

/** Runs the command line, and returns its folder of results. */
export function commandRun(file, ...args) {
  const out = join(scratch(), "out");
  const { status, stderr } = wetfront(["run", file, "--out", out, "--backend", "cpu", ...args]);
  expect(status, stderr).toBe(0);
  return out;
}

export const storedValues = (folder, file, name = "saturation") =>
  new GridFile(readFileSync(join(folder, file)), file).values(name);

export async function downloadedResults(app) {
  const files = unzipSync(await app.download("#download"));
  const text = (file) => new TextDecoder().decode(files[file]);
  return { files, text, saturation: (file) => new GridFile(files[file], file).values("saturation") };
}

export function saturationColour(value) {
  const level = levelOf({ map: COLOUR_MAPS.saturation, low: 0, high: 1, label: "" }, value);
  return [...COLOUR_MAPS.saturation.subarray(3 * level, 3 * level + 3)];
}

/** Points at a place on the picture, in shares of its size, and returns the probe's words and the colour drawn there. */
export async function probeAt({ page }, across, down) {
  const box = await (await page.$("#picture")).boundingBox();
  const [x, y] = [Math.floor(across * box.width), Math.floor(down * box.height)];
  await page.mouse.move(Math.ceil(box.x) + x, Math.ceil(box.y) + y);
  const { words, colour } = await page.evaluate(
    async (column, row) => {
      await new Promise((resolve) => requestAnimationFrame(() => requestAnimationFrame(resolve)));
      const { data } = document.querySelector("canvas").getContext("2d").getImageData(column, row, 1, 1);
      return { words: document.getElementById("probe").textContent, colour: [...data.subarray(0, 3)] };
    },
    x,
    y,
  );
  const number = (pattern) => Number(pattern.exec(words)?.[1]);
  return { words, colour, cell: number(/^Cell (\d+)/), saturation: number(/saturation = ([\d.e-]+)/) };
}

/** Requires the probe and the pixels at some places to show these saturations. Returns the cells that were met. */
export async function expectDrawn(app, saturation, places, { darkest = 1, slack = 0 } = {}) {
  const cells = [];
  for (const place of places) {
    const probed = await probeAt(app, ...place);
    expect(probed.saturation, probed.words).toBeCloseTo(saturation[probed.cell], 4);
    saturationColour(saturation[probed.cell]).forEach((byte, channel) => {
      expect(probed.colour[channel], probed.words).toBeGreaterThanOrEqual(darkest * byte - slack);
      expect(probed.colour[channel], probed.words).toBeLessThanOrEqual(byte + slack);
    });
    cells.push(probed.cell);
  }
  return cells;
}
