import fc from "fast-check";
import { expect, test } from "vitest";
import { describeFile } from "../../../src/case/describe.ts";
import { loadModel } from "../../../src/case/load.ts";
import { memoryFiles } from "../../../src/case/memory-files.ts";
import { totalPoreVolume } from "../../../src/model/model.ts";
import { loadDeck, MILLIDARCY, transmissibilities } from "../../support/decks.ts";
import { run } from "../../support/runs.ts";

const joined = async (parts) => transmissibilities(await loadDeck(parts));

/** COORD and ZCORN. `depth` is given a corner's i, j and k, and the column of its cell. */
function cornerPoints([nx, ny, nz], depth, pillar = (i, j) => [10 * i, 10 * j, 0, 10 * i, 10 * j, 1]) {
  const upTo = (count) => Array.from({ length: count }, (_, n) => n);
  const coord = upTo(ny + 1).flatMap((j) => upTo(nx + 1).flatMap((i) => pillar(i, j)));
  const zcorn = upTo(2 * nz).flatMap((k) =>
    upTo(2 * ny).flatMap((j) =>
      upTo(2 * nx).map((i) => depth((i + 1) >> 1, (j + 1) >> 1, (k + 1) >> 1, i >> 1, j >> 1)),
    ),
  );
  return `COORD\n ${coord.join(" ")} /\nZCORN\n ${zcorn.join(" ")} /`;
}

const faulted = (offset) => ({
  size: [2, 1, 2],
  geometry: cornerPoints([2, 1, 2], (_i, j, k, column) => 1000 + 10 * k + column * offset(j)),
});

test("NTG scales pores and sideways flow, and multipliers act on their own side", async () => {
  const parts = { size: [2, 1, 2], grid: "NTG\n 4*0.5 /\nMULTX\n 0.1 7 1 7 /\nMULTZ-\n 7 7 1 0.2 /" };
  expect(await joined(parts)).toEqual({ "0-1": 50, "2-3": 500, "0-2": 1000, "1-3": 200 });
  expect(totalPoreVolume(await loadDeck(parts))).toBeCloseTo(500, 9);
});

test("multipliers in EDIT act on top of those in GRID", async () => {
  const faults = "FAULTS\n F1 2 2 1 1 1 1 X- /\n F2 2 2 1 1 1 1 I /\n/\nMULTFLT\n 'F*' 0.5 /\n F2 0.2 /\n/";
  const grid = `${faults}\nMULTX\n 3*0.5 /\nEDIT\nMULTX\n 0.1 1 1 /\nMULTFLT\n F2 0.1 /\n/`;
  expect(await joined({ grid })).toEqual({ "0-1": 25, "1-2": 10 });
});

test("across a fault, cells are joined by the area that they share", async () => {
  const upright = { "0-2": 1000, "1-3": 1000 };
  expect(await joined(faulted(() => 4))).toEqual({ ...upright, "0-1": 600, "2-1": 400, "2-3": 600 });
  expect(await joined(faulted(() => 25))).toEqual(upright);
  expect(await joined({ ...faulted(() => 4), runspec: "OIL\nWATER\nNONNC" })).toEqual({
    ...upright,
    "0-1": 600,
    "2-3": 600,
  });
  // The throw runs from −4 to 4 m, so two triangles of 10 m² cross to the other layer.
  const { mesh } = await loadDeck(faulted((j) => 8 * j - 4));
  const areas = {};
  for (let face = 0; face < mesh.faceCount; face++) {
    const area = Math.round(mesh.faceNormal[3 * face]);
    if (mesh.faceCells[2 * face + 1] >= 0 && area !== 0)
      areas[mesh.faceCells.slice(2 * face, 2 * face + 2).join("-")] = area;
  }
  expect(areas).toEqual({ "0-1": 80, "0-3": 10, "2-1": 10, "2-3": 80 });
});

test("a column is joined across pinched and too small cells, but not across shale", async () => {
  const column = (middle, grid) =>
    joined({ size: [1, 1, 3], geometry: `DXV\n 10 /\nDYV\n 10 /\nDZ\n 10 ${middle} 10 /\nTOPS\n 1000 /`, grid });
  expect(await column(0, "")).toEqual({});
  expect(await column(0, "PINCH\n/")).toEqual({ "0-1": 1000 });
  expect(await column(0.5, "ACTNUM\n 1 0 1 /\nPINCH\n 1 /")).toEqual({ "0-1": 1000 });
  expect(await column(2, "ACTNUM\n 1 0 1 /\nPINCH\n 1 /")).toEqual({});
  expect(await column(2, "PORO\n 0.2 0 0.2 /\nMINPV\n 60 /")).toEqual({});
  expect(await column(2, "MINPV\n 60 /\nMULTZ\n 0.5 0.1 1 /")).toEqual({ "0-1": 500 });
  expect(await column(2, "MINPV\n 60 /\nMULTZ\n 0.5 0.1 1 /\nPINCH\n 4* ALL /")).toEqual({ "0-1": 100 });
  expect(await column(2, "MINPV\n 60 /\nPINCH\n 1 NOGAP /")).toEqual({});
});

