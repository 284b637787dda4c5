// The face law between two rocks. Each half cell takes the law of its own rock, between its cell and a trace on the
// face. The traces have equal pc, and one search along their path finds where both halves carry the same wetting flux.
import { fractionalFlow, fractionSlope } from "../physics/mobility.ts";
import { FACE_NONWETTING, FACE_WETTING, RECORD_STRIDE, TOTAL, TRANSMISSIBILITY } from "./at-total.ts";
import { HalfCell, totalInSeries } from "./half-cell.ts";
import { type InterfacePath, PATH_STRIDE } from "./interface-path.ts";
import { type FluxKind, linearizeAtTotal, Linearized, type Sides, wettingAtTotal, writePeak } from "./laws.ts";
import type { PeakHull } from "./peak.ts";
import { FRACTION, KIRCHHOFF, NONWETTING, SIDE_STRIDE, WETTING } from "./sides.ts";
import type { int } from "../physics/integers.ts";

/** The four sides of an interface, in order. Half h lies between sides 2h and 2h + 1. */
export const CELL_A = 0;
export const TRACE_A = SIDE_STRIDE;
export const TRACE_B = 2 * SIDE_STRIDE;
export const CELL_B = 3 * SIDE_STRIDE;

/** Derived: within a segment the search stops at this share of its first mismatch, far below any solver's tolerance. */
const REDUCTION = 1e-12;

/** What the halves have of their rocks. */
export interface RockPair {
  readonly rocks: readonly [number, number];
  readonly path: InterfacePath;
  readonly kinds: readonly [FluxKind, FluxKind];
  readonly hulls: readonly [PeakHull, PeakHull];
}

/** Fill in the cells' sides, the records and the pair. A search then leaves the traces where it found them. */
export class InterfaceSearch implements Sides {
  readonly values = new Float64Array(4 * SIDE_STRIDE);
  /** Those of the traces are per segment of the path. */
  readonly slopes = new Float64Array(4 * SIDE_STRIDE);
  readonly records = new Float64Array(2 * RECORD_STRIDE);
  /** Per half, G in Pa. Only the drop needs it. */
  readonly gravity = new Float64Array(2);
  pair!: RockPair;
  /** At `place`, the segment from which a search starts. It leaves there the one in which it ended. */
  segments: Int32Array = new Int32Array(1);
  place: int = 0;
  /** Whether the records have the weights of their cells' fluids, which the traces' mobilities then take too. */
  isWeighted = false;
  /** The drop that is given, or NaN if the total flux is. */
  private drop = NaN;
  private outOfA = NaN;
  private intoB = NaN;
  private readonly fluxA = new Linearized();
  private readonly fluxB = new Linearized();
  private readonly halfA = new HalfCell(this, CELL_A, TRACE_A, CELL_A);
  private readonly halfB = new HalfCell(this, TRACE_B, CELL_B, CELL_B);

  /** Fw at the total flux of the records. */
  wettingAtTotal(): number {
    this.drop = NaN;
    return this.search();
  }

  /** `wettingAtTotal` and its derivatives. */
  linearizeAtTotal(wetting: Linearized): void {
    this.linearizeFound(wetting, this.wettingAtTotal());
  }

  /** The drop that goes with the total flux of the records, in Pa. */
  dropAtTotal(): number {
    this.wettingAtTotal();
    this.setHalves();
    return this.halfA.dropAt(this.records[TOTAL]) + this.halfB.dropAt(this.records[TOTAL]);
  }

