// What pressure makes of the fluids in each volume, as the face law and the transport kernels read it.
import { saturationOf } from "../physics/share.ts";
import type { Network } from "./network.ts";
import type { int } from "../physics/integers.ts";
import type { Host } from "./host.ts";

/** The offsets of kw, kn, bw and bn: the factors on each phase's mobility, and its density over that at the reference. */
export const WETTING_WEIGHT = 0;
export const NONWETTING_WEIGHT = 1;
export const WETTING_SHRINKAGE = 2;
export const NONWETTING_SHRINKAGE = 3;
export const FACTOR_STRIDE = 4;

export class FluidFactors {
  /** Per volume and ghost. */
  readonly values: Float64Array;

  constructor(
    readonly network: Network,
    /** Per volume and ghost, and per region ρw/bw and ρn/bn, in kg/m³. */
    protected readonly region: Uint16Array,
    private readonly densities: Float64Array,
    host: Host,
  ) {
    this.values = host.reals(FACTOR_STRIDE * region.length).fill(1);
  }

  of(volume: int, factor: int): number {
    return this.values[FACTOR_STRIDE * volume + factor];
  }

  /** r = bw/bn */
  ratio(volume: int): number {
    return this.of(volume, WETTING_SHRINKAGE) / this.of(volume, NONWETTING_SHRINKAGE);
  }

  /** kg/m³ */
  wettingDensity(volume: int): number {
    return this.densities[2 * this.region[volume]] * this.of(volume, WETTING_SHRINKAGE);
  }

  /** ρw − ρn, in kg/m³ */
  contrast(volume: int): number {
    return (
      this.wettingDensity(volume) - this.densities[2 * this.region[volume] + 1] * this.of(volume, NONWETTING_SHRINKAGE)
    );
  }

  /**
   * Gravity's pull on a connection, or on a half of it, for the mean of its volumes' densities. `reference` is that at the
   * reference state. Should the phases weigh the same there, it is `factor`·(ρw − ρn)·ΔΦ.
   */
  pull(c: int, reference: number, factor: number): number {
    const { connections, volumes, densityContrast } = this.network;
    if (reference === 0 && densityContrast !== 0) return 0;
    const a = connections.a[c];
    const b = connections.b[c];
    const contrast = (this.contrast(a) + this.contrast(b)) / 2;
    if (densityContrast !== 0) return (reference * contrast) / densityContrast;
    return factor * contrast * (volumes.gravityPotential[b] - volumes.gravityPotential[a]);
  }
}

/** What the volumes store in a step under a frozen total flux. Amounts are volumes at the reference state, in m³. */
export interface FrozenStorage {
  /** At the end. */
  readonly fluids: FluidFactors;
  /** Per volume, W of both phases at the start and at the end, between which it is linear in time. */
  readonly content: Float64Array;
  readonly endContent: Float64Array;
  /** Per volume, the wetting share c at the start. */
  readonly share: Float64Array;
  /** Per volume, r at the start. 1/r is linear in time too, which keeps immobile water still in an expanding gas. */
  readonly firstRatio?: Float64Array;
}

export function firstRatioOf({ fluids, firstRatio }: FrozenStorage, i: int): number {
  return firstRatio ? firstRatio[i] : fluids.ratio(i);
}

/** The saturation at the end of a step, of a volume whose wetting phase has come to `wetting` times its first content. */
export function endSaturation({ fluids, content, endContent }: FrozenStorage, i: int, wetting: number): number {
  return saturationOf((wetting * content[i]) / endContent[i], fluids.ratio(i));
}
