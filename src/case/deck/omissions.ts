// What a deck says that the model does not follow: refused if it would change the answer, and otherwise told once.
import { figure } from "../../diagnostics/wording.ts";
import { SECTIONS, SYNTAX } from "../../formats/deck/keywords.ts";
import { isKnownVector } from "../../model/deck-facts.ts";
import { controlAt, controlChanges, type Terminals } from "../../model/terminals.ts";
import { type Deck, keywordError } from "./deck.ts";
import type { Compressible } from "./fluids.ts";
import { SCHEDULE_KEYWORDS } from "./schedule/schedule.ts";

const ANYWHERE = new Set([...SECTIONS, "TITLE", "SKIP300", "ENDSKIP"]);

/** A change in volume above this share is one that results would show. */
const NOTICEABLE = 0.01;

export function reviewKeywords(deck: Deck): void {
  const ignored = new Set<string>();
  for (const keyword of deck.keywords) {
    const { name, section, records, numbers } = keyword;
    if (SYNTAX.get(name)?.ignored ?? numbers !== undefined) ignored.add(name);
    else if (section === "SCHEDULE" && !SCHEDULE_KEYWORDS.includes(name) && !ANYWHERE.has(name)) {
      throw keywordError(keyword, "it is not supported in the SCHEDULE section, where only wells may change");
    } else if (name === "SATOPTS" && records[0].has(1)) {
      const options = records[0].items.join(" ");
      throw records[0].error(
        `${options} would change the answer, and there is no support for hysteresis or directional curves`,
      );
    }
  }
  if (ignored.size > 0) deck.warn(`Ignored, as they do not affect the answer: ${[...ignored].join(", ")}.`);
}

/** The summary vectors that the deck asks for and a run can give. */
export function requestedVectors(deck: Deck): string[] {
  const asked = deck.keywords.filter(({ name, section }) => section === "SUMMARY" && !SYNTAX.has(name));
  const names = [...new Set(asked.map(({ name }) => name))];
  const others = names.filter((name) => !isKnownVector(name));
  if (others.length > 0)
    deck.warn(`These summary vectors are not written: ${others.join(", ")}.`, deck.find("SUMMARY")?.place);
  return names.filter(isKnownVector);
}

/** Says how much compressibility is dropped, and what that may do. Pressures are in Pa. */
export function noteCompressibility(
  deck: Deck,
  parts: Readonly<Record<string, Compressible>>,
  initialPressure: number,
  terminals: Terminals,
): void {
  const { size, name } = deck.units.pressure;
  const unit = name.toLowerCase().replace(/s?a$/, "");
  const dropped = Object.entries(parts).filter(([, { compressibility }]) => compressibility !== 0);
  const periods = [0, ...controlChanges(terminals)].map((time) =>
    terminals.wells.map((well) => controlAt(well, time)).filter(({ direction }) => direction !== undefined),
  );
  const flowing = periods.filter((open) => open.length > 0);
  const oneSided = flowing.filter((open) => open.every(({ direction }) => direction === open[0].direction));
  // A producer left open at its pressure after the injectors are shut is meant to come to rest.
  if (oneSided.some((open) => oneSided.length === flowing.length || open.some(({ limits }) => limits))) {
    deck.warn(
      "At times wells only produce or only inject. That relies on compressibility, which is dropped, so they will " +
        "pass nothing but what flows from one to another.",
    );
  }
  if (dropped.length === 0) return;

  // With no well held at a pressure, any imbalance takes the reservoir to a producer's limit or beyond.
  const reached = periods.flatMap((open) => {
    const held = open.filter(({ limits }) => !limits);
    return (held.length > 0 ? held : open.filter(({ direction }) => direction === -1)).flatMap(
      ({ pressure }) => pressure ?? [],
    );
  });
  const pressures = [...new Set([initialPressure, ...reached])];
  const change = Math.max(
    ...dropped.map(([, { compressibility, reference }]) =>
      pressures.reduce((most, pressure) => Math.max(most, Math.abs(compressibility * (pressure - reference))), 0),
    ),
  );
  const list = dropped.map(([part, { compressibility }]) => `${part} ${figure(compressibility * size, 2)}`).join(", ");
  deck.warn(
    `Compressibility is dropped (per ${unit}: ${list}). At the initial and well pressures it would change volumes by ` +
      `up to ${figure(100 * change, 2)}%` +
      (change > NOTICEABLE
        ? ". That matters: expect rates and pressures to differ from a compressible simulator's."
        : "."),
  );
}
