import { contactFlux, gatherSides } from "../compute/connection-flux.ts";
import { RECORD_STRIDE, solvedContactCount, writeContactRecords, writeRecord } from "../compute/flux-records.ts";
import type { Network } from "../compute/network.ts";
import { lookUp, lookUpAll, PROPERTY_STRIDE, type PropertyTable, propertyTable } from "../compute/properties.ts";
import type { TransportStep } from "../compute/transport.ts";
import { godunovKirchhoffFlux, upwindDrive } from "../compute/volume-fluxes.ts";
import { drivenFlux, leavesA } from "../physics/fluxes.ts";
import { type RockTable, steepest } from "../physics/rock-table.ts";

/** The step in saturation of the difference quotients. The tables are piecewise linear, so it hardly matters. */
const NUDGE = 1e-7;

/** It points toward the middle of the table, since the curves are constant beyond its ends. */
export function saturationNudge({ low, high }: RockTable, saturation: number): number {
  return 2 * saturation < low + high ? NUDGE : -NUDGE;
}

/** The wetting flux of every connection at one saturation, and its derivatives, in f64 on the host. */
export class FluxSlopes {
  /** F, ∂F/∂sa and ∂F/∂sb of the connection last evaluated. */
  readonly result = new Float64Array(3);
  /** Each volume's properties, and from `nudgedStart` on, the same after a step of `nudge` in its saturation. */
  readonly properties: Float64Array;
  private readonly nudgedStart: number;
  private readonly nudge: Float64Array;
  private readonly table: PropertyTable;
  private readonly steepestKirchhoff: readonly number[];
  private readonly contactCount: number;
  private readonly brackets: Int32Array;
  private readonly record = new Float64Array(2 * RECORD_STRIDE);
  private readonly sides = new Float64Array(4 * PROPERTY_STRIDE);

  constructor(private readonly network: Network) {
    const total = network.volumes.count + network.volumes.ghostCount;
    this.nudgedStart = PROPERTY_STRIDE * total;
    this.properties = new Float64Array(2 * this.nudgedStart);
    this.nudge = new Float64Array(total);
    this.table = propertyTable(network.tables, network.fluxKind);
    this.steepestKirchhoff = network.tables.map((table) => steepest(table, table.kirchhoff));
    this.contactCount = solvedContactCount(network);
    this.brackets = new Int32Array(this.contactCount);
  }

  /**
   * Moves to a saturation. In the derivatives α′ is kept above `kirchhoffFloor` times its largest value, without which
   * Newton's method moves a front into dry rock by only one cell per iteration.
   */
  setSaturation(saturation: Float64Array, kirchhoffFloor = 0): void {
    const { network, properties, nudge } = this;
    const nudged = properties.subarray(this.nudgedStart);
    const { rock, capillaryScale } = network.volumes;
    lookUpAll(properties, network, this.table, saturation);
    for (let i = 0; i < saturation.length; i++) {
      nudge[i] = saturationNudge(network.tables[rock[i]], saturation[i]);
      lookUp(nudged, i, this.table, rock[i], saturation[i] + nudge[i], capillaryScale[i]);
      if (network.fluxKind !== "godunov") continue;
      const at = PROPERTY_STRIDE * i + 2;
      const least = kirchhoffFloor * this.steepestKirchhoff[rock[i]];
      if ((nudged[at] - properties[at]) / nudge[i] < least) nudged[at] = properties[at] + least * nudge[i];
    }
  }

  /** f′(s) of a volume. */
  fractionSlope(volume: number): number {
    const at = PROPERTY_STRIDE * volume;
    return (this.properties[this.nudgedStart + at] - this.properties[at]) / this.nudge[volume];
  }

  /** Evaluates connection `c` into `result`. */
  evaluate(step: TransportStep, c: number): void {
    const { network, properties, record, result, nudgedStart } = this;
    const a = PROPERTY_STRIDE * network.connections.a[c];
    const b = PROPERTY_STRIDE * network.connections.b[c];
    if (c < this.contactCount) writeContactRecords(record, 0, network, step, c);
    else writeRecord(record, 0, network, step, c);
    if (network.fluxKind === "upwind") this.evaluateUpwind(a, b);
    else if (network.skew) this.evaluateSkewed(c, a, b);
    else this.evaluateGodunov(c, properties, a, b, nudgedStart);
    result[1] = (result[1] - result[0]) / this.nudge[network.connections.a[c]];
    result[2] = (result[2] - result[0]) / this.nudge[network.connections.b[c]];
  }

  /** The upstream sides stay as they are in the derivatives. At equilibrium the least nudge would turn them. */
  private evaluateUpwind(a: number, b: number): void {
    const { properties: sides, record, result, nudgedStart } = this;
    const u = record[0];
    const drive = upwindDrive(record, 0, sides, a, b);
    const wettingFromA = leavesA(u, drive, sides[a + 2], sides[b + 2]);
    const nonwettingFromA = leavesA(u, -drive, sides[a + 1], sides[b + 1]);
    for (let k = 0; k < 3; k++) {
      const from = k === 1 ? a + nudgedStart : a;
      const to = k === 2 ? b + nudgedStart : b;
      const wetting = sides[(wettingFromA ? from : to) + 1];
      result[k] = drivenFlux(
        u,
        upwindDrive(record, 0, sides, from, to),
        wetting,
        sides[(nonwettingFromA ? from : to) + 2],
      );
    }
  }

  /** The shifts of α stay as they are in the derivatives, which keeps the Jacobian two-point. */
  private evaluateSkewed(c: number, a: number, b: number): void {
    const { properties, sides, nudgedStart } = this;
    gatherSides(sides, this.network, properties, c);
    for (let k = 0; k < 2 * PROPERTY_STRIDE; k++) {
      const at = k < PROPERTY_STRIDE ? a + k : b + k - PROPERTY_STRIDE;
      sides[2 * PROPERTY_STRIDE + k] = sides[k] + (properties[nudgedStart + at] - properties[at]);
    }
    this.evaluateGodunov(c, sides, 0, PROPERTY_STRIDE, 2 * PROPERTY_STRIDE);
  }

  /** Sets `result` to the flux, and to the fluxes with a and with b nudged. Nudged sides lie `shift` further on. */
  private evaluateGodunov(c: number, sides: Float64Array, a: number, b: number, shift: number): void {
    const { record, result, brackets } = this;
    const { contacts } = this.network;
    for (let k = 0; k < 3; k++) {
      const from = k === 1 ? a + shift : a;
      const to = k === 2 ? b + shift : b;
      result[k] =
        c < this.contactCount
          ? contactFlux(record, 0, sides, from, to, contacts.paths[contacts.path[c]], brackets, c)
          : godunovKirchhoffFlux(record, 0, sides, from, sides, to);
    }
  }
}
