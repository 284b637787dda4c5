import fc from "fast-check";
import { expect, test } from "vitest";
import { contactFlux } from "../../src/compute/connection-flux.ts";
import { lookUp, propertyTable } from "../../src/compute/properties.ts";
import { godunovKirchhoffFlux } from "../../src/compute/volume-fluxes.ts";
import { contactPath, PATH_STRIDE } from "../../src/physics/contact-path.ts";
import * as laws from "../../src/physics/curves.ts";
import { peakCorner, peakHull } from "../../src/physics/flux-peak.ts";
import { advectiveFlux, upwindFlux } from "../../src/physics/fluxes.ts";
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
const PROPERTIES = propertyTable(TABLES, "godunov");
const PATHS = TABLES.map((a) => TABLES.map((b) => contactPath(a, b)));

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

function sides(rockA, a, rockB, b) {
  const values = new Float64Array(8);
  lookUp(values, 0, PROPERTIES, rockA, a, 1);
  lookUp(values, 1, PROPERTIES, rockB, b, 1);
  return values;
}

function acrossContact(rockA, a, rockB, b, u, gravity, start = 0) {
  const records = Float64Array.from([...record(rockA, u, 2, gravity), ...record(rockB, u, 0.5, gravity / 4)]);
  return contactFlux(records, 0, sides(rockA, a, rockB, b), 0, 4, PATHS[rockA][rockB], Int32Array.of(start), 0);
}

test("the Godunov flux is the extremum of H between the two saturations", () => {
  check(anyRock, fc.nat(INTERVALS), fc.nat(INTERVALS), between(-1, 1), between(0, 5), (rock, i, j, u, gravity) => {
    const { fraction, counterMobility } = TABLES[rock];
    const all = Array.from(fraction, (f, node) => u * f + gravity * counterMobility[node]);
    const passed = all.slice(Math.min(i, j), Math.max(i, j) + 1);
    const values = sides(rock, i / INTERVALS, rock, j / INTERVALS);
    const flux = godunovKirchhoffFlux(Float64Array.from(record(rock, u, 0, gravity)), 0, values, 0, values, 4);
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

test("a contact's path joins saturations of equal pc, from dry to wet", () => {
  const { nodes, nodeCount } = PATHS[0][1];
  const traces = Array.from({ length: nodeCount }, (_, k) => [nodes[PATH_STRIDE * k + 3], nodes[PATH_STRIDE * k + 7]]);
  expect([traces[0], traces.at(-1)]).toEqual([
    [0, 0],
    [1, 1],
  ]);
  for (const [a, b] of traces.filter(([first]) => first > 0.01))
    expect(b).toBeCloseTo(Math.min(1, 4 * Math.sqrt(a)), 3);
});

test("the contact flux is monotone, and does not depend on where its search starts", () => {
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
      const flux = acrossContact(rockA, a, rockB, b, u, gravity);
      expect(acrossContact(rockA, a, rockB, b, u, gravity, start)).toBeCloseTo(flux, 11);
      expect(acrossContact(rockA, a + 0.01, rockB, b, u, gravity)).toBeGreaterThan(flux - 1e-11);
      expect(acrossContact(rockA, a, rockB, b + 0.01, u, gravity)).toBeLessThan(flux + 1e-11);
    },
  );
});

test("a contact between two wet or two dry cells passes only that phase", () => {
  check(anyRock, anyRock, between(-1, 1), between(0, 5), (rockA, rockB, u, gravity) => {
    expect(acrossContact(rockA, 1, rockB, 1, u, gravity)).toBeCloseTo(u, 14);
    expect(acrossContact(rockA, 0, rockB, 0, u, gravity)).toBeCloseTo(0, 14);
  });
});

test("nothing at all crosses a contact below the entry pressure", () => {
  expect(acrossContact(0, 0.3, 1, 1, 0, 0)).toBe(0);
  expect(acrossContact(0, 0.03, 1, 1, 0, 0)).toBeLessThan(0);
});
