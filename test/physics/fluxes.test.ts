import fc from "fast-check";
import { expect, test } from "vitest";
import { propertyTable } from "../../src/compute/properties.ts";
import { godunovAtTotal, RECORD_STRIDE } from "../../src/flux/at-total.ts";
import { CELL_B, InterfaceSearch } from "../../src/flux/interface-search.ts";
import { lookUpAt, SIDE_STRIDE, WETTING } from "../../src/flux/sides.ts";
import { interfacePath, PATH_STRIDE } from "../../src/flux/interface-path.ts";
import * as laws from "../../src/physics/curves.ts";
import { peakCorner, peakHull } from "../../src/flux/peak.ts";
import { advectiveFlux, upwindFlux } from "../../src/flux/formulas.ts";
import { effectiveCurves } from "../../src/physics/rock-curves.ts";
import { INTERVALS, rockTable } from "../../src/physics/rock-table.ts";

const FLUIDS = { wetting: { density: 1000, viscosity: 1 }, nonwetting: { density: 800, viscosity: 3 } };
const rock = (relperm, pc) => rockTable(effectiveCurves(relperm, pc, { wetting: 0, nonwetting: 0 }), FLUIDS);
const TABLES = [
  rock(laws.brooksCoreyRelperm(2), laws.brooksCoreyCapillary(1, 2)),
  rock(laws.brooksCoreyRelperm(1), laws.brooksCoreyCapillary(4, 1)),
  rock(laws.vanGenuchtenRelperm(2.8), laws.vanGenuchtenCapillary(2, 2.8)),
  rock(laws.coreyRelperm(2, 2), () => 0),
  rock(laws.coreyRelperm(3, 2), () => 0),
];
const HULLS = TABLES.map(peakHull);
const PROPERTIES = propertyTable(TABLES);
const PATHS = TABLES.map((a) => TABLES.map((b) => interfacePath(a, b)));

const between = (min, max) => fc.integer({ min: 0, max: 4096 }).map((k) => min + ((max - min) * k) / 4096);
const anyRock = fc.nat(TABLES.length - 1);
const check = (...args) => fc.assert(fc.property(...args), { seed: 1, numRuns: 400 });

function record(rock, u, transmissibility, gravity) {
  const { fraction, counterMobility } = HULLS[rock];
  const peak = peakCorner(HULLS[rock], u, gravity);
  return [
    u,
    transmissibility,
    gravity,
    fraction[peak],
    advectiveFlux(u, gravity, fraction[peak], counterMobility[peak]),
  ];
}

function writeSides(values, second, rockA, a, rockB, b) {
  lookUpAt(values, 0, PROPERTIES.values, PROPERTIES.index, SIDE_STRIDE, rockA, a, 1);
  lookUpAt(values, second, PROPERTIES.values, PROPERTIES.index, SIDE_STRIDE, rockB, b, 1);
  return values;
}

function acrossInterface(kind, rockA, a, rockB, b, u, gravity, start = 0) {
  const kinds = [rockA, rockB].map((own) => (kind === "balanced" && own >= 3 ? "upwind" : kind));
  const search = new InterfaceSearch();
  search.pair = { path: PATHS[rockA][rockB], kinds, hulls: [HULLS[rockA], HULLS[rockB]] };
  search.records.set(record(rockA, u, 2, gravity));
  search.records.set(record(rockB, u, 0.5, gravity / 4), RECORD_STRIDE);
  writeSides(search.values, CELL_B, rockA, a, rockB, b);
  search.segments[0] = start;
  return search.wettingAtTotal();
}

const KINDS = ["balanced", "godunov"];

test("the Godunov flux is the extremum of H between the two saturations", () => {
  check(anyRock, fc.nat(INTERVALS), fc.nat(INTERVALS), between(-1, 1), between(0, 5), (rock, i, j, u, gravity) => {
    const { fraction, counterMobility } = TABLES[rock];
    const all = Array.from(fraction, (f, node) => u * f + gravity * counterMobility[node]);
    const passed = all.slice(Math.min(i, j), Math.max(i, j) + 1);
    const values = writeSides(new Float64Array(2 * SIDE_STRIDE), SIDE_STRIDE, rock, i / INTERVALS, rock, j / INTERVALS);
    const flux = godunovAtTotal(Float64Array.from(record(rock, u, 0, gravity)), 0, values, 0, SIDE_STRIDE);
    expect(flux).toBeCloseTo(i < j ? Math.min(...passed) : Math.max(...passed), 9);
  });
});

test("the upwind flux takes each mobility from upstream of its own phase", () => {
  const mobility = between(0.01, 2);
  check(mobility, mobility, mobility, mobility, between(-1, 1), between(-1, 1), (wa, na, wb, nb, drop, excess) => {
    const wetting = (drop > 0 ? wa : wb) * drop;
    const total = wetting + (drop + excess > 0 ? na : nb) * (drop + excess);
    expect(upwindFlux(total, -excess, wa, na, wb, nb)).toBeCloseTo(wetting, 12);
  });
});

test("an interface's path joins saturations of equal pc, from dry to wet", () => {
  const { nodes, nodeCount } = PATHS[0][1];
  const traces = Array.from({ length: nodeCount }, (_, k) => [
    // λw is s⁴ in the first rock and s⁵ in the second.
    nodes[PATH_STRIDE * k + WETTING] ** (1 / 4),
    nodes[PATH_STRIDE * k + SIDE_STRIDE + WETTING] ** (1 / 5),
  ]);
  expect([traces[0], traces.at(-1)]).toEqual([
    [0, 0],
    [1, 1],
  ]);
  for (const [a, b] of traces.filter(([first]) => first > 0.01))
    expect(b).toBeCloseTo(Math.min(1, 4 * Math.sqrt(a)), 3);
});

test.each(KINDS)("the interface flux is monotone, and does not depend on where its search starts: %s", (kind) => {
  const s = between(0, 0.99);
  check(
    anyRock,
    s,
    anyRock,
    s,
    between(-1, 1),
    between(0, 5),
    fc.nat(2000),
    (rockA, a, rockB, b, u, gravity, start) => {
      const flux = acrossInterface(kind, rockA, a, rockB, b, u, gravity);
      expect(acrossInterface(kind, rockA, a, rockB, b, u, gravity, start)).toBeCloseTo(flux, 11);
      expect(acrossInterface(kind, rockA, a + 0.01, rockB, b, u, gravity)).toBeGreaterThan(flux - 1e-11);
      expect(acrossInterface(kind, rockA, a, rockB, b + 0.01, u, gravity)).toBeLessThan(flux + 1e-11);
    },
  );
});

test.each(KINDS)("an interface between two wet or two dry cells passes only that phase: %s", (kind) => {
  check(anyRock, anyRock, between(-1, 1), between(0, 5), (rockA, rockB, u, gravity) => {
    expect(acrossInterface(kind, rockA, 1, rockB, 1, u, gravity)).toBeCloseTo(u, 14);
    expect(acrossInterface(kind, rockA, 0, rockB, 0, u, gravity)).toBeCloseTo(0, 14);
  });
});

test.each(KINDS)("nothing at all crosses an interface below the entry pressure: %s", (kind) => {
  expect(acrossInterface(kind, 0, 0.3, 1, 1, 0, 0)).toBe(0);
  expect(acrossInterface(kind, 0, 0.03, 1, 1, 0, 0)).toBeLessThan(0);
});