  /** Sets u at a drop, and Fw with its derivatives at that fixed u. */
  totalAtDrop(total: Linearized, wetting: Linearized, drop: number): void {
    this.drop = drop;
    this.linearizeFound(wetting, this.search());
    const u = this.records[TOTAL];
    const { fluxA, fluxB } = this;
    this.setHalves();
    const dropA = this.halfA.linearize(u);
    const dropB = this.halfB.linearize(u);
    // The trace τ is eliminated from dFa = dFb and dδa + dδb = dδ. Both equations are divided by ∂(Fb − Fa)/∂τ.
    const stiffness = fluxB.byA - fluxA.byB;
    const byTrace = dropA.byB + dropB.byA;
    const resistance = dropA.byGiven + dropB.byGiven;
    const determinant = stiffness * resistance + byTrace * (fluxA.byGiven - fluxB.byGiven);
    // Where the fluxes do not fix the trace, it does not matter.
    if (!(determinant > 0)) return total.set(u, 1 / resistance, -dropA.byA / resistance, -dropB.byB / resistance);
    total.set(
      u,
      stiffness / determinant,
      -(stiffness * dropA.byA + byTrace * fluxA.byA) / determinant,
      -(stiffness * dropB.byB - byTrace * fluxB.byB) / determinant,
    );
  }

  /** The two halves share a change as conductances in series do. */
  private linearizeFound(wetting: Linearized, flux: number): void {
    const { values, slopes, records } = this;
    const { path, kinds } = this.pair;
    const at = PATH_STRIDE * this.segments[this.place];
    for (let k = 0; k < PATH_STRIDE; k++) slopes[TRACE_A + k] = path.nodes[at + PATH_STRIDE + k] - path.nodes[at + k];
    if (this.isWeighted) this.weighTraces(slopes);
    for (let trace = TRACE_A; trace <= TRACE_B; trace += SIDE_STRIDE) {
      const w = trace + WETTING;
      const n = trace + NONWETTING;
      slopes[trace + FRACTION] = fractionSlope(values[w], values[n], slopes[w], slopes[n]);
    }
    const { fluxA, fluxB } = this;
    linearizeAtTotal(fluxA, kinds[0], records, 0, this, CELL_A, TRACE_A);
    linearizeAtTotal(fluxB, kinds[1], records, RECORD_STRIDE, this, TRACE_B, CELL_B);
    const fall = Math.max(0, -fluxA.byB);
    const rise = Math.max(0, fluxB.byA);
    const shareA = fall + rise > 0 ? rise / (fall + rise) : 0.5;
    const byTotal = shareA * fluxA.byGiven + (1 - shareA) * fluxB.byGiven;
    wetting.set(flux, byTotal, shareA * fluxA.byA, (1 - shareA) * fluxB.byB);
  }

  private setHalves(): void {
    const { records, gravity, pair } = this;
    this.halfA.set(pair.kinds[0], records[TRANSMISSIBILITY], gravity[0], this.netWeight(0));
    this.halfB.set(pair.kinds[1], records[RECORD_STRIDE + TRANSMISSIBILITY], gravity[1], this.netWeight(RECORD_STRIDE));
  }

  private netWeight(at: int): number {
    return this.isWeighted ? this.records[at + FACE_WETTING] - this.records[at + FACE_NONWETTING] : 0;
  }

  private weighTraces(sides: Float64Array): void {
    for (let trace = TRACE_A, at = 0; trace <= TRACE_B; trace += SIDE_STRIDE, at += RECORD_STRIDE) {
      sides[trace + WETTING] *= this.records[at + FACE_WETTING];
      sides[trace + NONWETTING] *= this.records[at + FACE_NONWETTING];
    }
  }

  /** Moves the traces `share` of the way from a node to the next, and returns Fa − Fb. It falls along the path. */
  private mismatch(node: int, share: number): number {
    const { values, records } = this;
    const { path, kinds } = this.pair;
    const { nodes } = path;
    const at = PATH_STRIDE * node;
    const next = share > 0 ? at + PATH_STRIDE : at;
    for (let k = 0; k < PATH_STRIDE; k++)
      values[TRACE_A + k] = nodes[at + k] + share * (nodes[next + k] - nodes[at + k]);
    if (this.isWeighted) this.weighTraces(values);
    for (let trace = TRACE_A; trace <= TRACE_B; trace += SIDE_STRIDE) {
      values[trace + FRACTION] = fractionalFlow(values[trace + WETTING], values[trace + NONWETTING]);
    }
    if (!Number.isNaN(this.drop)) this.setTotalOfDrop();
    // One call site, so that the engine inlines the whole law.
    for (let half = 0; half < 2; half++) {
      const a = half * TRACE_B;
      const flux = wettingAtTotal(kinds[half], records, half * RECORD_STRIDE, values, a, a + SIDE_STRIDE);
      if (half === 0) this.outOfA = flux;
      else this.intoB = flux;
    }
    return this.outOfA - this.intoB;
  }

