// The face law within a rock, with its derivatives. Each derivative is that of one branch: the upstream sides and the
// way in which gravity and capillarity cancel stay as they are, since at rest every vertical face sits on a kink.
//
//   g = G − c        X = θ·(χa − χb)        K = θ·(αa − αb)
//   φw = δ + X       φn = φw − g            for a drop δ = xa − xb in the wetting potential
//   Fw = T·(λw·φw + kw·K)        Fn = T·(λn·φn − kn·K)        each λ upstream of its own φ
//
// `balanced` has c and θ of formulas.ts. `upwind` is the same with c = d and θ = 0. The weights k are 1 unless the fluids
// are compressible. The sides' mobilities then include their own, and the fluxes are volumes at the reference state.
//
// Where the sides differ in their curves, `balanced` counts a share of each one's pc with G, and the rest in d, α and χ.
import { fractionalFlow } from "../physics/mobility.ts";
import {
  advectedBy,
  balancedAtTotal,
  blendedBetween,
  FACE_NONWETTING,
  FACE_WETTING,
  godunovAtTotal,
  GRAVITY,
  PEAK_FLUX,
  PEAK_FRACTION,
  TOTAL,
  TRANSMISSIBILITY,
  UPWINDED_A,
  UPWINDED_B,
  upwindAtTotal,
} from "./at-total.ts";
import { advectiveFlux, cancelled, leavesA, uncancelledShare } from "./formulas.ts";
import { peakCorner, type PeakHull } from "./peak.ts";
import { CAPILLARY, FRACTION, GLOBAL_EXCESS, KIRCHHOFF, NONWETTING, WETTING } from "./sides.ts";
import type { int } from "../physics/integers.ts";

export type FluxKind = "balanced" | "upwind" | "godunov";

/** Properties, and their slopes in the saturation, in the layout of sides.ts. */
export interface Sides {
  readonly values: Float64Array;
  readonly slopes: Float64Array;
}

/** A quantity on a face, and its derivatives by what is given (u or δ) and by the two sides' saturations. */
export class Linearized {
  value = NaN;
  byGiven = NaN;
  byA = NaN;
  byB = NaN;

  set(value: number, byGiven: number, byA: number, byB: number): void {
    this.value = value;
    this.byGiven = byGiven;
    this.byA = byA;
    this.byB = byB;
  }
}

/** What gravity and capillarity amount to on a face: g, X and K. */
export class Drives {
  readonly gravity = new Linearized();
  readonly excess = new Linearized();
  readonly kirchhoff = new Linearized();

  set(
    kind: FluxKind,
    whole: number,
    { values, slopes }: Sides,
    a: int,
    b: int,
    upwindedA: number = 0,
    upwindedB: number = 0,
  ): Drives {
    const keptA = 1 - upwindedA;
    const keptB = 1 - upwindedB;
    const gravity = whole - (upwindedA * values[a + CAPILLARY] - upwindedB * values[b + CAPILLARY]);
    const capillary = keptA * values[a + CAPILLARY] - keptB * values[b + CAPILLARY];
    const part = kind === "upwind" ? capillary : cancelled(gravity, capillary);
    if (kind === "upwind" || (part === capillary && part !== 0)) {
      this.gravity.set(gravity - part, 0, -slopes[a + CAPILLARY], slopes[b + CAPILLARY]);
      this.excess.set(0, 0, 0, 0);
      this.kirchhoff.set(0, 0, 0, 0);
      return this;
    }
    const share = uncancelledShare(part, capillary);
    const shareSlope = part === 0 ? 0 : part / (capillary * capillary);
    const perGravity = part === 0 ? 0 : 1 / capillary;
    const shareA = (shareSlope * keptA + perGravity * upwindedA) * slopes[a + CAPILLARY];
    const shareB = -(shareSlope * keptB + perGravity * upwindedB) * slopes[b + CAPILLARY];
    const left = part === 0 ? 1 : 0;
    this.gravity.set(
      gravity - part,
      0,
      -left * upwindedA * slopes[a + CAPILLARY],
      left * upwindedB * slopes[b + CAPILLARY],
    );
    for (let k = KIRCHHOFF; k <= GLOBAL_EXCESS; k++) {
      const fall = keptA * values[a + k] - keptB * values[b + k];
      const out = k === KIRCHHOFF ? this.kirchhoff : this.excess;
      out.set(
        share * fall,
        0,
        share * keptA * slopes[a + k] + shareA * fall,
        shareB * fall - share * keptB * slopes[b + k],
      );
    }
    return this;
  }
}

const drives = new Drives();

/** The weight of side a in a mobility. With no drop, the mean keeps the result free of the face's orientation. */
function upstreamWeight(drop: number): number {
  // The direction is as good as random, so it must not be a branch.
  return (+(drop > 0) + +(drop >= 0)) / 2;
}

