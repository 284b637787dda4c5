// Chooses the method and the length of each coarse step. Every error and every failure sets a limit on the step, and
// of the methods the one is taken that covers the most time for its cost within the limits that apply to it.
import { hasStorage, type Model } from "../model/model.ts";
import { FEWEST_SUBSTEPS } from "../solve/substep-rates.ts";
import type { Costs } from "./cost.ts";
import type { CellErrors, SplittingError } from "./errors.ts";
import type { Method } from "./methods.ts";
import type { History } from "./state.ts";

/** Empirical: the error that each measure aims at. `solver.tolerances.step` scales them all. */
const TARGETS = {
  fluxChange: 0.05,
  growth: 0.3,
  splitting: 5e-3,
  wells: 0.01,
  feedback: 0.3,
  flood: 10,
  fingers: 0.03,
  euler: 3e-4,
  reversal: 1e-4,
  storage: 2e-3,
  miss: 5e-3,
};

/** Empirical: a step is redone if an error is this many times its target. A well's limit is the user's, and is held tighter. */
const REJECTION = 5;
const MISS_REJECTION = 2;

/** Empirical: a flood is unstable if its flux changes this many times as fast as it once did. */
const UNSETTLED = 2;

/** Empirical: a limit that the last step did not measure grows by this factor. */
const RECOVERY = 1.3;

/** Empirical: the first step and the longest, as shares of the run. */
const FIRST_SHARE = 1e-3;
const LONGEST_SHARE = 0.1;

/** What can limit a step, in words. */
export const CAUSES = {
  flux: "the total flux changes fast",
  splitting: "freezing the total flux makes a large error",
  stability: "a frozen total flux is unstable",
  seal: "a frozen total flux forces oil through a seal",
  euler: "the saturation changes unevenly in time",
  reversal: "drainage turns to imbibition within a step",
  storage: "the pressure changes unevenly in time",
  miss: "a well misses the limit on a phase's rate",
  lag: "the flux through the wells and boundaries changes fast",
  explicit: "explicit transport is unstable",
  implicit: "Newton's method for the saturation fails",
  split: "the split scheme needs it",
  coupled: "Newton's method for pressure and saturation fails",
};

export type Limit = keyof typeof CAUSES;

const LIMITS_OF: Readonly<Record<Method, readonly Limit[]>> = {
  explicit: ["explicit", "flux", "splitting", "stability", "seal", "reversal", "storage", "miss"],
  implicit: ["implicit", "flux", "splitting", "stability", "seal", "euler", "storage", "miss"],
  split: ["split", "flux", "splitting", "stability", "euler", "miss"],
  coupled: ["coupled", "lag", "euler", "storage", "miss"],
};

/** What the steps so far have shown. */
export interface Control {
  /** In s. One that is left out has not been met. */
  readonly limits: Readonly<Partial<Record<Limit, number>>>;
  readonly costs: Costs;
  /** Per method, the length of the last step that it took. */
  readonly lengths: Readonly<Partial<Record<Method, number>>>;
  /** The method last tried. */
  readonly method?: Method;
}

/** What was measured of one step. */
export interface Measures {
  /** The relative change in the total flux. */
  readonly fluxChange: number;
  /** The logarithm of the factor by which its rate grew since the step before, if it keeps its trend. */
  readonly growth: number;
  /** Its rate over the least since the controls changed. */
  readonly amplification: number;
  /** Whether it went against the change before. */
  readonly swings: boolean;
  /** The relative change in what a coupled step holds fixed. */
  readonly lag: number;
  /** The share by which a well missed a limit on the rate of a phase. */
  readonly miss: number;
  readonly euler: CellErrors;
  /** With hysteresis, what its history misses of the least saturation. */
  readonly reversal?: CellErrors;
  /** The relative error of backward Euler in what is stored. */
  readonly storage?: number;
  /** Of a sequential step. */
  readonly splitting?: SplittingError;
  /** The oil that left the model, as a share of the pore volume. */
  readonly recovered: number;
  /** Of the split scheme. */
  readonly stepLimit?: number;
}

export interface Choice {
  readonly method: Method;
  /** The longest step that its limits allow, and the limit that sets it. */
  readonly step: number;
  readonly limit: Limit;
}

export function firstStep(runLength: number): number {
  return FIRST_SHARE * runLength;
}

/** The step that covers `remaining` in equal parts no longer than `wanted`, but for rounding. */
export function evenStep(remaining: number, wanted: number): number {
  return remaining / Math.max(1, Math.ceil((remaining / wanted) * (1 - 1e-9)));
}

/** Empirical: more substeps than this in every volume would cost half as much as the pressure solve. */
const MOST_FOR_ACCURACY = 32;

/**
 * n substeps leave 1/n of one Euler step's error. That error offsets the upwind diffusion, and so sharpens a front. With
 * storage it also shows in the pressure, so there automatic steps keep it below what would reject a step.
 */
export function fewestSubsteps(model: Model, step: number, last?: History): number {
  const { time, solver } = model;
  if (time.step !== undefined) return 1;
  if (solver.order === 2 || !hasStorage(model)) return FEWEST_SUBSTEPS;
  const error = last ? last.eulerError * (step / last.step) ** 2 : 0;
  const needed = error / (REJECTION * solver.stepTolerance * TARGETS.euler);
  return Math.max(FEWEST_SUBSTEPS, Math.min(MOST_FOR_ACCURACY, needed));
}

export function lowest(limits: Control["limits"], ceilings: Control["limits"]): Control["limits"] {
  const result = { ...limits };
  for (const [limit, ceiling] of Object.entries(ceilings) as [Limit, number][])
    result[limit] = Math.min(ceiling, limits[limit] ?? ceiling);
  return result;
}

