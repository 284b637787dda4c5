import type { Flow } from "../discretization/darcy.ts";
import type { PressureField } from "../pressure/pressure.ts";
import type { Coupling } from "./coupling.ts";

/** An amount of each phase. */
export interface PhasePair {
  readonly wetting: number;
  readonly nonwetting: number;
}

/** What is kept of the last coarse step. It is dropped when a control changes. */
export interface History {
  readonly step: number;
  /** The fluxes and well modes at its start. */
  readonly flow: Flow;
  readonly wellModes: PressureField["wellModes"];
  /** Whether its change in flux went the same way as the one before. */
  readonly trending: boolean;
  readonly saturationChange: Float64Array;
  /** The error that backward Euler made in it, or would have. */
  readonly saturationError?: number;
}

/** The run's accounts so far. Volumes are in m³. */
export interface Totals {
  readonly initial: PhasePair;
  readonly injected: PhasePair;
  readonly produced: PhasePair;
  /** The worse phase's volume error over the pore volume, at the worst step. */
  readonly balanceError: number;
  readonly saturationRange: readonly [number, number];
}

/** All that a coarse step inherits: plain data, in the network's order. A step makes a new one and changes none. */
export interface State {
  readonly time: number;
  readonly steps: number;
  /** How many of the model's output times have been reached. */
  readonly outputs: number;
  /** The length proposed for the next coarse step. */
  readonly stepSize: number;
  /** The time from which the controls of `field` hold. */
  readonly controlsFrom: number;
  readonly poreVolume: Float64Array;
  /** Ghosts included. */
  readonly saturation: Float64Array;
  readonly field: PressureField;
  readonly history?: History;
  readonly coupling?: Coupling;
  readonly totals: Totals;
}
