import type { Flow } from "../discretization/darcy.ts";
import type { PhasePair } from "../equations/port-exchange.ts";
import type { PressureField } from "../equations/pressure-field.ts";
import type { Inventory } from "../equations/storage.ts";
import type { WellStanding } from "../equations/terminals/management/standing.ts";
import type { TracerState } from "../tracers/transport.ts";
import type { Control } from "./controller.ts";
import type { StorageHistory } from "./storage-error.ts";

/** What is kept of the last coarse step. It is dropped when a control changes. */
export interface History {
  readonly step: number;
  /** The fluxes and well modes at its start. */
  readonly flow: Flow;
  readonly wellModes: PressureField["wellModes"];
  /** Its relative change in flux, and the cosine between that change and the one before. */
  readonly fluxChange: number;
  readonly trend: number;
  /** The least relative change in flux per second, of any step since the controls changed. */
  readonly leastRate: number;
  readonly saturationChange: Float64Array;
  /** The mean error that one Euler step would have made in the saturation. */
  readonly eulerError: number;
  readonly storage?: StorageHistory;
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

/** What the host knows of a state that a GPU holds. */
export interface Resident {
  /** Counts the steps on the device, and so names the arrays that have the state. */
  readonly turn: number;
  readonly inRock: readonly PhasePair[];
}

/** All that a coarse step inherits: plain data, in the network's order. A step makes a new one and changes none. */
export interface State {
  readonly time: number;
  readonly steps: number;
  /** How many of the model's output times have been reached. */
  readonly outputs: number;
  /** The longest that the next coarse step may be, whatever the method. */
  readonly stepSize: number;
  /** The time from which the controls of `field` hold. */
  readonly controlsFrom: number;
  readonly poreVolume: Float64Array;
  /** Ghosts included. */
  readonly saturation: Float64Array;
  /** With hysteresis: per volume, the least saturation that it has had. */
  readonly driest?: Float64Array;
  readonly field: PressureField;
  /** Of a model with storage. */
  readonly inventory?: Inventory;
  /** Per well, in a model whose wells have rules. */
  readonly standings?: readonly WellStanding[];
  /** Per tracer, once a step has been taken. */
  readonly tracers?: readonly TracerState[];
  readonly history?: History;
  readonly control?: Control;
  readonly totals: Totals;
  /** Present while a GPU holds the state. Its arrays are then those of the rim, and `Stepper.fetch` gives the whole. */
  readonly resident?: Resident;
}
