import {
  FACTOR_STRIDE,
  FluidFactors,
  NONWETTING_SHRINKAGE,
  NONWETTING_WEIGHT,
  WETTING_SHRINKAGE,
  WETTING_WEIGHT,
} from "../compute/fluid-factors.ts";
import type { Network } from "../compute/network.ts";
import type { Compressibility } from "../model/compressibility.ts";
import type { Model } from "../model/model.ts";
import type { Phase } from "../model/terminals.ts";
import { type Compaction, constantCurve, type FluidCurves } from "../physics/pressure-curves.ts";
import { type Fluid, hasCapillarity } from "../physics/rock-table.ts";
import type { int } from "../physics/integers.ts";
import { type Host, serialHost } from "../compute/host.ts";

/** A model that stores fluid in an aquifer alone has constant curves. */
function compressibilityOf({ compressibility, fluids }: Model): Compressibility {
  const one = constantCurve();
  const rigid = ({ density }: Fluid): FluidCurves => ({ shrinkage: one, mobility: one, density });
  return (
    compressibility ?? {
      fluids: [{ wetting: rigid(fluids.wetting), nonwetting: rigid(fluids.nonwetting) }],
      compaction: [{ poreVolume: one }],
    }
  );
}

/** The volume whose fluids a volume or a ghost has. */
function hostOf({ volumes, connections }: Network, i: int): int {
  const c = connections.interiorCount + i - volumes.count;
  return i < volumes.count ? i : Math.min(connections.a[c], connections.b[c]);
}

/** The factor φ on a pore volume, and the slopes of φ, bw and bn, in 1/Pa. */
class Swelling {
  pores = NaN;
  poreSlope = NaN;
  wettingSlope = NaN;
  nonwettingSlope = NaN;
}

/** The fluids and the pores of every volume at one pressure. */
export class CellFluids extends FluidFactors {
  private readonly swelling = new Swelling();
  readonly curves: Compressibility;
  private readonly referenceDensity: number;
  /** Per volume, pc as it was last set, if any rock has one. */
  private readonly capillary: Float64Array | undefined;

  constructor(model: Model, network: Network, host: Host = serialHost) {
    const curves = compressibilityOf(model);
    const { cell, rock } = network.volumes;
    const { fluidsOf } = curves;
    super(
      network,
      fluidsOf ? rock.map((_, i) => fluidsOf[cell[hostOf(network, i)]]) : new Uint16Array(rock.length),
      Float64Array.from(curves.fluids.flatMap(({ wetting, nonwetting }) => [wetting.density, nonwetting.density])),
      host,
    );
    this.curves = curves;
    this.capillary = network.tables.some(hasCapillarity) ? host.reals(cell.length) : undefined;
    this.referenceDensity = model.fluids.wetting.density;
    host.keep(this);
  }

  fluidsIn(volume: int): Compressibility["fluids"][number] {
    return this.curves.fluids[this.region[volume]];
  }

  compactionIn(volume: int): Compaction {
    const { compaction, compactionOf } = this.curves;
    return compaction[compactionOf ? compactionOf[this.network.volumes.cell[volume]] : 0];
  }

  /** pw = x + ρw·Φ with the reference density, in Pa. */
  pressure(volume: int, potential: number): number {
    return potential + this.referenceDensity * this.network.volumes.gravityPotential[volume];
  }

  /** Moves a volume to a potential x and a capillary pressure. Returns the share by which that changes its mobilities. */
  set(volume: int, potential: number, capillary: number): number {
    const { values } = this;
    const { wetting, nonwetting } = this.fluidsIn(volume);
    const pw = this.pressure(volume, potential);
    const pn = pw + capillary;
    const curve = this.compactionIn(volume).permeability;
    const permeability = curve ? curve.at(pn) : 1;
    const at = FACTOR_STRIDE * volume;
    const kw = permeability * wetting.mobility.at(pw);
    const kn = permeability * nonwetting.mobility.at(pn);
    const change = Math.abs(kw - values[at + WETTING_WEIGHT]) * kn + Math.abs(kn - values[at + NONWETTING_WEIGHT]) * kw;
    if (this.capillary) this.capillary[volume] = capillary;
    values[at + WETTING_WEIGHT] = kw;
    values[at + NONWETTING_WEIGHT] = kn;
    values[at + WETTING_SHRINKAGE] = wetting.shrinkage.at(pw);
    values[at + NONWETTING_SHRINKAGE] = nonwetting.shrinkage.at(pn);
    return change / (kw * kn);
  }

  /** Gives each ghost the fluids of its volume. */
  setGhosts(): void {
    const { values, network } = this;
    for (let i = network.volumes.count; i < this.region.length; i++) {
      const from = FACTOR_STRIDE * hostOf(network, i);
      values.copyWithin(FACTOR_STRIDE * i, from, from + FACTOR_STRIDE);
    }
  }

  /** The volume must stand at this potential. The next call overwrites the result. */
  swell(volume: int, potential: number): Swelling {
    const { swelling } = this;
    const { wetting, nonwetting } = this.fluidsIn(volume);
    const { poreVolume } = this.compactionIn(volume);
    const pw = this.pressure(volume, potential);
    const pn = this.capillary ? pw + this.capillary[volume] : pw;
    swelling.pores = poreVolume.at(pn);
    swelling.poreSlope = poreVolume.slope(pn);
    swelling.wettingSlope = wetting.shrinkage.slope(pw);
    swelling.nonwettingSlope = nonwetting.shrinkage.slope(pn);
    return swelling;
  }

  /** b of a volume's fluids at another pressure. */
  shrinkageAt(volume: int, pressure: number): Record<Phase, number> {
    const { wetting, nonwetting } = this.fluidsIn(volume);
    return { wetting: wetting.shrinkage.at(pressure), nonwetting: nonwetting.shrinkage.at(pressure) };
  }

  /** c/bw + (1 − c)/bn: the room that a unit volume at the reference state takes, of wetting share c. */
  room(volume: int, share: number): number {
    return share / this.of(volume, WETTING_SHRINKAGE) + (1 - share) / this.of(volume, NONWETTING_SHRINKAGE);
  }

  /** (ρw − ρw at the reference)·ΔΦ, in Pa: what the wetting phase weighs beyond its part in x, for two volumes' mean. */
  head(a: int, b: int, gain: number): number {
    return ((this.wettingDensity(a) + this.wettingDensity(b)) / 2 - this.referenceDensity) * gain;
  }
}
