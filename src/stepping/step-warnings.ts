// What a run says of the steps that it takes.
import type { Network } from "../compute/network.ts";
import { duration, roughDuration } from "../diagnostics/wording.ts";
import type { Attempt } from "./attempt.ts";
import { CAUSES, type Choice, type Limit } from "./controller.ts";
import type { RunSetting } from "./methods.ts";
import type { State } from "./state.ts";

/** Empirical: steps have collapsed if, after this many, the rest of the run would take the square of it. */
const MANY_STEPS = 300;

/** What the controller made of a step that is kept. */
export interface Verdict {
  readonly choice: Choice;
  /** An error that would have had an automatic step redone, and the step in s that it allows. */
  readonly excess?: { readonly limit: Limit; readonly safe: number };
  readonly swinging?: boolean;
}

/** A limit's cause, with the cell that had the largest error. */
export function located({ volumes }: Network, limit: Limit, { measures }: Attempt): string {
  if (limit === "storage" || limit === "miss") return CAUSES[limit];
  const { euler, splitting, reversal } = measures;
  const errors = (limit === "reversal" ? reversal : limit === "euler" ? euler : splitting) ?? euler;
  const volume = splitting && errors === splitting && splitting.forced >= 0 ? splitting.forced : errors.worst;
  return `${CAUSES[limit]} around cell ${volumes.cell[volume] + 1}`;
}

export function warnOfStep(setting: RunSetting, state: State, attempt: Attempt, verdict: Verdict): void {
  const { model, network, warnings } = setting;
  const { choice, excess, swinging } = verdict;
  const when = duration(state.time);
  if (excess) {
    warnings.add(
      `time.step (${duration(model.time.step ?? 0)}) is far above the safe step at ${when}, which is about ` +
        `${roughDuration(excess.safe)}: ${located(network, excess.limit, attempt)}. The result may be inaccurate; ` +
        "leave time.step out to have it chosen.",
      "unsafe step",
    );
  } else if (swinging) {
    warnings.add(
      `From ${when}, the saturation of single cells swings from step to step: ` +
        `${located(network, "stability", attempt)}. Lower solver.tolerances.step to damp that.`,
      "swinging",
    );
  }
  const isLimited = choice.step === state.control?.limits[choice.limit];
  if (isLimited && state.steps >= MANY_STEPS && choice.step * MANY_STEPS ** 2 < model.time.end - state.time) {
    const cure = model.solver.scheme === "auto" ? "" : " solver.scheme: auto may take longer ones.";
    const cause = located(network, choice.limit, attempt);
    warnings.add(
      `At ${when}, the steps have fallen to ${roughDuration(choice.step)}, because ${cause}.${cure}`,
      "collapsed steps",
    );
  }
}
