import type { Network } from "../compute/network.ts";
import { PROPERTY_STRIDE, propertyTable, type PropertyTable, ROCK_STRIDE } from "../compute/properties.ts";
import type { TransportStep } from "../compute/transport.ts";
import { positionAt } from "../compute/volume-fluxes.ts";
import { drivenFluxSlope, leavesA, phaseDrive } from "../physics/fluxes.ts";
import { INTERVALS } from "../physics/rock-table.ts";

/** Values per volume: λw, λn and pc, and then their slopes in s. */
const STRIDE = 6;

const ROUNDING = 1e-7;

/** The rates of the upwind flux at one saturation. It has no bound beforehand: it pairs one cell's λ with the other's pc′. */
export class UpwindRates {
  private readonly table: PropertyTable;
  private readonly sides: Float64Array;

  constructor(private readonly network: Network) {
    this.table = propertyTable(network.tables, "upwind");
    this.sides = new Float64Array(STRIDE * network.volumes.rock.length);
  }

  /** Σ|∂F/∂s|/V, in 1/s. */
  at(step: TransportStep, saturation: Float64Array): Float64Array {
    const { poreVolume } = this.network.volumes;
    const sum = new Float64Array(saturation.length);
    this.setSides(saturation);
    this.addSlopes(sum, step);
    for (let i = 0; i < poreVolume.length; i++) sum[i] /= poreVolume[i];
    return sum;
  }

  private setSides(saturation: Float64Array): void {
    const { sides } = this;
    const { values, ranges } = this.table;
    const { rock, capillaryScale } = this.network.volumes;
    const { tables } = this.network;
    for (let i = 0; i < saturation.length; i++) {
      const position = positionAt(ranges, INTERVALS, rock[i], saturation[i]);
      const node = Math.min(position | 0, INTERVALS - 1);
      // The curves are constant beyond their ends, but rounding alone must not put a volume there.
      const { low, high } = tables[rock[i]];
      const perSaturation =
        saturation[i] > low - ROUNDING && saturation[i] < high + ROUNDING ? ranges[2 * rock[i] + 1] : 0;
      for (let k = 0; k < 3; k++) {
        const from = ROCK_STRIDE * rock[i] + PROPERTY_STRIDE * node + 1 + k;
        const scale = k === 2 ? capillaryScale[i] : 1;
        const rise = values[from + PROPERTY_STRIDE] - values[from];
        sides[STRIDE * i + k] = scale * (values[from] + (position - node) * rise);
        sides[STRIDE * i + 3 + k] = scale * rise * perSaturation;
      }
    }
  }

  /** Each phase keeps its upstream side. At equilibrium the least change would turn it. */
  private addSlopes(sum: Float64Array, { flux, terms }: TransportStep): void {
    const { sides } = this;
    const { a, b, transmissibility, gravity, count } = this.network.connections;
    for (let c = 0; c < count; c++) {
      const p = STRIDE * a[c];
      const q = STRIDE * b[c];
      const u = flux[c];
      const t = terms.diffusion ? transmissibility[c] : 0;
      const drive = phaseDrive(terms.advection ? gravity[c] : 0, t, sides[p + 2], sides[q + 2]);
      const w = leavesA(u, drive, sides[p + 1], sides[q + 1]) ? p : q;
      const n = leavesA(u, -drive, sides[p], sides[q]) ? p : q;
      const wetting = sides[w];
      const nonwetting = sides[n + 1];
      const wettingSlope = sides[w + 3];
      const nonwettingSlope = sides[n + 4];
      sum[a[c]] += drivenFluxSlope(
        u,
        drive,
        wetting,
        nonwetting,
        -t * sides[p + 5],
        w === p ? wettingSlope : 0,
        n === p ? nonwettingSlope : 0,
      );
      sum[b[c]] += drivenFluxSlope(
        u,
        drive,
        wetting,
        nonwetting,
        t * sides[q + 5],
        w === q ? wettingSlope : 0,
        n === q ? nonwettingSlope : 0,
      );
    }
  }
}
