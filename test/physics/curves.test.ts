import { describe, expect, test } from "vitest";
import * as laws from "../../src/physics/curves.ts";
import { curveTableFault, effectiveCurves } from "../../src/physics/rock-curves.ts";
import { INTERVALS, rockTable, saturationAtCapillary } from "../../src/physics/rock-table.ts";
import { WATER_AND_OIL } from "../support/runs.ts";

const NO_RESIDUALS = { wetting: 0, nonwetting: 0 };

const integral = (integrand, from, to, parts = 200_000) => {
  let sum = 0;
  for (let k = 0; k < parts; k++) sum += integrand(from + ((k + 0.5) * (to - from)) / parts);
  return (sum * (to - from)) / parts;
};

test.each([0.2, 0.5, 0.8])("van Genuchten's krw at %f is Mualem's integral of 1/pc", (s) => {
  const pc = laws.vanGenuchtenCapillary(1, 2.8);
  // With s = 1 − t² the integrand is regular at s = 1.
  const above = (low) => integral((t) => (2 * t) / pc(1 - t ** 2), 0, Math.sqrt(1 - low));
  const share = 1 - above(s) / above(0);
  const { wetting, nonwetting } = laws.vanGenuchtenRelperm(2.8);
  expect(wetting(s)).toBeCloseTo(Math.sqrt(s) * share ** 2, 5);
  expect(nonwetting(s)).toBeCloseTo(Math.sqrt(1 - s) * (1 - share) ** 2, 5);
});

test.each([0.2, 0.5, 0.8])("Brooks and Corey's krw at %f is Burdine's integral of 1/pc²", (s) => {
  const pc = laws.brooksCoreyCapillary(1, 1.5);
  const below = (high) => integral((x) => pc(x) ** -2, 0, high);
  const { wetting, nonwetting } = laws.brooksCoreyRelperm(1.5);
  expect(wetting(s)).toBeCloseTo((s ** 2 * below(s)) / below(1), 8);
  expect(nonwetting(s)).toBeCloseTo((1 - s) ** 2 * (1 - below(s) / below(1)), 8);
});

describe.each([
  ["Corey", laws.coreyRelperm(2, 3, [0.4, 0.9]), laws.brooksCoreyCapillary(5e3, 2)],
  ["Brooks-Corey", laws.brooksCoreyRelperm(0.3), laws.brooksCoreyCapillary(5e3, 0.3)],
  ["van Genuchten", laws.vanGenuchtenRelperm(2.8), laws.vanGenuchtenCapillary(5e3, 2.8)],
  ["a clay", laws.vanGenuchtenRelperm(1.1), laws.vanGenuchtenCapillary(5e3, 1.1)],
])("%s", (_, relperm, pc) => {
  const curves = effectiveCurves(relperm, pc, { wetting: 0.2, nonwetting: 0.1 });
  const table = rockTable(curves, WATER_AND_OIL);

  test("is finite and monotone, even where pc is unbounded", () => {
    const saturation = Array.from({ length: 101 }, (_, k) => k / 100);
    const [krw, krn, capillary] = [curves.krw, curves.krn, curves.pc].map((curve) => saturation.map((s) => curve(s)));
    expect(curveTableFault({ saturation, krw, krn, pc: capillary })).toBeUndefined();
    expect(table.kirchhoff.every((value, k) => k === 0 || value >= table.kirchhoff[k - 1])).toBe(true);
  });

  test("is in the effective saturation", () => {
    expect([curves.krw(0.2), curves.krn(0.9), table.fraction[0], table.fraction[INTERVALS]]).toEqual([0, 0, 0, 1]);
    expect(curves.pc(0.2 + 0.7 * 0.75) / pc(0.75)).toBeCloseTo(1, 12);
  });

  test("has an inverse of pc", () => {
    expect(saturationAtCapillary(table, curves.pc(0.7))).toBeCloseTo(0.7, 5);
    expect(saturationAtCapillary(table, -1)).toBe(0.9);
  });
});

test("the Kirchhoff potential is the integral of m over pc", () => {
  // With krw = s, krn = 1 − s, unit viscosities and pc = 1 − s, α(1) = ∫ s·(1 − s) ds.
  const unit = { density: 1, viscosity: 1 };
  const curves = effectiveCurves(laws.coreyRelperm(1, 1), (s) => 1 - s, NO_RESIDUALS);
  expect(rockTable(curves, { wetting: unit, nonwetting: unit }).kirchhoff[INTERVALS]).toBeCloseTo(1 / 6, 7);
});
