import { InputError, type Place } from "../diagnostics/errors.ts";
import { duration, roughDuration } from "../diagnostics/wording.ts";
import type { PvtMode } from "../model/deck-facts.ts";
import type { Model } from "../model/model.ts";
import { allTerminals } from "../model/terminals.ts";
import type { SavedRun } from "../simulation/saved-run.ts";
import {
  changedParts,
  changesFingerprint,
  controlsFingerprint,
  type Fingerprint,
  modelFingerprint,
} from "./fingerprint.ts";

/** All that `--resume` needs. Every later release must read it, so keys may be added but never changed. */
export interface Checkpoint {
  readonly fingerprint: Fingerprint;
  readonly run: SavedRun;
  /** The times of the outputs so far, after the start. */
  readonly outputTimes: readonly number[];
  /** A line of JSON for each `StepRecord`. */
  readonly steps: Uint8Array;
  /** What each writer remembers, by its name. */
  readonly memories: Readonly<Record<string, unknown>>;
  readonly numerics: Readonly<Record<string, string>>;
  /** Of a deck. A checkpoint that lacks it is `frozen-at-datum`. */
  readonly pvtMode?: PvtMode;
  readonly csv: boolean;
  /** Whether the run writes its fields. A checkpoint that lacks it does. */
  readonly fields?: boolean;
  readonly wallSeconds: number;
}

/** Times closer than this share of their size differ only by rounding. */
const SAME_TIME = 1e-12;

const MOST_NAMED = 4;

/** The choices that may change at a resume, since they leave the problem as it is. */
export function numericsOf({ solver, time }: Model): Record<string, string> {
  const choices = Object.entries(solver).map(([key, value]): [string, string] => [
    `solver.${key}`,
    JSON.stringify(value).replaceAll('"', ""),
  ]);
  return {
    ...Object.fromEntries(choices),
    "time.step": time.step === undefined ? "automatic" : roughDuration(time.step),
  };
}

/** A run that began with another flux keeps it, unless the input asks for `balanced` or for what that flux rules out. */
export function withStoredFlux(model: Model, flux: unknown): Model {
  const { solver, defaultedChoices = [] } = model;
  if (solver.flux !== "balanced" || !defaultedChoices.includes("flux")) return model;
  if (flux === "godunov") return { ...model, solver: { ...solver, flux } };
  const mayBeTwoPoint = solver.discretization === "two-point" || defaultedChoices.includes("discretization");
  return flux === "upwind" && mayBeTwoPoint
    ? { ...model, solver: { ...solver, flux, discretization: "two-point" } }
    : model;
}

/** A deck's run that began without compressibility goes on without it. */
async function withStoredPhysics(model: Model, { pvtMode = "frozen-at-datum" }: Checkpoint): Promise<Model> {
  if (!model.deck || pvtMode === "compressible" || pvtMode === model.deck.pvtMode) return model;
  const frozen = await model.deck.reread(pvtMode);
  if (!model.compressibility) return frozen;
  const note =
    "This run began with incompressible fluids and rock, and goes on with them. " +
    "To use the deck's compressibility, start again with --force.";
  return { ...frozen, warnings: [...frozen.warnings, note] };
}

/** A case's run that began with Batzle and Wang's viscosity, which was once the default, goes on with it. */
async function withStoredViscosity(model: Model, { fingerprint }: Checkpoint): Promise<Model> {
  const hasStoredViscosity = (own: Model): boolean =>
    !changedParts(fingerprint, modelFingerprint(own)).some((part) => part.endsWith(".viscosity"));
  if (!model.withEarlierViscosity || hasStoredViscosity(model)) return model;
  const earlier = await model.withEarlierViscosity();
  if (!hasStoredViscosity(earlier)) return model;
  const note =
    "This run began with viscosityModel: batzle-wang, and goes on with it. " +
    "To use the more accurate default, start again with --force.";
  return { ...earlier, warnings: [...earlier.warnings, note] };
}

/** A sentence for each choice that differs from the checkpoint's. */
export function changedNumerics(model: Model, { numerics, run }: Checkpoint): string[] {
  return Object.entries(numericsOf(model)).flatMap(([key, value]) => {
    const before = numerics[key] ?? value;
    const until = duration(run.state.time);
    return before === value ? [] : [`${key} was ${before} until ${until}, and is ${value} from there on.`];
  });
}

/** Version 1 misread some grids, and its runs of them cannot go on. */
function correctionNote({ halfTransmissibility }: Model, { pvtMode }: Checkpoint, changed: readonly string[]): string {
  const mayBeCorrected = changed.every((part) => /^(transmissibility|porosity|the (cells|connections) of )/.test(part));
  if (!halfTransmissibility || pvtMode || !mayBeCorrected) return "";
  return (
    " If the input is as it was, the release that began this run misread it, and it must start again. That concerns " +
    "multipliers repeated in EDIT, MULTZ- under PINCH's ALL, fault names of over eight characters, and a case's " +
    "wells and PINCH gaps in a GRDECL grid."
  );
}

/** The model as it continues from a checkpoint: with the outputs so far, and then its own later ones. */
export async function resumedModel(given: Model, checkpoint: Checkpoint, place: Place): Promise<Model> {
  const physics = await withStoredViscosity(await withStoredPhysics(given, checkpoint), checkpoint);
  const model = withStoredFlux(physics, checkpoint.numerics["solver.flux"]);
  const { time } = checkpoint.run.state;
  const now = {
    ...modelFingerprint(model),
    ...controlsFingerprint(allTerminals(model), time),
    ...changesFingerprint(model, time),
  };
  const changed = changedParts(checkpoint.fingerprint, now);
  if (changed.length > 0) {
    const more = changed.length > MOST_NAMED ? `, and ${changed.length - MOST_NAMED} more` : "";
    throw new InputError(
      `the model has changed since this checkpoint, in: ${changed.slice(0, MOST_NAMED).join(", ")}${more}. ` +
        "Undo that, with the same --set as before, or start again with --force." +
        correctionNote(model, checkpoint, changed),
      place,
    );
  }
  const { end } = model.time;
  const outputs = [...checkpoint.outputTimes, ...model.time.outputs.filter((when) => when > time * (1 + SAME_TIME))];
  if (!(Math.abs(outputs[outputs.length - 1] - end) <= SAME_TIME * end) || end < time * (1 - SAME_TIME)) {
    const message = `the run has reached ${duration(time)}, so time.end (${duration(end)}) must be later than that`;
    throw new InputError(message, place);
  }
  const notes = changedNumerics(model, checkpoint);
  return { ...model, time: { ...model.time, outputs }, warnings: [...model.warnings, ...notes] };
}
