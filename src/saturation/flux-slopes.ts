import { contactFlux, gatherSides, godunovKirchhoffFlux, phaseUpwindFlux } from "../compute/connection-flux.ts";
import { RECORD_STRIDE, solvedContactCount, writeContactRecords, writeRecord } from "../compute/flux-records.ts";
import type { Network } from "../compute/network.ts";
import { lookUp, lookUpAll, PROPERTY_STRIDE, type PropertyTable, propertyTable } from "../compute/properties.ts";
import type { TransportStep } from "../compute/transport.ts";
import { steepest } from "../physics/rock-table.ts";

/** The step in saturation of the difference quotients. The tables are piecewise linear, so it hardly matters. */
const NUDGE = 1e-7;

/** The wetting flux of every connection at one saturation, and its derivatives, in f64 on the host. */
export class FluxSlopes {
  /** F, ∂F/∂sa and ∂F/∂sb of the connection last evaluated. */
  readonly result = new Float64Array(3);
  readonly properties: Float64Array;
  /** Each volume's properties after a step of `nudge` in its saturation. */
  private readonly nudged: Float64Array;
  private readonly nudge: Float64Array;
  private readonly table: PropertyTable;
  private readonly steepestKirchhoff: readonly number[];
  private readonly contactCount: number;
  private readonly brackets: Int32Array;
  private readonly record = new Float64Array(2 * RECORD_STRIDE);
  private readonly sides = new Float64Array(3 * PROPERTY_STRIDE);

  constructor(private readonly network: Network) {
    const total = network.volumes.count + network.volumes.ghostCount;
    this.properties = new Float64Array(PROPERTY_STRIDE * total);
    this.nudged = new Float64Array(PROPERTY_STRIDE * total);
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
    const { network, properties, nudged, nudge } = this;
    const { rock, capillaryScale } = network.volumes;
    lookUpAll(properties, network, this.table, saturation);
    for (let i = 0; i < saturation.length; i++) {
      const { low, high } = network.tables[rock[i]];
      nudge[i] = 2 * saturation[i] < low + high ? NUDGE : -NUDGE;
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
    return (this.nudged[at] - this.properties[at]) / this.nudge[volume];
  }

  /** Evaluates connection `c` into `result`. */
  evaluate(step: TransportStep, c: number): void {
    const { network, properties, nudged, sides, result } = this;
    if (c < this.contactCount) writeContactRecords(this.record, 0, network, step, c);
    else writeRecord(this.record, 0, network, step, c);
    gatherSides(sides, network, properties, c);
    result[0] = this.flux(c, 0, PROPERTY_STRIDE);
    const spare = 2 * PROPERTY_STRIDE;
    for (let side = 0; side < 2; side++) {
      const volume = side === 0 ? network.connections.a[c] : network.connections.b[c];
      const at = PROPERTY_STRIDE * volume;
      for (let k = 0; k < PROPERTY_STRIDE; k++) {
        sides[spare + k] = sides[PROPERTY_STRIDE * side + k] + (nudged[at + k] - properties[at + k]);
      }
      const moved = side === 0 ? this.flux(c, spare, PROPERTY_STRIDE) : this.flux(c, 0, spare);
      result[1 + side] = (moved - result[0]) / this.nudge[volume];
    }
  }

  private flux(c: number, a: number, b: number): number {
    const { record, sides } = this;
    const { fluxKind, contacts } = this.network;
    if (fluxKind === "upwind") return phaseUpwindFlux(record, 0, sides, a, b);
    if (c >= this.contactCount) return godunovKirchhoffFlux(record, 0, sides, a, sides, b);
    return contactFlux(record, 0, sides, a, b, contacts.paths[contacts.path[c]], this.brackets, c);
  }
}
