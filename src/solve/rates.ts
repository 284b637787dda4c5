// A volume's rate, in 1/s, bounds how fast its own saturation acts on its balance. Forward Euler is monotone, and so
// keeps the saturation in bounds, for steps up to 1/rate.
import { isOpen, searchedCount } from "../compute/faces.ts";
import { type FluidFactors, type FrozenStorage, NONWETTING_WEIGHT, WETTING_WEIGHT } from "../compute/fluid-factors.ts";
import type { Network } from "../compute/network.ts";
import type { TransportStep } from "../compute/transport.ts";
import type { VolumeCurves } from "../compute/volume-curves.ts";
import { fractionSlope } from "../physics/mobility.ts";
import { atWetEnd, type RockTable, slopeFrom, steepest } from "../physics/rock-table.ts";
import { reweighed } from "../physics/share.ts";
import type { int } from "../physics/integers.ts";
import { compiled, type Host } from "../compute/host.ts";
import { clamped, truncated } from "../flux/lanes.ts";

/** Derived: as fine in f as a table is in the saturation. */
export const BANDS = 2048;

/** The largest f′ of a rock over a range of f. */
class FractionSlopes {
  /** Per equal band of f, the largest from it on, and up to it. */
  readonly above: Float32Array;
  readonly below: Float32Array;

  constructor(table: RockTable) {
    const { wettingMobility: wetting, nonwettingMobility: nonwetting, fraction } = table;
    const own = new Float32Array(BANDS);
    for (let node = 0; node + 1 < fraction.length; node++) {
      const slopes = [slopeFrom(table, wetting, node), slopeFrom(table, nonwetting, node)] as const;
      // Within an interval it is largest at the end where the total mobility is least.
      const slope = Math.max(
        fractionSlope(wetting[node], nonwetting[node], ...slopes),
        fractionSlope(wetting[node + 1], nonwetting[node + 1], ...slopes),
      );
      for (let band = bandOf(fraction[node]); band <= bandOf(fraction[node + 1]); band++)
        own[band] = Math.max(own[band], slope);
    }
    const risen = (slopes: Float32Array): Float32Array => {
      for (let band = 1; band < BANDS; band++) slopes[band] = Math.max(slopes[band], slopes[band - 1]);
      return slopes;
    };
    this.below = risen(own.slice());
    this.above = risen(own.reverse()).reverse();
  }

  steepest(): number {
    return this.above[0];
  }

  within(least: number, most: number): number {
    return Math.min(this.above[bandOf(least)], this.below[bandOf(most)]);
  }
}

function bandOf(fraction: number): int {
  return truncated(clamped(fraction * BANDS, BANDS - 1));
}

/** The steepest that gravity's flux can be in one side's saturation, per unit of γ. */
function gravitySlope(table: RockTable, kind: Network["fluxKind"]): number {
  if (kind === "godunov") return steepest(table, table.counterMobility);
  // λw·λn/(λw + λn), with the other phase as mobile as it can be on the far side.
  const { wettingMobility: wetting, nonwettingMobility: nonwetting } = table;
  const share = (own: number, other: number): number => (other / (own + other)) ** 2;
  return (
    steepest(table, wetting, (node) => share(wetting[node], nonwetting[0])) +
    steepest(table, nonwetting, (node) => share(nonwetting[node + 1], atWetEnd(wetting)))
  );
}

/** The most by which compression multiplies a volume's rates: through its content, through ds/dc, and through the law. */
export function rateStretch(
  { volumes, densityContrast }: Network,
  { fluids, content, endContent }: FrozenStorage,
  i: int,
): number {
  const ratio = fluids.ratio(i);
  const wetting = fluids.of(i, WETTING_WEIGHT);
  const nonwetting = fluids.of(i, NONWETTING_WEIGHT);
  const pull = densityContrast === 0 ? 1 : Math.max(1, Math.abs(fluids.contrast(i) / densityContrast));
  const byLaw = Math.max(wetting / nonwetting, nonwetting / wetting, pull * wetting, pull * nonwetting);
  return (volumes.poreVolume[i] / Math.min(content[i], endContent[i])) * Math.max(ratio, 1 / ratio) * byLaw;
}

/** The rates that do not depend on the total flux. */
export interface StaticRates {
  /** max(Σγ downward, Σγ upward)·max|m′|/V */
  readonly buoyancy: Float64Array;
  /** ΣT·max α′/V */
  readonly diffusion: Float64Array;
}

/** Per volume and ghost, `flows` has what enters and what leaves. */
function addFlows(first: int, end: int, flows: Float64Array, { connections }: Network, flux: Float64Array): void {
  const { a, b } = connections;
  for (let c = first; c < end; c++) {
    // The direction is as good as random, so it must not be a branch.
    const forward = +(flux[c] > 0);
    flows[2 * a[c] + forward] += Math.abs(flux[c]);
    flows[2 * b[c] + 1 - forward] += Math.abs(flux[c]);
  }
}

