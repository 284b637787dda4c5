import fc from "fast-check";
import { expect, test } from "vitest";
import { gmshMesh } from "../../src/case/gmsh-mesh.ts";
import { cellHalves, sweepCells } from "../../src/mesh/adjacency.ts";
import { boxMesh, equalEdges } from "../../src/mesh/box.ts";
import { Shape } from "../../src/mesh/mesh.ts";
import { SHAPE_TABLES } from "../../src/mesh/shapes.ts";
import { simplexMesh } from "../../src/mesh/simplex.ts";
import { centroids, mshText, unitGrid } from "../support/meshes.ts";

const read = (points, elements) => gmshMesh(new TextEncoder().encode(mshText(points, elements)), "m.msh", 1, []);

const SHAPES = ["line", "triangle", "quadrilateral", "tetrahedron", "hexahedron", "prism", "pyramid"];

test.each(SHAPES)("%s cells obey the divergence theorem, however they are sheared or turned", (name) => {
  const { dimension, mirror } = SHAPE_TABLES[Shape[name]];
  const { points, elements } = unitGrid(Shape[name], [2, 3, 2].slice(0, dimension));
  const shear = fc.array(fc.double({ min: -2, max: 2, noNaN: true }), { minLength: 3, maxLength: 3 });
  fc.assert(
    fc.property(shear, fc.func(fc.boolean()), ([a, b, c], isTurned) => {
      const mesh = read(
        points.map(([x, y = 0, z = 0]) => [x + a * y + b * z + 1e3, y + c * z, z].slice(0, dimension)),
        elements.map(([shape, nodes], k) => [shape, isTurned(k) ? mirror.map((corner) => nodes[corner]) : nodes]),
      );
      expect(mesh.cellVolume.reduce((sum, volume) => sum + volume)).toBeCloseTo(1, 10);
      const { start, halves } = cellHalves(mesh);
      let worst = 0;
      centroids(mesh).forEach((centre, cell) => {
        for (let i = 0; i < dimension; i++) {
          for (let j = 0; j < dimension; j++) {
            const moment = halves.subarray(start[cell], start[cell + 1]).reduce((sum, half) => {
              const at = 3 * (half >> 1);
              return sum + (half % 2 ? -1 : 1) * mesh.faceNormal[at + i] * (mesh.faceCentroid[at + j] - centre[j]);
            }, 0);
            worst = Math.max(worst, Math.abs(moment / mesh.cellVolume[cell] - (i === j ? 1 : 0)));
          }
        }
      });
      expect(worst).toBeLessThan(1e-9);
    }),
    { seed: 3, numRuns: 8 },
  );
});

test("centroids are those of the volume, not of the corners", () => {
  const trapezium = read(
    [
      [0, 0],
      [3, 0],
      [1, 1],
      [0, 1],
    ],
    [[Shape.quadrilateral, [0, 1, 2, 3]]],
  );
  expect([...trapezium.cellCentroid]).toEqual([expect.closeTo(13 / 12), expect.closeTo(5 / 12), 0]);
  const corners = [
    [0, 0, 0],
    [3, 0, 0],
    [1, 1, 0],
    [0, 1, 0],
    [0, 0, 4],
  ];
  const pyramid = read(corners, [[Shape.pyramid, [0, 1, 2, 3, 4]]]);
  expect(pyramid.cellVolume[0]).toBeCloseTo(8 / 3, 12);
  expect([...pyramid.cellCentroid]).toEqual([13 / 16, 5 / 16, 1].map((own) => expect.closeTo(own, 12)));
});

test("a box is cut into six equal tetrahedra, numbered box by box", () => {
  const mesh = simplexMesh(boxMesh([equalEdges(2, 2), equalEdges(3, 1), equalEdges(1, 1)]));
  expect([...mesh.cellVolume]).toEqual(Array(12).fill(expect.closeTo(0.5, 12)));
  expect(centroids(mesh).map(([x]) => Math.floor(x))).toEqual([0, 0, 0, 0, 0, 0, 1, 1, 1, 1, 1, 1]);
  expect(mesh.faceCells.filter((cell) => cell < 0)).toHaveLength(20);
});

test("the sweep brings the neighbours of a shuffled mesh close together", () => {
  const { points, elements } = unitGrid(Shape.triangle, [30, 30]);
  const mesh = read(
    points,
    elements.map((_, k) => elements[(k * 1013) % elements.length]),
  );
  const { order, parts } = sweepCells(mesh);
  const place = new Map(Array.from(order, (cell, k) => [cell, k]));
  const gaps = Array.from({ length: mesh.faceCount }, (_, face) =>
    mesh.faceCells[2 * face + 1] < 0
      ? 0
      : Math.abs(place.get(mesh.faceCells[2 * face]) - place.get(mesh.faceCells[2 * face + 1])),
  );
  expect([parts, order[0], place.size]).toEqual([[0], 0, 1800]);
  expect(Math.max(...gaps)).toBeLessThan(70);
});