/** What the law needs of a face: T in m³, G in Pa, the weights on K, and the shares of pc that go upwind. */
export class Face {
  transmissibility = NaN;
  gravity = NaN;
  wettingWeight = 1;
  nonwettingWeight = 1;
  upwindedA = 0;
  upwindedB = 0;
  /** The threshold pressures from a to b and from b to a, in Pa. */
  forwardThreshold = 0;
  backwardThreshold = 0;
}

/** Sets u = Fw + Fn and Fw at a drop δ, in m³/s. Godunov's flux has no such form, and takes `balanced` for its u. */
export function phaseFluxes(
  total: Linearized,
  wetting: Linearized,
  kind: FluxKind,
  { transmissibility, gravity, wettingWeight, nonwettingWeight, upwindedA, upwindedB }: Face,
  drop: number,
  sides: Sides,
  a: int,
  b: int,
): void {
  const { values, slopes } = sides;
  const { gravity: g, excess: x, kirchhoff: k } = drives.set(kind, gravity, sides, a, b, upwindedA, upwindedB);
  const dropW = drop + x.value;
  const dropN = dropW - g.value;
  const w = transmissibility * upstreamWeight(dropW);
  const n = transmissibility * upstreamWeight(dropN);
  const conductanceW = w * values[a + WETTING] + (transmissibility - w) * values[b + WETTING];
  const conductanceN = n * values[a + NONWETTING] + (transmissibility - n) * values[b + NONWETTING];
  const wettingByA = w * slopes[a + WETTING] * dropW + conductanceW * x.byA;
  const wettingByB = (transmissibility - w) * slopes[b + WETTING] * dropW + conductanceW * x.byB;
  const forWetting = transmissibility * wettingWeight;
  const net = forWetting - transmissibility * nonwettingWeight;
  total.set(
    conductanceW * dropW + conductanceN * dropN + net * k.value,
    conductanceW + conductanceN,
    wettingByA + n * slopes[a + NONWETTING] * dropN + conductanceN * (x.byA - g.byA) + net * k.byA,
    wettingByB + (transmissibility - n) * slopes[b + NONWETTING] * dropN + conductanceN * (x.byB - g.byB) + net * k.byB,
  );
  wetting.set(
    conductanceW * dropW + forWetting * k.value,
    conductanceW,
    wettingByA + forWetting * k.byA,
    wettingByB + forWetting * k.byB,
  );
}

/** Sets u = T·(λw·φw + λn·φn) and ∂u/∂δ of the upwind flux, which is all that a pressure solve needs of it. */
export function upwindLine(
  total: Linearized,
  transmissibility: number,
  dropW: number,
  dropN: number,
  values: Float64Array,
  a: int,
  b: int,
): void {
  const w = transmissibility * upstreamWeight(dropW);
  const n = transmissibility * upstreamWeight(dropN);
  const conductanceW = w * values[a + WETTING] + (transmissibility - w) * values[b + WETTING];
  const conductanceN = n * values[a + NONWETTING] + (transmissibility - n) * values[b + NONWETTING];
  total.value = conductanceW * dropW + conductanceN * dropN;
  total.byGiven = conductanceW + conductanceN;
}

/** δ = (u/T − (kw − kn)·K + λn·g)/(λw + λn) − X, in Pa: the drop at which `phaseFluxes` gives a total flux. */
export function dropAtTotal(
  kind: FluxKind,
  { transmissibility, gravity, wettingWeight, nonwettingWeight, upwindedA, upwindedB }: Face,
  total: number,
  sides: Sides,
  a: int,
  b: int,
): number {
  const { values } = sides;
  const { gravity: g, excess, kirchhoff } = drives.set(kind, gravity, sides, a, b, upwindedA, upwindedB);
  const u = (total / transmissibility || 0) - (wettingWeight - nonwettingWeight) * kirchhoff.value;
  const wetting = values[wettingSource(u, g.value, values, a, b) + WETTING];
  const nonwetting = values[nonwettingSource(u, g.value, values, a, b) + NONWETTING];
  return (wetting + nonwetting > 0 ? (u + nonwetting * g.value) / (wetting + nonwetting) : 0) - excess.value;
}

function wettingSource(u: number, drive: number, values: Float64Array, a: int, b: int): int {
  return leavesA(u, drive, values[a + NONWETTING], values[b + NONWETTING]) ? a : b;
}

function nonwettingSource(u: number, drive: number, values: Float64Array, a: int, b: int): int {
  return leavesA(u, -drive, values[a + WETTING], values[b + WETTING]) ? a : b;
}

