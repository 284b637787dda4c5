import type { WellControl } from "../model/terminals.ts";

/** What holds a well. A `stopped` one would flow the wrong way at its pressure, so it is closed at the surface. */
export type WellMode = "shut" | "rate" | "pressure" | "stopped";

/** +1 for an injector, −1 for a producer, and 0 for a well that may do either. */
export function wellDirection({ direction, rate }: WellControl): number {
  return direction ?? Math.sign(rate ?? 0);
}

/** The mode in which a control starts. */
export function firstMode({ rate }: WellControl): WellMode {
  return rate === undefined ? "pressure" : rate === 0 ? "shut" : "rate";
}

/** The margins keep a well that sits exactly at its limit from switching on rounding. */
const RATE_MARGIN = 1e-5;
const PRESSURE_MARGIN = 1e-9;

/** The mode that a well should take, given the rate and pressure that its present one led to. */
export function nextMode(mode: WellMode, control: WellControl, rate: number, pressure: number): WellMode {
  if (control.pressure === undefined || mode === "shut") return mode;
  const direction = wellDirection(control);
  const beyondLimit = direction * (pressure - control.pressure);
  const margin = PRESSURE_MARGIN * Math.abs(control.pressure);
  if (mode === "rate") return beyondLimit > margin ? "pressure" : mode;
  if (mode === "stopped") return beyondLimit < -margin ? "pressure" : mode;
  if (direction * rate < 0) return "stopped";
  return control.rate !== undefined && direction * rate > (1 + RATE_MARGIN) * Math.abs(control.rate) ? "rate" : mode;
}
