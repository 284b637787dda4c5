// Boundaries, wells and sources: the terminals through which fluid enters and leaves. Rates are positive inward.
import type { Vector3 } from "../mesh/mesh.ts";

export type Phase = "wetting" | "nonwetting";

export interface Control {
  /** The time from which this control holds. */
  readonly from: number;
  /** m³/s */
  readonly rate?: number;
  /** Pa */
  readonly pressure?: number;
  /** The wetting share of what is injected. */
  readonly fraction: number;
}

export interface BoundaryControl extends Control {
  /** Whose pressure is given. */
  readonly phase: Phase;
  /** The pressure is that of a hydrostatic column through this point. Left out, it is uniform. */
  readonly datum?: Vector3;
  /** The saturation held on the faces. `previous` is that of each face's cell at the start of the coarse step. */
  readonly saturation?: number | "previous";
}

/** wetting·|qw| + nonwetting·|qn| ≤ rate, for the phases' rates in the reservoir, in m³/s. */
export interface RateLimit extends Readonly<Record<Phase, number>> {
  readonly rate: number;
}

/** With both `rate` and `pressure`, the pressure is a limit. A rate of 0 shuts the well. */
export interface WellControl extends Control {
  /** +1 if the well may only inject and −1 if it may only produce. A rate implies it. */
  readonly direction?: 1 | -1;
  /** In place of `rate`: the well flows as fast as all of these and its `pressure` allow. They need a `direction`. */
  readonly limits?: readonly RateLimit[];
  /** Per connection, a factor on its connection factor. 0 closes it. */
  readonly connectionScale?: Float64Array;
  /** With a rate of 0: the well is closed only at the surface, so fluid passes through it from layer to layer. */
  readonly idle?: boolean;
  /** Whether a connection closes where it would flow against `direction`. */
  readonly oneWay?: boolean;
}

export interface Terminal<C extends Control = Control> {
  readonly name: string;
  /** In order of time, the first from 0. */
  readonly controls: readonly C[];
}

export interface Boundary extends Terminal<BoundaryControl> {
  readonly faces: Int32Array;
  /** The rims with which fractures end on it. */
  readonly rims?: Int32Array;
}

export interface Source extends Terminal {
  readonly cells: Int32Array;
}

export interface Well extends Terminal<WellControl> {
  readonly cells: Int32Array;
  /** Per connection, in m³. */
  readonly connectionFactors: Float64Array;
  /** The phase whose pressure in the cell the well draws against. */
  readonly phase: Phase;
  /** Where the well's pressure is measured. Left out, at its highest connection. */
  readonly datum?: Vector3;
}

export interface Terminals {
  readonly boundaries: readonly Boundary[];
  readonly wells: readonly Well[];
  readonly sources: readonly Source[];
}

/** Every terminal, in the order in which solvers and results number them. */
export function allTerminals({ boundaries, wells, sources }: Terminals): Terminal[] {
  return [...boundaries, ...wells, ...sources];
}

export function controlAt<C extends Control>({ controls }: Terminal<C>, time: number): C {
  return controls.findLast((control) => control.from <= time) ?? controls[0];
}

/** The times after the start at which any control changes, in order. */
export function controlChanges(terminals: Terminals): number[] {
  const times = allTerminals(terminals).flatMap(({ controls }) => controls.slice(1).map(({ from }) => from));
  return [...new Set(times)].sort((p, q) => p - q);
}

/** Whether rates that should cancel do, allowing for rounding in the input. */
export function ratesBalance(net: number, gross: number): boolean {
  return Math.abs(net) <= 1e-9 * gross;
}
