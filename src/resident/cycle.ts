// The operations of a linear solve on the device, in order. Its cycle has fixed coefficients, since on a GPU the sums that
// a K-cycle needs cost as much as its sweeps.
import { COARSEST, type Level } from "./levels.ts";

/** Those from PROJECT on add up, and those from TOTAL on join what the threads of the one before have added. */
export const KINDS = [
  ...(["PRESMOOTH", "RESTRICT", "SOLVE_EXACTLY", "PROLONG", "POSTSMOOTH", "REVISIT", "SUM_COARSE", "TURN"] as const),
  ...(["PROJECT", "MULTIPLY", "BEGIN", "ADVANCE", "TOTAL", "JUDGE_FIRST", "JUDGE"] as const),
];

export interface Operation {
  readonly kind: (typeof KINDS)[number];
  readonly level: Level;
  /** Of PROLONG: the factor on the coarse correction, which aggregates make too small. */
  readonly overcorrection?: number;
}

/** Empirical: up to this many rows, one workgroup takes an operation sooner than a dispatch would start. */
export const MOST_FUSED_ROWS = 2048;

/** Empirical: the factors on a correction from two visits, and from one. */
const [AFTER_TWO, AFTER_ONE] = [1.8, 1.3];

/** Derived: two visits are positive definite only while the cycle B below keeps the spectrum of B·A under 2. */
const LARGEST_EIGENVALUE = 1.95;

function onLevel(level: Level, ...kinds: Operation["kind"][]): Operation[] {
  return kinds.map((kind) => ({ kind, level }));
}

/** CYCLED ≈ A⁻¹·RIGHT on the first of some levels, and a bound on the spectrum that it leaves. */
function cycle([level, ...below]: readonly Level[]): { operations: Operation[]; bound: number } {
  if (level.size <= COARSEST) return { operations: onLevel(level, "SOLVE_EXACTLY"), bound: 1 };
  if (below.length === 0) return { operations: onLevel(level, "PRESMOOTH", "PROLONG", "POSTSMOOTH"), bound: 1 };
  const [coarse] = below;
  const visit = cycle(below);
  // Two visits to a level that is hardly cheaper would make the cycle's cost grow with its depth.
  const twice = coarse.size > MOST_FUSED_ROWS && coarse.size < 0.42 * level.size;
  const once = coarse.size <= COARSEST ? 1 : Math.min(AFTER_ONE, LARGEST_EIGENVALUE / visit.bound);
  const operations: Operation[] = [
    ...onLevel(level, "PRESMOOTH"),
    ...onLevel(coarse, "RESTRICT"),
    ...visit.operations,
    ...(twice ? [...onLevel(coarse, "REVISIT"), ...visit.operations] : []),
    { kind: "PROLONG", level, overcorrection: twice ? AFTER_TWO : once },
    ...onLevel(level, "POSTSMOOTH"),
  ];
  return { operations, bound: twice ? AFTER_TWO : once * visit.bound };
}

/** What starts a solve, and what each of its iterations takes. */
export function operationsOf(levels: readonly Level[]): { setUp: Operation[]; iteration: Operation[] } {
  const [fine, ...coarse] = levels;
  return {
    setUp: [...coarse.flatMap((level) => onLevel(level, "SUM_COARSE")), ...onLevel(fine, "BEGIN", "JUDGE_FIRST")],
    iteration: [
      ...cycle(levels).operations,
      ...onLevel(fine, "PROJECT", "TOTAL", "TURN", "MULTIPLY", "TOTAL", "ADVANCE", "JUDGE"),
    ],
  };
}
