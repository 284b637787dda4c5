// A flux frozen at the start of a step is the main time error of a flood. Carrying its trend to mid-step removes most.
import type { Network } from "../compute/network.ts";
import type { Flow } from "../discretization/darcy.ts";
import type { Model } from "../model/model.ts";
import { boundaryDirection, controlAt } from "../model/terminals.ts";
import { withShare } from "../equations/terminals/management/standing.ts";
import { allowedRate, wellDirection } from "../equations/terminals/well-modes.ts";
import type { PortFlow } from "../equations/pressure-field.ts";
import { hasCapillarity } from "../physics/rock-table.ts";
import type { History, State } from "./state.ts";

/** Empirical: two changes in flux make a trend if their cosine is above this. */
export const TRENDING = 0.7;

/** Empirical: a change that was extrapolated counts this much, since only its curvature is then an error. */
export const EXTRAPOLATED_WEIGHT = 0.6;

/** Extrapolating feeds an oscillation. A flux that has turned back is in one, and with capillarity so may be any without a trend. */
export function isExtrapolated({ tables }: Network, history?: History): history is History {
  return history !== undefined && (tables.some(hasCapillarity) ? history.trend > TRENDING : history.trend >= 0);
}

/** How many times its last change a sequential step adds to the flux: Δt/(2·Δt_old), as far as the controls allow. */
export function extrapolationReach(model: Model, network: Network, state: State, step: number): number {
  const { history } = state;
  if (!isExtrapolated(network, history)) return 0;
  return Math.min(step / (2 * history.step), wellRoom(model, network, state), faceRoom(model, network, state, history));
}

/** The total flux that a sequential step freezes. Its `portFraction` is the caller's to set. */
export function predictedFlow(model: Model, network: Network, state: State, step: number): PortFlow {
  const { field, history } = state;
  const reach = extrapolationReach(model, network, state, step);
  const flow = history && reach !== 0 ? midstepFlow(field, history.flow, reach) : field;
  return { flux: flow.flux, portFlux: flow.portFlux, portFraction: field.portFraction.slice(), held: field.held };
}

/** How many more times its last change the flux can take before a well passes its rate or turns round. */
function wellRoom(model: Model, { ports }: Network, { field, history, time, standings }: State): number {
  return model.wells.reduce((room, well, bore) => {
    if (field.wellModes[bore] !== history?.wellModes[bore]) return 0;
    const control = withShare(controlAt(well, time), standings?.[bore] ?? {});
    const direction = wellDirection(control);
    if (field.wellModes[bore] !== "pressure" || direction === 0) return room;
    const terminal = model.boundaries.length + bore;
    const rate = ({ portFlux }: Flow): number =>
      direction * portFlux.subarray(ports.start[terminal], ports.start[terminal + 1]).reduce((sum, q) => sum + q, 0);
    const [now, change] = [rate(field), rate(field) - rate(history.flow)];
    if (change === 0) return room;
    const bound = change < 0 ? 0 : allowedRate(control, field.portFraction[ports.start[terminal]]);
    return Math.min(room, Math.max(0, (bound - now) / change));
  }, 1);
}

/** The same before a one-way face of a boundary turns round. */
function faceRoom({ boundaries }: Model, { ports }: Network, { field, time }: State, { flow }: History): number {
  let room = 1;
  boundaries.forEach((boundary, k) => {
    const direction = boundaryDirection(boundary, time);
    for (let port = ports.start[k]; port < ports.start[k + 1]; port++) {
      const fall = flow.portFlux[port] - field.portFlux[port];
      if (direction * fall > 0) room = Math.min(room, field.portFlux[port] / fall);
    }
  });
  return room;
}

/** u + (u − u_old)·reach. It is as free of divergence as u and u_old are. */
function midstepFlow(flow: Flow, before: Flow, reach: number): Flow {
  return { flux: carried(flow.flux, before.flux, reach), portFlux: carried(flow.portFlux, before.portFlux, reach) };
}

function carried(now: Float64Array, old: Float64Array, reach: number): Float64Array {
  const result = new Float64Array(now.length);
  for (let i = 0; i < now.length; i++) result[i] = now[i] + reach * (now[i] - old[i]);
  return result;
}

/** The cosine between two successive changes in flux. */
export function trendOf(first: Float64Array, second: Float64Array, third: Float64Array): number {
  let product = 0;
  let earlier = 0;
  let later = 0;
  for (let c = 0; c < first.length; c++) {
    product += (second[c] - first[c]) * (third[c] - second[c]);
    earlier += (second[c] - first[c]) ** 2;
    later += (third[c] - second[c]) ** 2;
  }
  return cosine(product, earlier, later);
}

/** Of two vectors, from their product and their squares. */
export function cosine(product: number, first: number, second: number): number {
  return product / Math.sqrt(first * second) || 0;
}
