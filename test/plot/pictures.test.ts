import { inflateSync } from "node:zlib";
import fc from "fast-check";
import { expect, test } from "vitest";
import { boxMesh, equalEdges } from "../../src/mesh/box.ts";
import { dateTicks, rounded, ticks } from "../../src/plot/axis.ts";
import { lineChart } from "../../src/plot/chart.ts";
import { COLOUR_MAPS, cssColour, LEVELS } from "../../src/plot/colour.ts";
import { placeLabels } from "../../src/plot/labels.ts";
import { MapPainter } from "../../src/plot/map.ts";
import { sectionOf } from "../../src/plot/section.ts";

test.each([
  ["saturation", "#fde725 #21918c #440154"],
  ["magma", "#000004 #b73779 #fcfdbf"],
])("the %s map has the published colours at its ends and middle", (name, colours) => {
  expect([0, LEVELS >> 1, LEVELS - 1].map((level) => cssColour(COLOUR_MAPS[name], level)).join(" ")).toBe(colours);
});

test("no difference is drawn as grey, neither red nor blue", () => {
  const middle = 3 * (LEVELS >> 1);
  expect([...COLOUR_MAPS.diverging.subarray(middle, middle + 3)]).toEqual([247, 247, 247]);
});

test("an axis holds its data, and its labels are distinct and true", () => {
  const property = fc.property(fc.integer({ min: -1e7, max: 1e7 }), fc.nat(1000), fc.nat(30), (from, span, power) => {
    const data = [from * 10 ** (power - 20), (from + span) * 10 ** (power - 20)] as const;
    const [low, high] = rounded(data, 5);
    expect(low).toBeLessThanOrEqual(data[0] + 1e-5 * (high - low));
    expect(high).toBeGreaterThanOrEqual(data[1] - 1e-5 * (high - low));
    const marks = ticks([low, high], 5);
    expect(marks.length).toBeGreaterThan(1);
    for (const { value, label } of marks)
      expect(Math.abs(Number(label.replace("−", "-")) - value)).toBeLessThan(1e-5 * (high - low));
  });
  fc.assert(property, { seed: 2 });
  expect(ticks([-5e6, 1.5e7], 4).map(({ label }) => label)).toEqual(["−5e6", "0", "5e6", "1e7", "1.5e7"]);
  expect(ticks(rounded([2e-5, 0.3], 5, true), 5, true).map(({ label }) => label)).toEqual(
    "1e-5 1e-4 0.001 0.01 0.1 1".split(" "),
  );
});

test("dates are marked on round ones", () => {
  const marks = (days) => dateTicks([0, days], 4, Date.UTC(2025, 0, 1)).map(({ value, label }) => `${value} ${label}`);
  expect(marks(1200)).toEqual(["0 2025", "365 2026", "730 2027", "1095 2028"]);
  expect(marks(300)).toEqual(["0 Jan 2025", "90 Apr 2025", "181 Jul 2025", "273 Oct 2025"]);
  expect(marks(1).slice(0, 2)).toEqual(["0 1 Jan 2025", "0.25 06:00"]);
});

test("the names of nearby points never overlap", () => {
  const anchor = fc.record({ x: fc.nat(30), y: fc.nat(30), width: fc.integer({ min: 10, max: 60 }) });
  const property = fc.property(fc.array(anchor, { maxLength: 6 }), (anchors) => {
    const boxes = placeLabels(anchors, { left: -200, top: -200, right: 200, bottom: 200 });
    const apart = (p, q) => p.right <= q.left || q.right <= p.left || p.bottom <= q.top || q.bottom <= p.top;
    expect(boxes.every((p, k) => boxes.slice(k + 1).every((q) => apart(p, q)))).toBe(true);
  });
  fc.assert(property, { seed: 5 });
});

test("a chart of many points stays small, keeps a spike and draws no value that is not a number", () => {
  const x = Float64Array.from({ length: 200_000 }, (_, k) => k);
  const y = x.map((k) => (k === 77_777 ? 100 : k % 1000 === 0 ? NaN : k < 500 ? 0 : 1));
  const picture = lineChart({ title: "", x: { label: "" }, y: { label: "", log: true }, lines: [{ x, y }] });
  expect(picture.length).toBeLessThan(30_000);
  expect(picture).not.toMatch(/NaN|Infinity/);
  expect(picture).toMatch(/L[\d.]+ 28L/);
});

test("a map's image holds each cell's colour, and names stay text", () => {
  const geometry = boxMesh([equalEdges(2, 2), equalEdges(2, 2)]);
  const section = sectionOf({ geometry, unit: "m", wells: [{ name: "<b>", path: [[1, 1, 0]] }] });
  const scale = { map: COLOUR_MAPS.saturation, low: 0, high: 1, label: "<i>" };
  const picture = new MapPainter(section).draw({ cells: [0, 0.5, 1, 2] }, scale, "<u>", { withBar: true });
  expect(picture).not.toMatch(/<[biu]>/);
  const png = Buffer.from(/base64,([^"]+)/.exec(picture)[1], "base64");
  const rows = inflateSync(png.subarray(png.indexOf("IDAT") + 4));
  expect([...rows]).toEqual([0, 255, 255, 0, 1, 128]);
  expect(png.subarray(-4).toString("hex")).toBe("ae426082");
});