function writeThroughflows(
  first: int,
  end: int,
  rate: Float64Array,
  bounds: StabilityRates,
  flows: Float64Array,
  inflow: Float64Array,
): void {
  const { poreVolume } = bounds.network.volumes;
  for (let i = first; i < end; i++)
    rate[i] = (Math.max(flows[2 * i] + inflow[i], flows[2 * i + 1]) * bounds.steepestSlope(i)) / poreVolume[i];
}

/** The bounds that hold at any saturation. */
export class StabilityRates {
  readonly slopes: readonly FractionSlopes[];
  private kept: { readonly rates: StaticRates; readonly held: string } | undefined;

  constructor(
    readonly network: Network,
    private readonly host: Host,
    private readonly curves?: VolumeCurves,
  ) {
    this.slopes = network.tables.map((table) => new FractionSlopes(table));
    host.keep(this);
  }

  /** throughflow·max f′/V */
  throughflow({ flux, inflow }: TransportStep): Float64Array {
    const { volumes, connections } = this.network;
    const { host } = this;
    const flows = host.reals(2 * (volumes.count + volumes.ghostCount));
    const rate = new Float64Array(volumes.count);
    host.inOrder(addFlows, connections.count, flows, this.network, flux);
    host.inParallel(writeThroughflows, volumes.count, rate, this, flows, inflow);
    host.free(flows);
    return rate;
  }

  steepestSlope(i: int): number {
    return Math.max(this.stretch(i) * this.slopes[this.network.volumes.rock[i]].steepest(), this.scanningSlope(i));
  }

  /** The share of its steepest f′ that a volume can meet within a range of f. */
  slopeShare(volume: int, least: number, most: number, fluids?: FluidFactors): number {
    const slopes = this.slopes[this.network.volumes.rock[volume]];
    const unweighted = fluids ? fluids.of(volume, NONWETTING_WEIGHT) / fluids.of(volume, WETTING_WEIGHT) : 1;
    const within = slopes.within(
      reweighed(Math.max(0, least), 1, unweighted),
      reweighed(Math.min(1, most), 1, unweighted),
    );
    const scanning = this.scanningSlope(volume) / this.stretch(volume);
    return Math.max(within, scanning) / Math.max(slopes.steepest(), scanning);
  }

  /** They change only when a boundary starts or stops being held. */
  static({ held }: Pick<TransportStep, "held">): StaticRates {
    if (this.kept?.held === held.join()) return this.kept.rates;
    if (this.kept) this.host.free(this.kept.rates.buoyancy, this.kept.rates.diffusion);
    const { buoyancy, diffusion } = this.staticRates(held);
    const rates = { buoyancy: this.host.share(buoyancy), diffusion: this.host.share(diffusion) };
    return (this.kept = { rates, held: held.join() }).rates;
  }

  private stretch(i: int): number {
    return this.network.ownCurves ? this.network.ownCurves.stretch[i] : 1;
  }

  /** Twice the mean, as for a parabola. It is an estimate, and a step that it leaves unstable is redone. */
  private scanningSlope(i: int): number {
    return this.curves && this.curves.hasHistory ? 2 * this.curves.scanningSlope[i] : 0;
  }

  private staticRates(held: Uint8Array): StaticRates {
    const { volumes, connections, interfaces, tables, fluxKind, skew } = this.network;
    const { rock, poreVolume, capillaryScale } = volumes;
    const byGravity = tables.map((table) => gravitySlope(table, fluxKind));
    // A shifted α can move twice as fast as the volume's own.
    const byKirchhoff = tables.map((table) => (skew ? 2 : 1) * steepest(table, table.kirchhoff));
    // A fracture's own half of a wall is so conductive that the rock's half, in series with it, limits the flux.
    const halves = interfaces.halfTransmissibility.slice();
    for (const half of interfaces.walls ?? []) halves[half] = Math.min(halves[half], halves[half ^ 1]);
    const [down, up] = this.sumsBySide(connections.gravity, interfaces.halfGravity, held);
    const [asA, asB] = this.sumsBySide(connections.transmissibility, halves, held);
    return {
      buoyancy: poreVolume.map((pores, i) => (Math.max(down[i], up[i]) * this.stretch(i) * byGravity[rock[i]]) / pores),
      diffusion: poreVolume.map(
        (pores, i) => ((asA[i] + asB[i]) * this.stretch(i) * capillaryScale[i] * byKirchhoff[rock[i]]) / pores,
      ),
    };
  }

  /** Per volume, the sum over the connections on which it is side a, and over those on which it is side b. */
  private sumsBySide(whole: Float64Array, halves: Float64Array, held: Uint8Array): [Float64Array, Float64Array] {
    const { volumes, connections } = this.network;
    const searched = searchedCount(this.network);
    const asA = new Float64Array(volumes.count + volumes.ghostCount);
    const asB = new Float64Array(asA.length);
    for (let c = 0; c < connections.count; c++) {
      if (!isOpen(this.network, held, c)) continue;
      asA[connections.a[c]] += Math.abs(c < searched ? halves[2 * c] : whole[c]);
      asB[connections.b[c]] += Math.abs(c < searched ? halves[2 * c + 1] : whole[c]);
    }
    return [asA, asB];
  }
}

compiled({ addFlows, writeThroughflows });