/** Completes a record for Godunov's flux from its u and γ. */
export function writePeak(records: Float64Array, at: int, hull: PeakHull): void {
  const u = records[at + TOTAL];
  const gravity = records[at + GRAVITY];
  const corner = peakCorner(hull, u, gravity);
  records[at + PEAK_FRACTION] = hull.fraction[corner];
  records[at + PEAK_FLUX] = advectiveFlux(u, gravity, hull.fraction[corner], hull.counterMobility[corner]);
}

/** Fw at the total flux of a record: the same law, with the drop eliminated. */
export function wettingAtTotal(
  kind: FluxKind,
  records: Float64Array,
  at: int,
  values: Float64Array,
  a: int,
  b: int,
): number {
  if (kind === "balanced" && records[at + UPWINDED_A] + records[at + UPWINDED_B] > 0)
    return blendedBetween(records, at, values, a, b);
  if (kind === "balanced")
    return balancedAtTotal(records, at, values, a, b, records[at + FACE_WETTING], records[at + FACE_NONWETTING]);
  return kind === "upwind" ? upwindAtTotal(records, at, values, a, b) : godunovAtTotal(records, at, values, a, b);
}

/** ∂Fw/∂(T·K) = kw − f·(kw − kn) at a fixed total flux, of which the wetting phase takes the share f. */
export function exchangeWeight(records: Float64Array, at: int, fraction: number): number {
  return records[at + FACE_WETTING] - fraction * (records[at + FACE_WETTING] - records[at + FACE_NONWETTING]);
}

/** `wettingAtTotal` and its derivatives. */
export function linearizeAtTotal(
  out: Linearized,
  kind: FluxKind,
  records: Float64Array,
  at: int,
  sides: Sides,
  a: int,
  b: int,
): void {
  out.value = wettingAtTotal(kind, records, at, sides.values, a, b);
  if (kind === "godunov") return setGodunovSlopes(out, records, at, sides, a, b);
  const { values, slopes } = sides;
  const t = records[at + TRANSMISSIBILITY];
  const gravity = t > 0 ? records[at + GRAVITY] / t : 0;
  const { gravity: g, kirchhoff: k } = drives.set(
    kind,
    gravity,
    sides,
    a,
    b,
    records[at + UPWINDED_A],
    records[at + UPWINDED_B],
  );
  const u = records[at + TOTAL] - (records[at + FACE_WETTING] - records[at + FACE_NONWETTING]) * t * k.value;
  const drive = t * g.value;
  const w = wettingSource(u, drive, values, a, b);
  const n = nonwettingSource(u, drive, values, a, b);
  const nonwetting = values[n + NONWETTING];
  const mobility = values[w + WETTING] + nonwetting || Infinity;
  const f = fractionalFlow(values[w + WETTING], nonwetting);
  // ∂F/∂λw = (1 − f)·(u + drive·λn)/λ, ∂F/∂λn = f·(drive·λw − u)/λ and ∂F/∂drive = f·λn.
  const byWetting = (slopes[w + WETTING] * (1 - f) * (u + drive * nonwetting)) / mobility;
  const byNonwetting = (slopes[n + NONWETTING] * f * (drive * values[w + WETTING] - u)) / mobility;
  const weight = exchangeWeight(records, at, f);
  out.byGiven = f;
  out.byA = (w === a ? byWetting : 0) + (n === a ? byNonwetting : 0) + t * (f * nonwetting * g.byA + weight * k.byA);
  out.byB = (w === b ? byWetting : 0) + (n === b ? byNonwetting : 0) + t * (f * nonwetting * g.byB + weight * k.byB);
}

function setGodunovSlopes(out: Linearized, records: Float64Array, at: int, sides: Sides, a: int, b: int): void {
  const { values, slopes } = sides;
  const peak = records[at + PEAK_FRACTION];
  const peakFlux = records[at + PEAK_FLUX];
  // A side that sits at a peak at the end of its range is the upstream one.
  const supply = values[a + FRACTION] <= peak && peak > 0 ? advectedBy(records, at, values, a) : Infinity;
  const demand = values[b + FRACTION] >= peak && peak < 1 ? advectedBy(records, at, values, b) : Infinity;
  const side = supply <= demand ? a : b;
  const limits =
    Math.min(supply, demand) < Infinity && (peak === 0 || peak === 1 || Math.min(supply, demand) <= peakFlux);
  const counterSlope =
    slopes[side + FRACTION] * values[side + NONWETTING] + values[side + FRACTION] * slopes[side + NONWETTING];
  const slope = limits
    ? advectiveFlux(records[at + TOTAL], records[at + GRAVITY], slopes[side + FRACTION], counterSlope)
    : 0;
  out.byGiven = limits ? values[side + FRACTION] : peak;
  out.byA = (side === a ? slope : 0) + records[at + TRANSMISSIBILITY] * slopes[a + KIRCHHOFF];
  out.byB = (side === b ? slope : 0) - records[at + TRANSMISSIBILITY] * slopes[b + KIRCHHOFF];
}
