// The rate, in 1/s, that each volume's explicit substeps must follow: as it is foreseen, and as a step turns out.
import { compiled, type Host } from "../compute/host.ts";
import type { Network } from "../compute/network.ts";
import type { CellProperties } from "../compute/properties.ts";
import type { TimeClasses, TransportStep } from "../compute/transport.ts";
import type { Residual } from "../equations/residual.ts";
import { FRACTION } from "../flux/sides.ts";
import type { int } from "../physics/integers.ts";
import { hasCapillarity } from "../physics/rock-table.ts";
import { shareSlope } from "../physics/share.ts";
import { overshoot } from "./bounds.ts";
import { fractionRanges } from "./fraction-range.ts";
import { rateStretch, StabilityRates, type StaticRates } from "./rates.ts";

/** Empirical: an automatic step is too long for one forward Euler step, even where that is stable. This many cost little. */
export const FEWEST_SUBSTEPS = 4;

/** Empirical: gravity and capillarity are allowed to move f by this share of their rate over the advective one. */
export const EXCHANGE_MARGIN = 0.1;

/** Derived: an Adams-Bashforth step along van Leer's slopes keeps its bounds up to this Courant number, on an even grid. */
const SECOND_ORDER_COURANT = 1 / 3;

/** The wetting volume per unit of saturation, in m³. */
export function capacityOf({ volumes }: Network, { storage }: TransportStep, i: int, saturation: number): number {
  return storage ? storage.content[i] * shareSlope(saturation, storage.fluids.ratio(i)) : volumes.poreVolume[i];
}

/** How many times as short as at first order a volume's substeps must be. */
function shortening({ stencils }: Network, i: int): number {
  return stencils ? stencils.leverage[i] / SECOND_ORDER_COURANT : 1;
}

/** A step's rates, and the advective rates at the steepest f′ that they were narrowed from. */
export interface Foreseen {
  readonly rate: Float64Array;
  readonly steepest: Float64Array;
}

/** An explicit step that has been taken. */
export interface Taken {
  readonly classes: TimeClasses;
  readonly start: Float64Array;
  readonly end: Float64Array;
  /** How far rounding may carry a saturation past its bounds. */
  readonly roundoff: number;
}

export class SubstepRates {
  readonly bounds: StabilityRates;
  readonly cells: CellProperties;
  /**
   * Where the face law stands, each volume's own rate times its capacity. It is left out where the bounds hold: unless a
   * flux pairs one cell's mobility with the other's pc′, a fracture's wall limits it, or curves vary by cell.
   */
  readonly damping: Float64Array | undefined;
  /** The upwind flux comes near the bound on diffusion only in a narrow range of saturation, so this share of it counts. */
  readonly certain: number;
  private readonly host: Host;

  /** `isLocal` substeps follow the saturations that a volume is expected to meet, and not all that it could. */
  constructor(
    readonly network: Network,
    private readonly residual: Residual,
    readonly isLocal = false,
  ) {
    const { fluxKind, ownCurves, tables, interfaces } = network;
    const { host, curves } = (this.cells = residual.law.cells);
    const isBounded =
      !ownCurves && (!tables.some(hasCapillarity) || (fluxKind === "godunov" && !interfaces.walls?.length));
    this.bounds = new StabilityRates(network, host, curves);
    this.damping = isBounded ? undefined : residual.damping;
    this.certain = fluxKind === "upwind" || ownCurves ? 0.2 : 1;
    (this.host = host).keep(this);
  }

  foresee(step: TransportStep, saturation: Float64Array): Foreseen {
    const { host, network, bounds, residual } = this;
    const steepest = bounds.throughflow(step);
    const rate = steepest.slice();
    const fixed = bounds.static(step);
    if (!this.measure(step, saturation) && this.isLocal) residual.law.moveTo(saturation);
    if (this.isLocal) {
      const ranges = fractionRanges(network, this.cells, residual.rounds, step);
      host.inParallel(narrowRates, rate.length, rate, this, step, fixed, ranges);
      host.free(ranges);
    }
    host.inParallel(completeRates, rate.length, rate, this, step, fixed, saturation);
    return { rate, steepest };
  }

