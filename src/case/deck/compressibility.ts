// What is lost by treating a deck's fluids and rock as incompressible.
import { figure } from "../../diagnostics/wording.ts";
import { controlAt, controlChanges, ratesBalance, type Terminals, type WellControl } from "../../model/terminals.ts";
import type { Deck } from "./deck.ts";
import type { Compressible } from "./fluids.ts";

/** The controls of the wells that are open together. */
type Period = readonly WellControl[];

/** A change in volume above this share is one that results would show. */
const NOTICEABLE = 0.01;

/** Says how much compressibility is dropped, and what that may do. Pressures are in Pa. */
export function noteCompressibility(
  deck: Deck,
  parts: Readonly<Record<string, Compressible>>,
  initialPressure: number,
  terminals: Terminals,
): void {
  const periods = [0, ...controlChanges(terminals)]
    .map((time) => terminals.wells.map((well) => controlAt(well, time)).filter(({ direction }) => direction))
    .filter((open) => open.length > 0);
  warnOfStorage(deck, periods);
  const dropped = Object.entries(parts).filter(([, { compressibility }]) => compressibility !== 0);
  if (dropped.length === 0) return;

  const pressures = [...new Set([initialPressure, ...periods.flatMap(pressuresReached)])];
  const changes = dropped.map(([, { compressibility, reference }]) =>
    pressures.reduce((most, pressure) => Math.max(most, Math.abs(compressibility * (pressure - reference))), 0),
  );
  const change = Math.max(...changes);
  const { size, name } = deck.units.pressure;
  const list = dropped.map(([part, { compressibility }]) => `${part} ${figure(compressibility * size, 2)}`).join(", ");
  const amount = change < 1e-4 ? "less than 0.01%" : `up to ${figure(100 * change, 2)}%`;
  deck.warn(
    `Compressibility is dropped (per ${name.toLowerCase().replace(/(?<=bar)sa$|a$/, "")}: ${list}). ` +
      `At the initial and well pressures it would change volumes by ${amount}.` +
      (change > NOTICEABLE
        ? " That matters: expect rates and pressures to differ from a compressible simulator's."
        : ""),
  );
}

function isOneSided(open: Period): boolean {
  return open.every(({ direction }) => direction === open[0].direction);
}

/** Whether every well has a limit on its rate, and those limits are not known to cancel. */
function isAdrift(open: Period): boolean {
  const rates = open.map(({ limits, direction = 0, fraction }) => {
    const totals = limits?.map(({ wetting, nonwetting, rate }) => {
      if (direction > 0) return rate / (fraction === 1 ? wetting : nonwetting);
      return wetting === nonwetting ? rate / wetting : NaN;
    });
    return totals && direction * Math.min(...totals);
  });
  if (!rates.every((rate) => rate !== undefined)) return false;
  return !ratesBalance(
    rates.reduce((sum, rate) => sum + rate, 0),
    rates.reduce((sum, rate) => sum + Math.abs(rate), 0),
  );
}

/** Where rates do not cancel, the reservoir goes to a producer's limit or beyond. */
function pressuresReached(open: Period): number[] {
  const adrift = isAdrift(open);
  const held = open.filter(({ limits, direction }) => (adrift ? direction === -1 : !limits));
  return held.flatMap(({ pressure }) => pressure ?? []);
}

/** Warns of controls that need the reservoir to store or release fluid. */
function warnOfStorage(deck: Deck, periods: readonly Period[]): void {
  const oneSided = periods.filter(isOneSided);
  // A producer left open at its pressure after the injectors are shut is meant to come to rest.
  if (oneSided.some((open) => oneSided.length === periods.length || open.some(({ limits }) => limits))) {
    deck.warn(
      "At times wells only produce or only inject. That relies on compressibility, which is dropped, so they will " +
        "pass nothing but what flows from one to another.",
    );
  }
  if (periods.some((open) => !isOneSided(open) && isAdrift(open))) {
    deck.warn(
      "At times every well has a rate target or limit. Without compressibility the rates must cancel, so where they " +
        "do not, the injectors or the producers go to their pressure limits at once.",
    );
  }
}
