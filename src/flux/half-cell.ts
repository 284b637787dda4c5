// The drop across half a cell, between its centre and its trace: δ = φw − X, with
// u = T·(λw·φw + λn·(φw − g) + (kw − kn)·K).
// In the mobilities a trace counts as no drier than its cell. Otherwise the least oil in a cell would gather in the
// trace and block the water, and the total flux would jump as that oil vanished.
import { Drives, type FluxKind, Linearized, type Sides } from "./laws.ts";
import { FRACTION, NONWETTING, WETTING } from "./sides.ts";
import type { int } from "../physics/integers.ts";

/** Derived: far below any real mobility, it turns a half that neither phase can cross into a very steep line. */
const TINY = 1e-100;

export class HalfCell {
  /** δ and its derivatives, as `linearize` left them. */
  readonly drop = new Linearized();
  /** The total fluxes above which both phases leave side a, and below which both leave side b. */
  upperKink = NaN;
  lowerKink = NaN;
  /** ∂δ/∂u beyond them. */
  upperResistance = NaN;
  lowerResistance = NaN;
  private transmissibility = NaN;
  /** T·(kw − kn) */
  private net = NaN;
  /** The sides whose mobilities stand for those of a and of b. */
  private fromA: int = 0;
  private fromB: int = 0;
  private readonly drives = new Drives();

  constructor(
    private readonly sides: Sides,
    private readonly a: int,
    private readonly b: int,
    private readonly cell: int,
  ) {}

  /** Takes over the sides' present values. `gravity` is G, in Pa, and `netWeight` is kw − kn. */
  set(kind: FluxKind, transmissibility: number, gravity: number, netWeight: number): void {
    const { a, b, cell } = this;
    const { values } = this.sides;
    const g = this.drives.set(kind, gravity, this.sides, a, b).gravity.value;
    const fromA = (this.fromA = values[a + FRACTION] < values[cell + FRACTION] ? cell : a);
    const fromB = (this.fromB = values[b + FRACTION] < values[cell + FRACTION] ? cell : b);
    const drive = (this.transmissibility = transmissibility) * Math.abs(g);
    this.net = transmissibility * netWeight;
    const exchanged = this.net * this.drives.kirchhoff.value;
    this.upperKink = exchanged + drive * (TINY + values[fromA + (g > 0 ? WETTING : NONWETTING)]);
    this.lowerKink = exchanged - drive * (TINY + values[fromB + (g > 0 ? NONWETTING : WETTING)]);
    this.upperResistance = 1 / (transmissibility * (values[fromA + WETTING] + values[fromA + NONWETTING]));
    this.lowerResistance = 1 / (transmissibility * (values[fromB + WETTING] + values[fromB + NONWETTING]));
  }

  /** δ, in Pa */
  dropAt(u: number): number {
    const { upperKink, lowerKink } = this;
    const g = this.drives.gravity.value;
    const excess = this.drives.excess.value;
    if (u >= upperKink) return Math.max(g, 0) + (u - upperKink) * this.upperResistance - excess;
    if (u <= lowerKink) return Math.min(g, 0) + (u - lowerKink) * this.lowerResistance - excess;
    return Math.min(g, 0) + (Math.abs(g) * (u - lowerKink)) / (upperKink - lowerKink) - excess;
  }

  /** Sets `drop`. With λ = λw + λn, ∂δ/∂λw = −φw/λ, ∂δ/∂λn = −φn/λ and ∂δ/∂g = λn/λ. */
  linearize(u: number): Linearized {
    const { values, slopes } = this.sides;
    const { gravity: g, excess, kirchhoff } = this.drives;
    const { fromA, fromB } = this;
    const w = u >= this.upperKink || (u > this.lowerKink && g.value > 0) ? fromA : fromB;
    const n = u >= this.upperKink || (u > this.lowerKink && g.value < 0) ? fromA : fromB;
    const mobility = 2 * TINY + values[w + WETTING] + values[n + NONWETTING];
    const drop = this.dropAt(u);
    const byWetting = (-slopes[w + WETTING] * (drop + excess.value)) / mobility;
    const byNonwetting = (-slopes[n + NONWETTING] * (drop + excess.value - g.value)) / mobility;
    const share = values[n + NONWETTING] / mobility;
    const resistance = 1 / (this.transmissibility * mobility);
    const byKirchhoff = -this.net * resistance;
    this.drop.set(
      drop,
      resistance,
      (w === this.a ? byWetting : 0) +
        (n === this.a ? byNonwetting : 0) +
        share * g.byA -
        excess.byA +
        byKirchhoff * kirchhoff.byA,
      (w === this.b ? byWetting : 0) +
        (n === this.b ? byNonwetting : 0) +
        share * g.byB -
        excess.byB +
        byKirchhoff * kirchhoff.byB,
    );
    return this.drop;
  }
}

/** The total flux at which two halves take a drop between them. Their sum is linear between the four kinks. */
export function totalInSeries(first: HalfCell, second: HalfCell, drop: number): number {
  let low = -Infinity;
  let high = Infinity;
  let atLow = NaN;
  let atHigh = NaN;
  for (let k = 0; k < 4; k++) {
    const half = k < 2 ? first : second;
    const u = k & 1 ? half.upperKink : half.lowerKink;
    if (u <= low || u >= high) continue;
    const excess = first.dropAt(u) + second.dropAt(u) - drop;
    if (excess <= 0) {
      low = u;
      atLow = excess;
    } else {
      high = u;
      atHigh = excess;
    }
  }
  if (high === Infinity) return low - atLow / (first.upperResistance + second.upperResistance);
  if (low === -Infinity) return high - atHigh / (first.lowerResistance + second.lowerResistance);
  return (low * atHigh - high * atLow) / (atHigh - atLow);
}