  /** Raises the rate of each volume that turned out to need shorter substeps. True if there were any. */
  raise(foreseen: Foreseen, step: TransportStep, taken: Taken): boolean {
    this.measure(step, taken.end);
    return this.host.inParallel(raiseRates, foreseen.rate.length, this, foreseen, step, taken) > 0;
  }

  /** Sets `damping` at a saturation, and returns whether it counts. */
  private measure(step: TransportStep, saturation: Float64Array): boolean {
    if (!this.damping || !step.terms.diffusion) return false;
    this.residual.law.moveTo(saturation);
    this.residual.atTotalFlux(step);
    return true;
  }
}

/** Lowers the advective rates to those of the range that each volume's f is expected to keep. */
function narrowRates(
  first: int,
  end: int,
  rate: Float64Array,
  { network, bounds }: SubstepRates,
  { duration, fluids }: TransportStep,
  { buoyancy, diffusion }: StaticRates,
  ranges: Float64Array,
): void {
  for (let i = first; i < end; i++) {
    if (shortening(network, i) * (rate[i] + buoyancy[i]) * duration <= FEWEST_SUBSTEPS) continue;
    const margin = (EXCHANGE_MARGIN * (buoyancy[i] + diffusion[i])) / rate[i];
    if (margin < 1) rate[i] *= bounds.slopeShare(i, ranges[2 * i] - margin, ranges[2 * i + 1] + margin, fluids);
  }
}

/** Adds gravity and capillarity. Where no bound is known beforehand, the present rate counts too, with room to grow. */
function completeRates(
  first: int,
  end: int,
  rate: Float64Array,
  { network, damping, certain }: SubstepRates,
  step: TransportStep,
  { buoyancy, diffusion }: StaticRates,
  saturation: Float64Array,
): void {
  const { terms, storage } = step;
  for (let i = first; i < end; i++) {
    let whole = rate[i] + buoyancy[i];
    if (terms.diffusion) {
      const own = damping ? damping[i] / capacityOf(network, step, i, saturation[i]) : 0;
      const stretch = storage ? rateStretch(network, storage, i) : 1;
      const least = stretch * (whole + certain * diffusion[i]);
      whole = Math.max(own, least, Math.min(stretch * (whole + diffusion[i]), 1.5 * own));
    }
    rate[i] = shortening(network, i) * whole;
  }
}

/** Returns how many it raised. */
function raiseRates(
  first: int,
  end: int,
  { network, bounds, cells, damping }: SubstepRates,
  { rate, steepest }: Foreseen,
  step: TransportStep,
  { classes: { substeps, classOf }, start, end: saturation, roundoff }: Taken,
): number {
  let raised = 0;
  for (let i = first; i < end; i++) {
    const taken = substeps[classOf[i]] / step.duration;
    const factor = shortening(network, i);
    let needed = 0;
    if (damping && step.terms.diffusion) needed = (factor * damping[i]) / capacityOf(network, step, i, saturation[i]);
    else if (factor * steepest[i] > 2 * taken) {
      const f = cells.valueAt(i, saturation[i], FRACTION);
      needed = factor * steepest[i] * bounds.slopeShare(i, f, f, step.fluids);
    }
    // A volume whose rate is above its class is stiff, and stable at any.
    if (rate[i] > taken) needed = 0;
    const isUnstable = needed > 2 * taken || overshoot(network, i, start[i], saturation[i], step.storage) > roundoff;
    // One that is stable but no longer monotone is raised with the rest, or it would cost a second redo.
    if (isUnstable || needed > taken) rate[i] = Math.max(rate[i], Math.min(16 * taken, Math.max(2 * taken, needed)));
    raised += +isUnstable;
  }
  return raised;
}

compiled({ narrowRates, completeRates, raiseRates });
