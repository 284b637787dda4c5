/** Where in the user's input something was written. */
export interface Place {
  readonly file: string;
  readonly line?: number;
}

export interface Problem {
  readonly place?: Place;
  /** The cause, and what would be right. */
  readonly message: string;
}

export function describeProblem({ place, message }: Problem): string {
  if (!place) return message;
  return `${place.file}${place.line === undefined ? "" : `:${place.line}`}: ${message}`;
}

/** The input cannot be simulated as it stands. */
export class InputError extends Error {
  override readonly name = "InputError";
  readonly problems: readonly Problem[];

  constructor(message: string, place?: Place);
  constructor(problems: readonly Problem[]);
  constructor(cause: string | readonly Problem[], place?: Place) {
    const problems = typeof cause === "string" ? [{ message: cause, place }] : cause;
    super(problems.map(describeProblem).join("\n"));
    this.problems = problems;
  }
}

/** The input was valid, but the run could not go on. */
export class RunError extends Error {
  override readonly name: string = "RunError";
}

/** An iteration did not converge. A shorter time step may cure it. */
export class ConvergenceError extends RunError {
  override readonly name = "ConvergenceError";
}
