// Tables in Markdown, and figures in SVG.
import { meshBounds } from "../dist/mesh/mesh.js";
import { lineChart } from "../dist/plot/chart.js";
import { COLOUR_MAPS } from "../dist/plot/colour.js";
import { MapPainter } from "../dist/plot/map.js";
import { sectionOf, valuesOn } from "../dist/plot/section.js";

export { figure } from "../dist/diagnostics/wording.js";

export const scientific = (value) => value.toExponential(1);

export function table(headings, rows) {
  const cells = [headings, ...rows].map((row) => row.map(String));
  const widths = headings.map((_, k) => Math.max(3, ...cells.map((row) => row[k].length)));
  const line = (row) => `| ${row.map((cell, k) => cell.padEnd(widths[k])).join(" | ")} |`;
  return [cells[0], widths.map((width) => "-".repeat(width)), ...cells.slice(1)].map(line).join("\n");
}

/** Lines through dots, with a logarithmic y axis. */
export function logChart(title, x, yLabel, lines) {
  return lineChart({
    title,
    x,
    y: { label: yLabel, log: true },
    lines: lines.map((line) => ({ style: "marked", ...line })),
  });
}

const speeds = ({ velocity }) =>
  Float64Array.from({ length: velocity.length / 3 }, (_, i) => Math.hypot(...velocity.subarray(3 * i, 3 * i + 3)));

const FIELDS = {
  saturation: { label: "Wetting saturation", of: ({ saturation }) => saturation, map: COLOUR_MAPS.saturation, high: 1 },
  pc: { label: "Capillary pressure (Pa)", of: ({ capillaryPressure }) => capillaryPressure, map: COLOUR_MAPS.magma },
  speed: { label: "Total velocity (m/s)", of: speeds, map: COLOUR_MAPS.magma },
};

/** Maps of a field at some times, by name, on the level plane through the middle of the model. */
export function maps({ model, snapshots }, field, times) {
  const { mesh, rockOf, fractures } = model;
  const painter = new MapPainter(
    sectionOf({ geometry: mesh, rockOf, fractures }, { axis: 2, at: 0.51 * meshBounds(mesh).high[2] }),
    200,
  );
  const { of, ...scale } = FIELDS[field];
  const draw = (snapshot) => {
    const cells = valuesOn(painter.section.cells, of(snapshot));
    const values = { cells, fractures: fractures && valuesOn(painter.section.fractures, of(snapshot.fractures)) };
    return painter.draw(values, { low: 0, high: Math.max(...cells), ...scale }, `t = ${snapshot.time} s`, {
      withBar: true,
    });
  };
  return Object.fromEntries(
    snapshots
      .filter(({ time }) => times.includes(time))
      .map((snapshot) => [`${field}-${snapshot.time}`, draw(snapshot)]),
  );
}
