import { duration } from "../diagnostics/wording.ts";
import type { Cursor } from "./origin.ts";

/** The keys in force from a time on, and where the last of them was written. */
export interface Period<Keys> {
  readonly from: number;
  readonly keys: Keys;
  readonly cursor: Cursor;
}

/**
 * Unrolls a schedule. Each entry changes the keys that it names, and `null` clears one.
 * `displaced` lists the earlier keys that an entry's own cannot stand beside.
 */
export function periods<Keys extends object>(
  base: Keys,
  schedule: readonly (Partial<Keys> & { from: number })[],
  end: number,
  cursor: Cursor,
  displaced: (entry: Partial<Keys>) => readonly (keyof Keys)[] = () => [],
): Period<Keys>[] {
  const unrolled: Period<Keys>[] = [{ from: 0, keys: base, cursor }];
  schedule.forEach((entry, k) => {
    const at = cursor.at("schedule", k);
    if (k > 0 && entry.from <= schedule[k - 1].from) throw at.at("from").error("schedule times must rise");
    if (Object.keys(entry).length === 1) throw at.error("this entry changes nothing; name a key beside from");
    if (entry.from >= end) at.warn(`${duration(entry.from)} is not before the end, so this entry has no effect.`);
    const keys = { ...unrolled[unrolled.length - 1].keys };
    for (const key of displaced(entry)) delete keys[key];
    if (entry.from === 0) unrolled.pop();
    unrolled.push({ from: entry.from, keys: { ...keys, ...entry }, cursor: at });
  });
  return unrolled;
}
