import type { DeckRecord } from "../../../formats/deck/record.ts";
import type { Deck } from "../deck.ts";

const MONTHS = ["JAN", "FEB", "MAR", "APR", "MAY", "JUN", "JUL", "AUG", "SEP", "OCT", "NOV", "DEC"];
const OTHER_SPELLINGS: Readonly<Record<string, string>> = { JLY: "JUL", MAI: "MAY", OKT: "OCT", DES: "DEC" };

/** Day, month, year and perhaps HH:MM:SS, in ms since 1970. */
export function readDate(record: DeckRecord): number {
  const word = record.choice(2, "the month", [...MONTHS, ...Object.keys(OTHER_SPELLINGS)]);
  const month = MONTHS.indexOf(OTHER_SPELLINGS[word] ?? word);
  const year = record.integer(3, "the year", [100, 200_000]);
  const day = record.integer(1, "the day", [1, new Date(Date.UTC(year, month + 1, 0)).getUTCDate()]);
  const clock = /^([01]?\d|2[0-4]):([0-5]?\d)(?::([0-5]?\d(?:\.\d*)?))?$/.exec(record.text(4, "the time", "0:0"));
  if (!clock) throw record.error("item 4, the time, must be written HH:MM:SS", 4);
  return Date.UTC(year, month, day, Number(clock[1]), Number(clock[2])) + 1000 * Number(clock[3] ?? 0);
}

export function readStartDate(deck: Deck): number {
  const record = deck.record("START");
  return record?.has(1) ? readDate(record) : Date.UTC(1983, 0, 1);
}
