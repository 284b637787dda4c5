// What the volumes store. With compressibility each phase is counted by its volume at the reference state:
//   Mw = V·φ(pn)·bw(pw)·s        Mn = V·φ(pn)·bn(pn)·(1 − s)        W = Mw + Mn        c = Mw/W
import { type FrozenStorage, NONWETTING_SHRINKAGE, WETTING_SHRINKAGE } from "../compute/fluid-factors.ts";
import type { CellProperties } from "../compute/properties.ts";
import { CAPILLARY, GLOBAL_EXCESS } from "../flux/sides.ts";
import { saturationOf, shareOf, shareSlope } from "../physics/share.ts";
import type { CellFluids } from "./cell-fluids.ts";
import type { int } from "../physics/integers.ts";

/** What a model holds. These amounts are what is conserved; the pressure and the saturation follow them. */
export interface Inventory {
  /** Per volume, W in m³, and c. */
  readonly content: Float64Array;
  readonly share: Float64Array;
  /** Per aquifer, what it has given so far, in m³. */
  readonly influx: readonly number[];
}

/** A backward Euler step of the pressure. */
export interface StorageStep {
  readonly duration: number;
  readonly start: Inventory;
  /** Per volume, V in m³. It differs from the state's by the misfit of volume that this step leaves alone. */
  readonly poreVolume: Float64Array;
  /** Per volume, bw/bn at the start, unless the step keeps it. */
  readonly firstRatio?: Float64Array;
  /** Of a deck, at the start, in Pa. */
  readonly meanPressure?: number;
}

/** The rates at which a volume stores the wetting phase and both, in m³/s, and their derivatives. */
export class Stored {
  wetting = 0;
  wettingBySaturation = 0;
  wettingByPressure = 0;
  total = 0;
  totalBySaturation = 0;
  totalByPressure = 0;
}

export interface StorageTerm {
  readonly kind: "rigid" | "frozen" | "compressible";
  at(volume: int, saturation: number): Stored;
}

/** The term of a step under a frozen total flux, whose inflow already allows for the total. */
export interface TransportStorage extends StorageTerm {
  /** The saturation that holds what a linear `change` brings and what is `left` of the balance, in m³/s. */
  after(volume: int, saturation: number, change: number, left: number): number;
}

/** V·(s − s_start)/Δt */
export class RigidStorage implements StorageTerm, TransportStorage {
  readonly kind = "rigid";
  private readonly stored = new Stored();

  constructor(
    private readonly poreVolume: Float64Array,
    private readonly start: Float64Array,
    private readonly duration: number,
  ) {}

  at(volume: int, saturation: number): Stored {
    const { stored } = this;
    stored.wettingBySaturation = this.poreVolume[volume] / this.duration;
    stored.wetting = stored.wettingBySaturation * (saturation - this.start[volume]);
    return stored;
  }

  after(volume: int, saturation: number, change: number, left: number): number {
    return saturation + change + (left * this.duration) / this.poreVolume[volume];
  }
}

/** (W_end·c(s) − Mw_start)/Δt */
export class FrozenFluxStorage implements StorageTerm, TransportStorage {
  readonly kind = "frozen";
  private readonly stored = new Stored();

  constructor(
    private readonly storage: FrozenStorage,
    private readonly duration: number,
  ) {}

  at(volume: int, saturation: number): Stored {
    const { stored, duration } = this;
    const { fluids, content, endContent, share } = this.storage;
    const ratio = fluids.ratio(volume);
    stored.wetting = (endContent[volume] * shareOf(saturation, ratio) - content[volume] * share[volume]) / duration;
    stored.wettingBySaturation = (endContent[volume] * shareSlope(saturation, ratio)) / duration;
    return stored;
  }

  after(volume: int, saturation: number, change: number, left: number): number {
    const ratio = this.storage.fluids.ratio(volume);
    const gain = shareSlope(saturation, ratio) * change + (left * this.duration) / this.storage.endContent[volume];
    return saturationOf(shareOf(saturation, ratio) + gain, ratio);
  }
}

/** (M(p, s) − M_start)/Δt, with derivatives at a fixed global pressure. Cells and fluids must stand at `potential`. */
export class CompressibleStorage implements StorageTerm {
  readonly kind = "compressible";
  private readonly stored = new Stored();

  constructor(
    private readonly step: StorageStep,
    private readonly cells: CellProperties,
    private readonly fluids: CellFluids,
    private readonly potential: Float64Array,
  ) {}

  at(i: int, saturation: number): Stored {
    const { stored, cells, fluids } = this;
    const { duration, start, poreVolume } = this.step;
    const { pores, poreSlope, wettingSlope, nonwettingSlope } = fluids.swell(i, this.potential[i]);
    const bw = fluids.of(i, WETTING_SHRINKAGE);
    const bn = fluids.of(i, NONWETTING_SHRINKAGE);
    const perTime = poreVolume[i] / duration;
    const wetting = perTime * saturation;
    const nonwetting = perTime * (1 - saturation);
    const pwSlope = -cells.slopeOf(i, GLOBAL_EXCESS);
    const pnSlope = pwSlope + cells.slopeOf(i, CAPILLARY);
    const nonwettingByPressure = nonwetting * (poreSlope * bn + pores * nonwettingSlope);
    stored.wetting = wetting * pores * bw - (start.content[i] * start.share[i]) / duration;
    stored.wettingByPressure = wetting * (poreSlope * bw + pores * wettingSlope);
    stored.wettingBySaturation =
      perTime * pores * bw + wetting * (poreSlope * bw * pnSlope + pores * wettingSlope * pwSlope);
    stored.total = pores * (wetting * bw + nonwetting * bn) - start.content[i] / duration;
    stored.totalByPressure = stored.wettingByPressure + nonwettingByPressure;
    stored.totalBySaturation = stored.wettingBySaturation - perTime * pores * bn + nonwettingByPressure * pnSlope;
    return stored;
  }
}
