// The upwind flux across a threshold pressure. Each phase's drop in potential is reduced by it, and a smaller one moves
// nothing. shaders/connection-flux.wgsl has the law at a given total flux.
import { GRAVITY, TOTAL, TRANSMISSIBILITY } from "./at-total.ts";
import type { int } from "../physics/integers.ts";
import { type Face, type FluxKind, linearizeAtTotal, type Linearized, type Sides } from "./laws.ts";
import { CAPILLARY, NONWETTING, WETTING } from "./sides.ts";

/** What is left of a drop beyond the thresholds from a to b and from b to a, in Pa. */
function beyond(drop: number, forward: number, backward: number): number {
  return drop - Math.max(-backward, Math.min(forward, drop));
}

/** Sets one phase's flux at a drop in its own potential. `a` and `b` are the places of its mobilities. */
function setPhase(out: Linearized, face: Face, drop: number, { values, slopes }: Sides, a: int, b: int): void {
  const { transmissibility } = face;
  const left = beyond(drop, face.forwardThreshold, face.backwardThreshold);
  const conductance = left === 0 ? 0 : transmissibility * values[left > 0 ? a : b];
  const byA = left > 0 ? transmissibility * slopes[a] * left : 0;
  out.set(conductance * left, conductance, byA, left < 0 ? transmissibility * slopes[b] * left : 0);
}

/** Sets u and Fw at a drop δ, as `phaseFluxes` does. */
export function thresholdFluxes(
  total: Linearized,
  wetting: Linearized,
  face: Face,
  drop: number,
  sides: Sides,
  a: int,
  b: int,
): void {
  const { values, slopes } = sides;
  const capillary = values[a + CAPILLARY] - values[b + CAPILLARY];
  setPhase(wetting, face, drop, sides, a + WETTING, b + WETTING);
  setPhase(total, face, drop - face.gravity + capillary, sides, a + NONWETTING, b + NONWETTING);
  total.set(
    total.value + wetting.value,
    total.byGiven + wetting.byGiven,
    total.byA + total.byGiven * slopes[a + CAPILLARY] + wetting.byA,
    total.byB - total.byGiven * slopes[b + CAPILLARY] + wetting.byB,
  );
}

/** Whether both phases flow the same way. */
function isTogether(wetting: number, u: number): boolean {
  return wetting >= Math.min(0, u) && wetting <= Math.max(0, u);
}

/**
 * Sets Fw at the total flux of a record. Phases that flow together lose the same threshold, which changes nothing. To
 * flow apart they must overcome both, whose `sum` is in Pa. In between, one phase carries all. Only an outlet,
 * whose threshold nothing overcomes, has another `kind` than `upwind`.
 */
export function thresholdAtTotal(
  out: Linearized,
  kind: FluxKind,
  record: Float64Array,
  sum: number,
  sides: Sides,
  a: int,
  b: int,
): void {
  const u = record[TOTAL];
  linearizeAtTotal(out, kind, record, 0, sides, a, b);
  if (isTogether(out.value, u)) return;
  const wettingCarries = out.value > 0 === u > 0;
  const drive =
    record[GRAVITY] - record[TRANSMISSIBILITY] * (sides.values[a + CAPILLARY] - sides.values[b + CAPILLARY]);
  const loss = record[TRANSMISSIBILITY] * sum;
  record[GRAVITY] += beyond(drive, loss, loss) - drive;
  linearizeAtTotal(out, "upwind", record, 0, sides, a, b);
  if (Math.abs(drive) <= loss || isTogether(out.value, u)) out.set(wettingCarries ? u : 0, +wettingCarries, 0, 0);
}

/** The drop in a phase's own potential that drives a flux of it, for its mobilities on the two sides. */
function dropFor(face: Face, flux: number, mobilityA: number, mobilityB: number): number {
  const threshold = flux > 0 ? face.forwardThreshold : -face.backwardThreshold;
  return flux / (face.transmissibility * (flux > 0 ? mobilityA : mobilityB)) + threshold;
}

/** The inverse of `thresholdFluxes`, in Pa, from the flux of each phase. Where neither moves, it is one of many. */
export function thresholdDrop(
  face: Face,
  wetting: number,
  nonwetting: number,
  { values }: Sides,
  a: int,
  b: int,
): number {
  const net = face.gravity - (values[a + CAPILLARY] - values[b + CAPILLARY]);
  if (Math.abs(wetting) > Math.abs(nonwetting)) return dropFor(face, wetting, values[a + WETTING], values[b + WETTING]);
  if (nonwetting === 0) return beyond(net, face.backwardThreshold, face.forwardThreshold);
  return net + dropFor(face, nonwetting, values[a + NONWETTING], values[b + NONWETTING]);
}
