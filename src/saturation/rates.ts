// A volume's rate, in 1/s, bounds how fast its own saturation acts on its balance. Forward Euler is monotone, and so
// keeps the saturation in bounds, for steps up to 1/rate.
import { solvedContactCount } from "../compute/flux-records.ts";
import type { Network } from "../compute/network.ts";
import type { TransportStep } from "../compute/transport.ts";
import { INTERVALS, type RockTable, steepest } from "../physics/rock-table.ts";

/** The steepest that gravity's flux can be in one side's saturation, per unit of γ. */
function gravitySlope(table: RockTable, kind: Network["fluxKind"]): number {
  if (kind === "godunov") return steepest(table, table.counterMobility);
  // λw·λn/(λw + λn), with the other phase as mobile as it can be on the far side.
  const { wettingMobility: wetting, nonwettingMobility: nonwetting } = table;
  const share = (own: number, other: number): number => (other / (own + other)) ** 2;
  return (
    steepest(table, wetting, (node) => share(wetting[node], nonwetting[0])) +
    steepest(table, nonwetting, (node) => share(nonwetting[node + 1], wetting[INTERVALS]))
  );
}

/** The rates that do not depend on the total flux. */
export interface StandingRates {
  readonly buoyancy: Float64Array;
  readonly diffusion: Float64Array;
}

function addFlows(
  entering: Float64Array,
  leaving: Float64Array,
  a: Int32Array,
  b: Int32Array,
  flux: Float64Array,
): void {
  for (let c = 0; c < flux.length; c++) {
    const forward = flux[c] > 0;
    entering[forward ? b[c] : a[c]] += Math.abs(flux[c]);
    leaving[forward ? a[c] : b[c]] += Math.abs(flux[c]);
  }
}

function areEqual(first: Float64Array, second: Float64Array): boolean {
  for (let i = 0; i < first.length; i++) if (first[i] !== second[i]) return false;
  return true;
}

export class StabilityRates {
  private readonly fractionSlope: Float64Array;
  private readonly gravitySlope: Float64Array;
  private readonly kirchhoffSlope: Float64Array;
  private kept: { readonly rates: StandingRates; readonly inputs: readonly Float64Array[] } | undefined;

  constructor(private readonly network: Network) {
    const { tables, fluxKind, skew } = network;
    this.fractionSlope = Float64Array.from(tables, (table) => steepest(table, table.fraction));
    this.gravitySlope = Float64Array.from(tables, (table) => gravitySlope(table, fluxKind));
    // A shifted α can move twice as fast as the volume's own.
    this.kirchhoffSlope = Float64Array.from(tables, (table) => (skew ? 2 : 1) * steepest(table, table.kirchhoff));
  }

  /** throughflow·max f′/V */
  throughflow({ flux, inflow }: TransportStep): Float64Array {
    const { volumes, connections } = this.network;
    const entering = new Float64Array(volumes.count + volumes.ghostCount);
    const leaving = new Float64Array(entering.length);
    entering.set(inflow);
    addFlows(entering, leaving, connections.a, connections.b, flux);
    const rate = entering.subarray(0, volumes.count);
    for (let i = 0; i < volumes.count; i++) {
      rate[i] = (Math.max(entering[i], leaving[i]) * this.fractionSlope[volumes.rock[i]]) / volumes.poreVolume[i];
    }
    return rate;
  }

  /** They change only when a boundary starts or stops being held, or a pore volume is raised. */
  standing(): StandingRates {
    const { volumes, connections } = this.network;
    const inputs = [volumes.poreVolume, connections.transmissibility.subarray(connections.interiorCount)];
    if (!this.kept?.inputs.every((input, k) => areEqual(input, inputs[k]))) {
      const rates = { buoyancy: this.buoyancy(), diffusion: this.diffusion() };
      this.kept = { rates, inputs: inputs.map((input) => input.slice()) };
    }
    return this.kept.rates;
  }

  /** max(Σγ downward, Σγ upward)·max|m′|/V */
  private buoyancy(): Float64Array {
    const { volumes, connections, contacts } = this.network;
    const [down, up] = this.sumsBySide(connections.gravity, contacts.halfGravity);
    return volumes.poreVolume.map(
      (pores, i) => (Math.max(down[i], up[i]) * this.gravitySlope[volumes.rock[i]]) / pores,
    );
  }

  /** ΣT·max α′/V */
  private diffusion(): Float64Array {
    const { volumes, connections, contacts } = this.network;
    const { rock, capillaryScale } = volumes;
    // The walls of fractures have a bound of their own.
    const halves = contacts.halfTransmissibility.slice();
    for (const half of contacts.walls ?? []) halves[half] = 0;
    const [asA, asB] = this.sumsBySide(connections.transmissibility, halves);
    return volumes.poreVolume.map(
      (pores, i) => ((asA[i] + asB[i]) * capillaryScale[i] * this.kirchhoffSlope[rock[i]]) / pores,
    );
  }

  /** Per volume, the sum over the connections on which it is side a, and over those on which it is side b. */
  private sumsBySide(whole: Float64Array, halves: Float64Array): [Float64Array, Float64Array] {
    const { volumes, connections } = this.network;
    const contactCount = solvedContactCount(this.network);
    const asA = new Float64Array(volumes.count + volumes.ghostCount);
    const asB = new Float64Array(asA.length);
    for (let c = 0; c < connections.count; c++) {
      asA[connections.a[c]] += c < contactCount ? halves[2 * c] : whole[c];
      asB[connections.b[c]] += c < contactCount ? halves[2 * c + 1] : whole[c];
    }
    return [asA, asB];
  }
}
