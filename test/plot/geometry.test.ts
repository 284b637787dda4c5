import fc from "fast-check";
import { expect, test } from "vitest";
import { boxMesh, equalEdges } from "../../src/mesh/box.ts";
import { Shape } from "../../src/mesh/mesh.ts";
import { extentOf } from "../../src/plot/extent.ts";
import { rockOutlines, skin } from "../../src/plot/outlines.ts";
import { cut, flatCells, planeAxes } from "../../src/plot/polygons.ts";
import { rasterize } from "../../src/plot/raster.ts";
import { sectionOf } from "../../src/plot/section.ts";

const box = (...axes) => boxMesh(axes.map(([length, cells]) => equalEdges(length, cells)));

/** Ways to fill a hexahedron, by its node numbers. Node 8 is its centre. */
const FILLINGS = {
  hexahedron: "01234567",
  prism: "012456 023467",
  tetrahedron: "0126 0236 0376 0746 0456 0516",
  pyramid: "01238 47658 04518 15628 26738 37408",
};

/** A 3 × 2 × 4 block far from the origin, whose cells share no nodes. */
function block(shape) {
  const { points, cellNodes, cellCount } = box([3, 3], [2, 2], [4, 2]);
  const cells = Array.from({ length: cellCount }, (_, cell) => {
    const nodes = [...cellNodes.subarray(8 * cell, 8 * cell + 8)].map((node) => points.slice(3 * node, 3 * node + 3));
    nodes.push(nodes[0].map((low, axis) => (low + nodes[6][axis]) / 2));
    return FILLINGS[shape].split(" ").map((piece) => Array.from(piece, (node) => nodes[node]));
  }).flat();
  const size = cells[0].length;
  return {
    points: Float64Array.from(cells.flat().flatMap((point) => [point[0] + 5e5, point[1] + 6e6, point[2] - 2000])),
    cellShape: new Uint8Array(cells.length).fill(Shape[shape]),
    cellNodeStart: new Int32Array(cells.length + 1).map((_, cell) => size * cell),
    cellNodes: new Int32Array(size * cells.length).map((_, k) => k),
  };
}

/** The total area of polygons, or length of lines. */
function measure({ start, corners }) {
  let sum = 0;
  for (let polygon = 0; polygon + 1 < start.length; polygon++) {
    const edge = (k) => [0, 1, 2].map((d) => corners[3 * k + d] - corners[3 * start[polygon] + d]);
    if (start[polygon + 1] - start[polygon] === 2) sum += Math.hypot(...edge(start[polygon] + 1));
    for (let k = start[polygon] + 2; k < start[polygon + 1]; k++) {
      const [p, q] = [edge(k - 1), edge(k)];
      sum += Math.hypot(p[1] * q[2] - p[2] * q[1], p[2] * q[0] - p[0] * q[2], p[0] * q[1] - p[1] * q[0]) / 2;
    }
  }
  return sum;
}

test.each(Object.keys(FILLINGS))("any cut of %s cells has the block's area and leaves no pixel empty", (shape) => {
  const geometry = block(shape);
  const { ranges } = extentOf(geometry);
  const share = fc.oneof(fc.constantFrom(0, 0.25, 0.5), fc.double({ min: 0, max: 0.999, noNaN: true }));
  const property = fc.property(fc.nat(2), share, (axis, part) => {
    const polygons = cut(geometry, { axis, at: ranges[axis][0] + part * (ranges[axis][1] - ranges[axis][0]) });
    expect(measure(polygons)).toBeCloseTo([8, 12, 6][axis], 6);
    const axes = planeAxes(axis);
    const viewport = { axes, across: ranges[axes[0]], up: ranges[axes[1]], width: 24, height: 24 };
    expect(rasterize(polygons, viewport)).not.toContain(-1);
  });
  fc.assert(property, { seed: 1, numRuns: 40 });
});

test.each(Object.keys(FILLINGS))("the skin of %s cells is the block's surface", (shape) => {
  expect(measure(skin(block(shape)))).toBeCloseTo(2 * (8 + 12 + 6), 6);
});

test("the skin of some cells encloses only those", () => {
  expect(measure(skin(box([3, 3], [3, 3], [3, 3]), (cell) => cell === 13 || cell === 14))).toBeCloseTo(10, 12);
});

test("a fracture is cut along a line", () => {
  const { cell, start, corners } = cut(box([2, 2], [3, 1]), { axis: 0, at: 1.5 });
  expect([cell, measure({ start, corners })]).toEqual([[1], 3]);
});

test("outlines run round each rock", () => {
  const rockOf = Array.from({ length: 16 }, (_, cell) => (cell === 5 || cell === 6 ? 1 : 0));
  expect(measure(rockOutlines(flatCells(box([4, 4], [4, 4])), rockOf))).toBeCloseTo(16 + 2 * 6, 12);
});

test("pixels run from the top left, and cells from the bottom left", () => {
  const section = sectionOf({ geometry: box([3, 3], [2, 2]) });
  expect([...rasterize(section.cells, { ...section, width: 3, height: 2 })]).toEqual([3, 4, 5, 0, 1, 2]);
});

test("a grid that is one cell thick is shown in its own plane", () => {
  expect(sectionOf({ geometry: box([9, 5], [9, 5], [1, 1]) }).axes).toEqual([0, 1]);
  expect(sectionOf({ geometry: box([9, 1], [9, 5], [1, 4]) }).axes).toEqual([1, 2]);
  expect(sectionOf({ geometry: box([9, 3], [9, 5], [1, 4]) }).axes).toEqual([0, 2]);
  expect(extentOf(box([9, 1], [9, 1], [1, 40])).spread).toEqual([2]);
});
