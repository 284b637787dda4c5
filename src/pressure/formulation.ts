import type { Network } from "../compute/network.ts";
import type { DarcyProblem } from "../discretization/darcy.ts";
import type { Phase } from "../model/terminals.ts";
import { tablePosition, valueAt } from "../physics/rock-table.ts";

/** Per volume, ghosts included, at one saturation. */
export interface PhaseState {
  readonly saturation: Float64Array;
  /** λw and λn, in 1/(Pa·s) */
  readonly wetting: Float64Array;
  readonly nonwetting: Float64Array;
  /** pc, in Pa */
  readonly capillary: Float64Array;
}

export function phaseState({ volumes, tables }: Network, saturation: Float64Array): PhaseState {
  const wetting = new Float64Array(saturation.length);
  const nonwetting = new Float64Array(saturation.length);
  const capillary = new Float64Array(saturation.length);
  lookUpPhases(wetting, nonwetting, capillary, tables, volumes.rock, volumes.capillaryScale, saturation);
  return { saturation, wetting, nonwetting, capillary };
}

function lookUpPhases(
  wetting: Float64Array,
  nonwetting: Float64Array,
  capillary: Float64Array,
  tables: Network["tables"],
  rock: Uint16Array,
  capillaryScale: Float64Array,
  saturation: Float64Array,
): void {
  for (let i = 0; i < saturation.length; i++) {
    const table = tables[rock[i]];
    const position = tablePosition(table, saturation[i]);
    wetting[i] = valueAt(table.wettingMobility, position);
    nonwetting[i] = valueAt(table.nonwettingMobility, position);
    capillary[i] = capillaryScale[i] * valueAt(table.capillary, position);
  }
}

/** How far the coefficients that were just replaced had been from the new ones. */
export interface Misfit {
  /** Σ|u with the new − u with the old|, in m³/s. */
  readonly flux: number;
  /** The largest rate, in pore volumes per second, of a phase that crossed a contact with the wrong side's mobility. */
  readonly contactLeak: number;
}

/** Says what the pressure unknown x means, and so sets the coefficients of a `DarcyProblem`. */
export interface Formulation {
  /** Sets the mobility and offset of every interior connection, judging what is upstream by `potential`. */
  setConnections(problem: DarcyProblem, phases: PhaseState, potential: Float64Array): Misfit;
  /** Sets a port whose face is held at the saturation of its ghost and at the potential `faceX`. */
  setHeldPort(problem: DarcyProblem, port: number, phases: PhaseState, potential: Float64Array, faceX: number): void;
  /** Sets a port across which fluid moves at the saturation of its own volume. */
  setOpenPort(problem: DarcyProblem, port: number, phases: PhaseState, faceX: number): void;
  /** Per volume and ghost, x + ρw·head − pw, in Pa. Left out, it is 0. */
  readonly excessOverWetting?: (saturation: Float64Array, volume: number) => number;
}

/** The pressure of `phase` in a volume or ghost, less x + ρw·head, in Pa. */
export function pressureExcess(formulation: Formulation, phases: PhaseState, volume: number, phase: Phase): number {
  const excess = formulation.excessOverWetting?.(phases.saturation, volume) ?? 0;
  return (phase === "wetting" ? 0 : phases.capillary[volume]) - excess;
}
