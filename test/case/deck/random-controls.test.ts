import fc from "fast-check";
import { expect, test } from "vitest";
import { controlAt } from "../../../src/model/terminals.ts";
import { loadDeck, runDeck } from "../../support/decks.ts";

const rate = fc.constantFrom("1*", "1*", 0.5, 2, 2, 10);
const status = fc.constantFrom("OPEN", "OPEN", "OPEN", "SHUT", "STOP");

const injection = fc
  .tuple(fc.constantFrom("WATER", "OIL"), status, rate, rate, fc.constantFrom("1*", 205, 230, 300))
  .map(([phase, open, ...limits]) => `WCONINJE\n NAME ${phase} ${open} BHP ${limits.join(" ")} /\n/\n`);
const production = fc
  .tuple(status, rate, rate, rate, rate, rate, fc.constantFrom("1*", 150, 190, 210))
  .map(([open, ...limits]) => `WCONPROD\n NAME ${open} BHP ${limits.join(" ")} /\n/\n`);

const control = fc.oneof(injection, production);
const well = fc.record({
  layers: fc.constantFrom("1 3", "1 1", "2 3"),
  crossflow: fc.constantFrom("YES", "YES", "NO"),
  controls: fc.tuple(control, control),
});

test("under any mix of controls, every well keeps to its pressure and its rates", { timeout: 60_000 }, async () => {
  await fc.assert(
    fc.asyncProperty(
      fc.array(well, { minLength: 3, maxLength: 10 }),
      fc.constantFrom(0, 0.001, 1),
      async (wells, seal) => {
        const each = (text) => wells.map((one, k) => text(one, k).replaceAll("NAME", `W${k}`)).join("");
        const schedule =
          each(({ crossflow }, k) => `WELSPECS\n NAME G ${k + 1} 1 1* OIL 3* ${crossflow} /\n/\n`) +
          each(({ layers }) => `COMPDAT\n NAME 2* ${layers} OPEN 2* 0.2 /\n/\n`) +
          [0, 1].map((period) => `${each(({ controls }) => controls[period])}TSTEP\n 1 /\n`).join("");
        const parts = { size: [10, 1, 3], grid: `MULTZ\n 30*${seal} /`, solution: "EQUIL\n 1000 200 1016 /" };
        const { model, series } = await runDeck(await loadDeck({ ...parts, schedule }));
        series.forEach(({ rates, wellPressures }, n) => {
          model.wells.forEach((one, k) => {
            const { direction, pressure, limits = [] } = controlAt(one, series[n - 1]?.time ?? 0);
            const { wetting, nonwetting } = rates[k];
            const flow = 86400 * (wetting + nonwetting);
            if (!direction) return expect(flow).toBeCloseTo(0, 3);
            expect(direction * flow).toBeGreaterThan(-0.01);
            // A well that has stopped stands at the pressure of the rock.
            if (Math.abs(flow) > 0.1) expect(direction * (wellPressures[k] - pressure)).toBeLessThan(0.2e5);
            for (const limit of limits) {
              expect((direction * (limit.wetting * wetting + limit.nonwetting * nonwetting)) / limit.rate).toBeLessThan(
                1.05,
              );
            }
          });
        });
      },
    ),
    { seed: 3, numRuns: 40, endOnFailure: true },
  );
});