export class Controller {
  private readonly longest: number;

  constructor(
    private readonly model: Model,
    private readonly methods: readonly Method[],
  ) {
    this.longest = model.time.step ?? LONGEST_SHARE * model.time.end;
  }

  /** The cheapest method for the time `remaining` to the next output or control. */
  choose({ limits, costs, method: last }: Control, remaining: number): Choice {
    const whole = Math.min(this.longest, remaining);
    const isGiven = this.model.time.step !== undefined;
    const allowed = (limit: Limit): number => Math.min(whole, limits[limit] ?? whole);
    // A given step is sequential unless that would go wrong. Only a failure cuts it.
    const sequential = allowed("seal") === whole && REJECTION * allowed("stability") >= whole;
    const open = this.methods.filter((method) => !isGiven || (method === "coupled") !== sequential);
    const options = (open.length > 0 ? open : this.methods).map((method) => {
      const limit = LIMITS_OF[method].reduce((least, own) => (allowed(own) < allowed(least) ? own : least));
      const accurate = isGiven
        ? Math.min(allowed(method), method === "explicit" ? whole : allowed("euler"))
        : allowed(limit);
      const transport =
        method === "explicit"
          ? Math.max(1, costs.explicitRate * accurate)
          : method === "coupled"
            ? costs.coupled
            : costs.implicit;
      const choice = isGiven ? { step: allowed(method), limit: method } : { step: accurate, limit };
      return {
        method,
        ...choice,
        price: (transport + (method === "coupled" ? 0 : costs.pressure)) / accurate / (method === last ? RECOVERY : 1),
      };
    });
    return options.reduce((best, option) => (option.price < best.price ? option : best));
  }

  /** The limits after a step, an error that was too large for it to be kept, and whether cells swing all the same. */
  judge(
    before: Control["limits"],
    method: Method,
    step: number,
    measures: Measures,
  ): { limits: Control["limits"]; excessive?: Limit; swinging?: boolean } {
    const { fluxChange, growth, amplification, lag, euler, splitting, swings, recovered, stepLimit } = measures;
    const tolerance = this.model.solver.stepTolerance;
    const share = (error: number, target: keyof typeof TARGETS): number => error / (tolerance * TARGETS[target]);
    // Each error over its target, and its order in the step.
    const errors: [Limit, number, number][] = [
      ["flux", share(fluxChange, "fluxChange"), 1],
      ["flux", Math.min(2, share(growth, "growth")), 1],
      ["lag", share(lag, "fluxChange"), 1],
      ["miss", share(measures.miss, "miss"), 1],
      ["euler", share(euler.mean, "euler"), 2],
    ];
    if (measures.reversal) errors.push(["reversal", share(measures.reversal.mean, "reversal"), 2]);
    if (measures.storage !== undefined) errors.push(["storage", share(measures.storage, "storage"), 2]);
    let swinging = false;
    if (splitting) {
      // A waterflood sweeps its errors out with the oil, so there they count only beside what it recovers.
      const inFlood = splitting.mean > 0 ? share(splitting.mean / recovered, "flood") : 0;
      // A stiff feedback would stop a scheme that has no coupled step, so there it may swing within the tolerance.
      const swing = this.methods.includes("coupled") ? Infinity : Math.sqrt(share(splitting.mean, "euler"));
      const feedback = Math.min(swing, splitting.feedback / (Math.min(1, tolerance) * TARGETS.feedback));
      errors.push(
        ["splitting", Math.min(inFlood ** 2, share(splitting.largest, "splitting")), 2],
        ["splitting", share(splitting.atWells, "wells"), 1],
        ["stability", Math.min(inFlood, feedback), 1],
      );
      // A stable flood settles. Where the flux has sped up instead, fingers are growing, and errors grow with them.
      if (amplification > UNSETTLED) errors.push(["splitting", share(splitting.largest, "fingers"), 2]);
      swinging = feedback > REJECTION && share(splitting.mean, "euler") > REJECTION;
    }

    const limits: Partial<Record<Limit, number>> = {};
    for (const [limit, value] of Object.entries(before) as [Limit, number][]) {
      const isMeasured = errors.some(([own]) => own === limit);
      if (!isMeasured && RECOVERY * value < this.longest) limits[limit] = RECOVERY * value;
    }
    for (const [limit, error, order] of errors) {
      // An error far above its target is past the range in which its order holds.
      const allowed = step * Math.max(0.1, Math.max(0, error) ** (-1 / order));
      limits[limit] = Math.min(allowed, limits[limit] ?? this.longest);
    }
    // An oscillation that the splitting causes says nothing of what a coupled step could do. Backward Euler
    // causes none itself, so under it any is the splitting's.
    if (swings && splitting && (method === "implicit" || splitting.feedback > TARGETS.feedback / 2)) {
      limits.euler = Math.min(this.longest, Math.max(limits.euler ?? 0, RECOVERY * (before.euler ?? 0)));
    }
    if (stepLimit !== undefined && this.model.time.step === undefined)
      limits.split = Math.min(stepLimit, limits.split ?? this.longest);
    if (splitting && splitting.forced >= 0 && LIMITS_OF[method].includes("seal")) {
      return { limits: { ...limits, seal: step / 2 }, excessive: "seal" };
    }
    return {
      limits,
      swinging,
      excessive: errors.find(
        ([limit, error]) =>
          error > (limit === "miss" ? MISS_REJECTION : REJECTION) && LIMITS_OF[method].includes(limit),
      )?.[0],
    };
  }
}
