import { RunError } from "../diagnostics/errors.ts";

/** The GPU was reset or removed. Its backend is of no more use, but a new one can go on from the host's state. */
export class DeviceLostError extends RunError {
  override readonly name = "DeviceLostError";
}
