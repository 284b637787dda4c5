import type { Pause } from "../diagnostics/pause.ts";
import type { FluidFactors, FrozenStorage } from "./fluid-factors.ts";
import type { VolumeCurves } from "./volume-curves.ts";

/** Which terms of the wetting flux a step takes. Advection includes gravity. */
export interface Terms {
  readonly advection: boolean;
  readonly diffusion: boolean;
}

export const ALL_TERMS: Terms = { advection: true, diffusion: true };

/**
 * One coarse step of transport under a frozen total flux:
 * V·ds/dt = Σ_connections (F − u·f(s)) + wettingInflow − inflow·f(s), with F and u counted inward.
 * What leaves through a port goes at the volume's own f(s), and so drops out. With `storage`, the wetting phase's
 * volume at the reference state takes the place of V·s, and what a volume stores of both has been taken off its inflow.
 */
export interface TransportStep {
  readonly duration: number;
  readonly terms: Terms;
  /** Per ghost, 1 while its face is held at a saturation. Otherwise nothing crosses its connection. */
  readonly held: Uint8Array;
  /** u per connection, from a to b, in m³/s. Zero without advection. */
  readonly flux: Float64Array;
  /** Per volume, the rate injected at a given wetting share, and the wetting part of it. */
  readonly inflow: Float64Array;
  readonly wettingInflow: Float64Array;
  /** The least and the most f that comes from outside. Left out, any may. */
  readonly injected?: { readonly least: number; readonly most: number };
  readonly fluids?: FluidFactors;
  readonly storage?: FrozenStorage;
  /** An explicit kernel needs them if the network has `ownCurves`. */
  readonly curves?: VolumeCurves;
  /** At second order: per volume, how fast f and λ are changing at the start, in 1/s and 1/(Pa·s²). */
  readonly drift?: Float64Array;
}

export interface TransportOutcome {
  /** Per volume, ghosts included. */
  readonly saturation: Float64Array;
  /** Per ghost, the wetting volume that it received, in m³. */
  readonly ghostGain: Float64Array;
  /** The mean of f(s) over the step. It need only be set for volumes that have a port. */
  readonly meanFraction: Float64Array;
}

/** The few volumes that are too fast even for the finest class. They take its substeps by backward Euler. */
export interface StiffVolumes {
  readonly volumes: Int32Array;
  /** Of each, the most that one substep can exchange, over its own content. */
  readonly stiffness: Float64Array;
}

/** Empirical: stiff volumes that have not settled after this many sweeps need a shorter step, or another method. */
export const MOST_SWEEPS = 256;

/** Empirical: the most secant steps on one stiff volume in one sweep. */
export const MOST_SECANTS = 32;

/** Empirical: a stiff volume's substep costs as much as this many explicit ones. */
export const STIFF_PRICE = 8;

export interface SubstepOutcome extends TransportOutcome {
  /** How often the balance of a stiff volume was evaluated, and one that did not settle, or `NONE`. */
  readonly stiff?: { readonly evaluations: number; readonly unsettled: number };
}

/** Volumes grouped by the number of equal substeps that they take. */
export interface TimeClasses {
  /** Substeps per class, falling. No class is empty. */
  readonly substeps: readonly number[];
  readonly classOf: Uint16Array;
  readonly stiff?: StiffVolumes;
}

/** Forward Euler, with each connection evaluated whenever either of its volumes has changed. */
export interface TransportKernel {
  readonly takesStiff?: boolean;
  advance(step: TransportStep, classes: TimeClasses, saturation: Float64Array, pause?: Pause): Promise<SubstepOutcome>;
  /** Starts every interface search afresh. */
  reset?(): void;
  dispose(): void;
}