  private setTotalOfDrop(): void {
    const { records, pair } = this;
    this.setHalves();
    const u = totalInSeries(this.halfA, this.halfB, this.drop);
    for (let half = 0; half < 2; half++) {
      records[RECORD_STRIDE * half + TOTAL] = u;
      if (pair.kinds[half] === "godunov") writePeak(records, RECORD_STRIDE * half, pair.hulls[half]);
    }
  }

  /** Brackets the crossing between two nodes, in ever longer strides from the last one, and returns Fw. */
  private search(): number {
    const { nodeCount } = this.pair.path;
    // Until an end has been evaluated, it lies outside the path.
    let low = -1;
    let high = nodeCount;
    let outLow = 0;
    let inLow = 0;
    let outHigh = 0;
    let inHigh = 0;
    for (let node = this.segments[this.place], reach = 1; high - low > 1; reach *= 4) {
      // Of traces that all fit, the wettest is taken.
      if (this.mismatch(node, 0) >= 0) {
        low = node;
        outLow = this.outOfA;
        inLow = this.intoB;
      } else {
        high = node;
        outHigh = this.outOfA;
        inHigh = this.intoB;
      }
      if (high === nodeCount) node = Math.min(low + reach, nodeCount - 1);
      else if (low < 0) node = Math.max(high - reach, 0);
      else node = (low + high) >> 1;
    }
    this.segments[this.place] = Math.min(Math.max(low, 0), nodeCount - 2);
    // At an end of the path, the side that has run out of a phase has the exact flux.
    const exact = low < 0 ? 0 : this.records[TOTAL];
    if (low < 0 || high === nodeCount) {
      return Math.abs(this.outOfA - exact) < Math.abs(this.intoB - exact) ? this.outOfA : this.intoB;
    }
    this.refine(outLow - inLow, outHigh - inHigh);
    // The flatter side is exact where it is constant, which keeps a seal tight.
    if (this.isOnePhase(this.outOfA) !== this.isOnePhase(this.intoB))
      return this.isOnePhase(this.outOfA) ? this.outOfA : this.intoB;
    return Math.abs(outLow - outHigh) < Math.abs(inHigh - inLow) ? this.outOfA : this.intoB;
  }

  private isOnePhase(wetting: number): boolean {
    return wetting === this.records[TOTAL] || wetting === 0;
  }

  /**
   * Finds the crossing within the segment. The mismatch is nearly linear on either side of a kink, so each secant goes
   * through the last two points on one side. One that leaves the bracket gives way to bisection.
   */
  private refine(atStart: number, atEnd: number): void {
    const tolerance = Math.max(REDUCTION * (atStart - atEnd), this.rounding());
    let low = 0;
    let high = 1;
    let atLow = atStart;
    let atHigh = atEnd;
    for (let share = atStart / (atStart - atEnd); high - low > REDUCTION;) {
      const found = this.mismatch(this.segments[this.place], share);
      if (!(Math.abs(found) > tolerance)) return;
      const next = share - found * (found > 0 ? (share - low) / (found - atLow) : (share - high) / (found - atHigh));
      if (found > 0) {
        low = share;
        atLow = found;
      } else {
        high = share;
        atHigh = found;
      }
      share = next > low && next < high ? next : (low + high) / 2;
    }
  }

  /** What rounding leaves of the mismatch: a unit in the last place of each of its terms, in m³/s. */
  private rounding(): number {
    const { values, records } = this;
    const diffusion =
      records[TRANSMISSIBILITY] * values[TRACE_A + KIRCHHOFF] +
      records[RECORD_STRIDE + TRANSMISSIBILITY] * values[TRACE_B + KIRCHHOFF];
    return 2 * Number.EPSILON * (Math.abs(records[TOTAL]) + Math.abs(this.outOfA) + diffusion);
  }
}
