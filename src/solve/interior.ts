// A device can hold all of a model but its rim: the volumes that have ports. The host then runs the pressure stage on
// the rim alone, with every well and boundary, and asks the device for the rest of each sum.
import type { DarcyProblem } from "../discretization/darcy.ts";
import type { PressureField } from "../equations/pressure-field.ts";

/** What a linear solve has left in the volumes and on the interior connections. Rates are in m³/s. */
export interface InteriorFindings {
  /** Σ|u of the law − u of the line|, Σ|u| and Σ|u − u of the baseline| */
  readonly mismatch: number;
  readonly flow: number;
  readonly change: number;
  /** As `StorageEquation.excess`, in a model with storage. */
  readonly storageExcess?: number;
  /** As `PressureEquation.forcesSeal`. */
  readonly forcesSeal: boolean;
}

export interface Interior {
  /** Of the whole model, in m³. */
  readonly poreVolume: number;
  /** Of the last linear solve. */
  readonly findings: InteriorFindings;
  /** As `meanFall`, since the present state. */
  readonly fall: (pieces: readonly number[]) => number;
  /** Linearises for a solve, whose rim starts at a field and a saturation. */
  start(field: PressureField, saturation: Float64Array, step: number): void;
  /** Its part of the line search's slope. */
  slopeAt(share: number): Promise<number>;
  /** Linearises a share of the way to the solved drops. */
  advance(share: number): void;
  /** Adds to the potential of each piece, in Pa. */
  shift(shifts: Float64Array): void;
  /** The rim's problem, with all that each piece stores put into its first volume. */
  lumped(problem: DarcyProblem, field: PressureField): DarcyProblem;
  /** Frees its flux of divergence, for the balanced ports of the rim's field. */
  balance(field: PressureField): void;
  /** As `hydrocarbonPressure`. */
  meanPressure(): number;
}