test("on any faulted grid of either handedness, the faces of a cell close it and give its volume", async () => {
  const size = [3, 2, 3];
  const numbers = fc.array(fc.integer({ min: -12, max: 12 }), { minLength: 18, maxLength: 18 });
  const flags = fc.array(fc.constantFrom(1, 1, 1, 0), { minLength: 17, maxLength: 17 });
  await fc.assert(
    fc.asyncProperty(numbers, flags, fc.constantFrom(1, -1), async (n, active, hand) => {
      // Each column is a stack of planes, so that every face is flat.
      const depth = (i, j, k, ci, cj) => {
        const at = 3 * (ci + 3 * cj);
        return 1000 + 7 * k + n[at] + (n[at + 1] * (i - ci) + n[at + 2] * (j - cj)) / 2;
      };
      const leaning = (i, j) => [10 * i, 10 * hand * j, 1000, 10 * i + 3, 10 * hand * j + 1, 1010];
      const geometry = cornerPoints(size, depth, leaning);
      const { mesh } = await loadDeck({ size, geometry, grid: `ACTNUM\n 1 ${active.join(" ")} /` });
      const sums = Array.from(mesh.cellVolume, () => [0, 0, 0, 0]);
      mesh.faceCells.forEach((cell, half) => {
        for (let d = 0; d < 3 && cell >= 0; d++) {
          const outward = (half % 2 === 0 ? 1 : -1) * mesh.faceNormal[3 * (half >> 1) + d];
          sums[cell][d] += outward;
          sums[cell][3] += (outward * (mesh.faceCentroid[3 * (half >> 1) + d] - mesh.cellCentroid[3 * cell + d])) / 3;
        }
      });
      sums.forEach(([x, y, z, volume], cell) => {
        expect(Math.hypot(x, y, z)).toBeLessThan(0.2);
        expect(mesh.cellVolume[cell]).toBeCloseTo(700, 7);
        expect(volume / 700).toBeCloseTo(1, 2);
      });
    }),
    { seed: 2, numRuns: 40 },
  );
});

test("a twisted cell has its exact volume", async () => {
  // The thickness is 1 + 8·x·y on the unit square.
  const geometry = cornerPoints(
    [1, 1, 1],
    (i, j, k) => k * (1 + 8 * i * j),
    (i, j) => [i, j, 0, i, j, 1],
  );
  expect((await loadDeck({ size: [1, 1, 1], geometry })).mesh.cellVolume[0]).toBeCloseTo(3, 12);
});

test("overlapping layers and TOPS that leave gaps are mended, with a warning", async () => {
  const size = [1, 1, 2];
  const overlapping = await loadDeck({
    size,
    geometry: cornerPoints(size, () => 0).replace(/ZCORN.*/s, "ZCORN\n 4*0 4*6 4*5 4*10 /"),
  });
  expect([...overlapping.mesh.cellVolume]).toEqual([600, 400]);
  expect(overlapping.warnings).toEqual([expect.stringMatching(/Corners of 1 cell/)]);
  const parted = await loadDeck({ size, grid: "TOPS\n 1000 1020 /" });
  expect(parted.warnings).toEqual([expect.stringMatching(/TOPS leaves a gap/)]);
});

const GRID = `SPECGRID\n 2 1 2 1 F /\n${faulted(() => 4).geometry}\nACTNUM\n 1 0 1 1 /
  Facies_Code\n 4*1 /\nPORO\n 0.1 -999 0.3 0.4 /\nPERMX\n 4*100 /\nMULTIPLY\n PERMX 2 1 1 1 1 2 2 /\n/`;

const flood = (mesh) => `version: 1
mesh: ${mesh}
fluids: { wetting: { density: 1000, viscosity: 1 cP }, nonwetting: { density: 800, viscosity: 1 cP } }
rocks:
  sand:
    porosity: { file: g.grdecl, keyword: PORO }
    permeability: { file: g.grdecl, keyword: PERMX, unit: mD }
    relperm: { model: corey, wetting: 2, nonwetting: 2 }
initial: [{ saturation: 0 }]
boundaries:
  inlet: { where: { side: xmin }, rate: 1 m3/day }
  outlet: { where: { side: xmax }, pressure: 1 bar }
time: { end: 1 day }`;

const loadCase = (mesh, grid) => loadModel("c.yaml", memoryFiles({ "c.yaml": flood(mesh), "g.grdecl": grid }));

test("a GRDECL file serves a case as its mesh and its properties", async () => {
  const model = await loadCase("{ file: g.grdecl, unit: ft }", GRID);
  expect(model.mesh.cellVolume[0]).toBeCloseTo(1000 * 0.3048 ** 3, 9);
  expect([...model.porosity]).toEqual([0.1, 0.3, 0.4]);
  expect([0, 1, 2].map((cell) => Math.round(model.permeability.values[3 * cell] / MILLIDARCY))).toEqual([
    100, 200, 100,
  ]);
  expect((await run(model)).final.injected.wetting).toBeCloseTo(1, 9);
  await expect(loadCase("{ file: g.grdecl, unit: m }", `GRIDUNIT\n FEET /\n${GRID}`)).rejects.toThrow(
    /g.grdecl:1.*0.3048/,
  );
});

test("a box takes the top layer first, and refuses a file of another shape", async () => {
  const grid = "PORO\n 0.1 0.2 0.3 0.4 /\nPERMX\n 4*1 /";
  const box = "{ box: { size: [2, 1, 2], cells: [2, 1, 2] } }";
  expect([...(await loadCase(box, grid)).porosity]).toEqual([0.3, 0.4, 0.1, 0.2]);
  await expect(loadCase(box, `DIMENS\n 4 1 1 /\n${grid}`)).rejects.toThrow(/g.grdecl:1: .*4 × 1 × 1/);
});

test("a GRDECL file is described on its own", async () => {
  const describe = (text) => describeFile("g.GRDECL", memoryFiles({ "g.GRDECL": text }), []);
  const { cells, volume, warnings } = await describe(`${GRID}\nNTG\n 4*1 /`);
  expect([cells, volume, warnings]).toEqual([3, 3000, [expect.stringMatching(/To apply NTG/)]]);
  await expect(describe("PORO\n 4*0.2 /")).rejects.toThrow(/SPECGRID/);
});
