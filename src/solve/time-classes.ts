import type { TimeClasses } from "../compute/transport.ts";

/** Derived: counts of substeps stay exact in double precision. */
const FINEST_LEVEL = 50;

/** ⌈log₂ needed⌉, at least 0. A hair over a power of two is rounding, and counts as that power. */
export function level(needed: number): number {
  const whole = Math.ceil(needed * (1 - 1e-9));
  if (whole <= 1) return 0;
  return whole <= 2 ** 30 ? 32 - Math.clz32(whole - 1) : Math.min(FINEST_LEVEL, Math.ceil(Math.log2(whole)));
}

function sortIntoKinds(
  kindOf: Uint32Array,
  members: Float64Array,
  rockSubsteps: (number | undefined)[],
  rate: Float64Array,
  duration: number,
  rock: Uint16Array,
  fewest: number,
): void {
  for (let i = 0; i < rate.length; i++) {
    const count = rockSubsteps[rock[i]];
    if (count !== undefined) rockSubsteps[rock[i]] = Math.max(count, Math.ceil(rate[i] * duration * (1 - 1e-9)));
    kindOf[i] = count === undefined ? level(Math.max(fewest, rate[i] * duration)) : FINEST_LEVEL + 1 + rock[i];
    members[kindOf[i]]++;
  }
}

function relabelled(kindOf: Uint32Array, classOfKind: Uint16Array): Uint16Array {
  const classOf = new Uint16Array(kindOf.length);
  for (let i = 0; i < kindOf.length; i++) classOf[i] = classOfKind[kindOf[i]];
  return classOf;
}

export interface Substepping {
  readonly classes: TimeClasses;
  /** Volume updates in the coarse step. */
  readonly updates: number;
  /** Per rock that was given a count, the one it takes: the given one, or more if that would be unstable. */
  readonly rockSubsteps: readonly (number | undefined)[];
}

/** Gives each volume its rock's count of substeps, or else the least power of two that is stable, from `fewest` up. */
export function timeClasses(
  rate: Float64Array,
  duration: number,
  rock: Uint16Array,
  given: readonly (number | undefined)[],
  fewest = 1,
): Substepping {
  const rockSubsteps = [...given];
  // A kind is a level, or FINEST_LEVEL + 1 + the index of a rock with a count.
  const kindOf = new Uint32Array(rate.length);
  const members = new Float64Array(FINEST_LEVEL + 1 + given.length);
  sortIntoKinds(kindOf, members, rockSubsteps, rate, duration, rock, fewest);
  const counts = Array.from(members, (_, kind) =>
    kind <= FINEST_LEVEL ? 2 ** kind : (rockSubsteps[kind - FINEST_LEVEL - 1] ?? 0),
  );
  const substeps = [...new Set(counts.filter((_, kind) => members[kind] > 0))].sort((p, q) => q - p);
  const classOf = relabelled(
    kindOf,
    Uint16Array.from(counts, (count) => substeps.indexOf(count)),
  );
  const updates = counts.reduce((sum, count, kind) => sum + count * members[kind], 0);
  return { classes: { substeps, classOf }, updates, rockSubsteps };
}
