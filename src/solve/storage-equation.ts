// The storage term of the pressure equation: each volume releases (W_start − W(p, c))/Δt.
import { NONWETTING_SHRINKAGE, WETTING_SHRINKAGE } from "../compute/fluid-factors.ts";
import { NONE } from "../compute/network.ts";
import { ConvergenceError } from "../diagnostics/errors.ts";
import type { DarcyProblem } from "../discretization/darcy.ts";
import { ghostConnection } from "../discretization/ghosts.ts";
import type { CellFluids } from "../equations/cell-fluids.ts";
import type { Ports } from "../equations/ports.ts";
import type { PressureField } from "../equations/pressure-field.ts";
import type { Inventory, StorageStep } from "../equations/storage.ts";
import { FRACTION } from "../flux/sides.ts";
import { compiled } from "../compute/host.ts";
import type { CellProperties } from "../compute/properties.ts";
import type { int } from "../physics/integers.ts";

/** Empirical: the share of what is stored and exchanged by which a solve may miss their nonlinear laws. */
export const STORAGE_TOLERANCE = 1e-3;

/** A step, with what each volume is taken to hold at its end. Any more that it stores has its fractional flow. */
export interface SharedStep extends StorageStep {
  readonly end: Pick<Inventory, "content" | "share">;
}

/** Every method needs the face law and the fluids to stand at the potential that it is given. */
export class StorageEquation implements NonNullable<DarcyProblem["storage"]> {
  /** Per volume, the line that its release follows: inflow − conductance·x, in m³/s. */
  readonly conductance: Float64Array;
  readonly inflow: Float64Array;
  /** ∂W/∂p of the volume whose content was last found, in m³/Pa. */
  capacity = NaN;
  private readonly cells: CellProperties;

  constructor(
    private readonly ports: Ports,
    readonly fluids: CellFluids,
  ) {
    const { host } = (this.cells = ports.cells);
    this.conductance = host.reals(ports.network.volumes.count);
    this.inflow = host.reals(ports.network.volumes.count);
    host.keep(this);
  }

  /** Per volume, what fills its pores at a potential and a wetting share, in m³. */
  contents(potential: Float64Array, poreVolume: Float64Array, share: Float64Array): Float64Array {
    const content = new Float64Array(share.length);
    this.cells.host.inParallel(writeContents, share.length, content, this.fluids, potential, poreVolume, share);
    return content;
  }

  linearize(potential: Float64Array, step: SharedStep): void {
    this.requireFinite(
      this.cells.host.inParallel(writeReleases, potential.length, this, potential, step),
      potential,
      step,
    );
  }

  /** By how much the volumes' lines miss their law beyond the tolerance, in m³/s. */
  excess(potential: Float64Array, step: SharedStep): number {
    const excess = this.cells.host.inParallel(sumExcesses, potential.length, this, potential, step);
    this.requireFinite(excess, potential, step);
    return excess;
  }

  /** Whether those lines and those of a problem's ports follow their laws at its solution, but for `floor` in m³/s. */
  fits(field: PressureField, { portMobility }: DarcyProblem, ofVolumes: number, floor: number): boolean {
    const { ports } = this;
    let excess = ofVolumes;
    field.portFlux.forEach((flux, port) => {
      excess -= STORAGE_TOLERANCE * Math.abs(flux);
      if (portMobility[port] > 0 && ghostConnection(ports.network, field.held, port) === NONE)
        excess += Math.abs(flux * (ports.mobility(port) / portMobility[port] - 1));
    });
    return excess <= floor;
  }

  /** The volume balance of IMPES: W = W* + (V·φ − W*·room(c*))/room(f), in m³. NaN if no pressure holds it. */
  endContent(i: int, potential: number, { poreVolume, end }: SharedStep): number {
    const { fluids, cells } = this;
    const { pores, poreSlope, wettingSlope, nonwettingSlope } = fluids.swell(i, potential);
    const wettingRoom = 1 / fluids.of(i, WETTING_SHRINKAGE);
    const nonwettingRoom = 1 / fluids.of(i, NONWETTING_SHRINKAGE);
    const wetting = end.content[i] * end.share[i] * wettingRoom;
    const nonwetting = end.content[i] * (1 - end.share[i]) * nonwettingRoom;
    const f = cells.of(i, FRACTION);
    const perRoom = 1 / (f * wettingRoom + (1 - f) * nonwettingRoom);
    const gained = (poreVolume[i] * pores - wetting - nonwetting) * perRoom;
    const wettingYield = (wetting + gained * f * wettingRoom) * wettingRoom * wettingSlope;
    const nonwettingYield = (nonwetting + gained * (1 - f) * nonwettingRoom) * nonwettingRoom * nonwettingSlope;
    this.capacity = (poreVolume[i] * poreSlope + wettingYield + nonwettingYield) * perRoom;
    return Number.isFinite(this.capacity) ? end.content[i] + gained : NaN;
  }

  private requireFinite(sum: number, potential: Float64Array, step: SharedStep): void {
    const i = Number.isNaN(sum) ? potential.findIndex((x, own) => Number.isNaN(this.endContent(own, x, step))) : -1;
    if (i < 0) return;
    throw new ConvergenceError(
      `no pressure lets cell ${this.ports.network.volumes.cell[i] + 1} hold what is left in it`,
    );
  }
}

/** W = V·φ/(c/bw + (1 − c)/bn), in m³. */
function writeContents(
  first: int,
  end: int,
  content: Float64Array,
  fluids: CellFluids,
  potential: Float64Array,
  poreVolume: Float64Array,
  share: Float64Array,
): void {
  for (let i = first; i < end; i++)
    content[i] = (poreVolume[i] * fluids.swell(i, potential[i]).pores) / fluids.room(i, share[i]);
}

/** Returns the sum of the contents. */
function writeReleases(
  first: int,
  end: int,
  equation: StorageEquation,
  potential: Float64Array,
  step: SharedStep,
): number {
  const { conductance, inflow } = equation;
  const { duration, start } = step;
  let sum = 0;
  for (let i = first; i < end; i++) {
    const content = equation.endContent(i, potential[i], step);
    conductance[i] = Math.max(0, equation.capacity) / duration;
    inflow[i] = (start.content[i] - content) / duration + conductance[i] * potential[i];
    sum += content;
  }
  return sum;
}

/** By how much the lines miss the law, beyond the tolerance and rounding, in m³/s. */
function sumExcesses(
  first: int,
  end: int,
  equation: StorageEquation,
  potential: Float64Array,
  step: SharedStep,
): number {
  const { conductance, inflow } = equation;
  const { duration, start } = step;
  let sum = 0;
  for (let i = first; i < end; i++) {
    const released = inflow[i] - conductance[i] * potential[i];
    const content = equation.endContent(i, potential[i], step);
    const allowed = STORAGE_TOLERANCE * Math.abs(released) + (100 * Number.EPSILON * content) / duration;
    sum += Math.abs((start.content[i] - content) / duration - released) - allowed;
  }
  return sum;
}

compiled({ writeContents, writeReleases, sumExcesses });
