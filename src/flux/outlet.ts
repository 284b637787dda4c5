// The total flux out of a core, to a pressure that both phases share. The ghost has the saturation at which pc is 0.
// While both phases leave, the law of laws.ts holds, with the cell's mobilities. Below the flux at which that law would
// draw one phase in, the other leaves alone: u then falls in a line to 0, where that phase has the pressure outside.
import type { int } from "../physics/integers.ts";
import { Drives, type Face, type FluxKind, type Linearized, type Sides } from "./laws.ts";
import { CAPILLARY, NONWETTING, WETTING } from "./sides.ts";

/** F = conductance·δ + offset, and the slopes of both in the cell's saturation. */
class Line {
  conductance = 0;
  offset = 0;
  conductanceSlope = 0;
  offsetSlope = 0;

  set(conductance: number, offset: number, conductanceSlope: number, offsetSlope: number): void {
    this.conductance = conductance;
    this.offset = offset;
    this.conductanceSlope = conductanceSlope;
    this.offsetSlope = offsetSlope;
  }

  fluxAt(drop: number): number {
    return this.conductance * drop + this.offset;
  }

  slopeAt(drop: number): number {
    return this.conductanceSlope * drop + this.offsetSlope;
  }

  dropAt(flux: number): number {
    return this.conductance > 0 ? (flux - this.offset) / this.conductance : Infinity;
  }
}

const drives = new Drives();
const closed = new Line();
/** Outward: of each phase while both leave, of their sum, and of the one that leaves alone. */
const w = new Line();
const n = new Line();
const both = new Line();
const alone = new Line();

/** Sets the line of one phase, whose drop is δ + `shift`. `weight` is its factor on K. */
function setPhase(
  line: Line,
  t: number,
  sides: Sides,
  at: int,
  shift: number,
  shiftSlope: number,
  weight: number,
): void {
  const { values, slopes } = sides;
  const { kirchhoff } = drives;
  line.set(
    t * values[at],
    t * (values[at] * shift + weight * kirchhoff.value),
    t * slopes[at],
    t * (slopes[at] * shift + values[at] * shiftSlope + weight * kirchhoff.byA),
  );
}

/** Sets `both` and `alone`. The flux is the largest of those and 0. */
function setLines(kind: FluxKind, face: Face, sides: Sides, a: int, b: int): void {
  const { values, slopes } = sides;
  const cell = Math.min(a, b);
  const ghost = Math.max(a, b);
  const gravity = a < b ? face.gravity : -face.gravity;
  // A ghost has its cell's curves, so both take the same share of pc upwind.
  const { gravity: g, excess } = drives.set(kind, gravity, sides, cell, ghost, face.upwindedA, face.upwindedA);
  const t = face.transmissibility;
  setPhase(w, t, sides, cell + WETTING, excess.value, excess.byA, face.wettingWeight);
  setPhase(n, t, sides, cell + NONWETTING, excess.value - g.value, excess.byA - g.byA, -face.nonwettingWeight);
  both.set(
    w.conductance + n.conductance,
    w.offset + n.offset,
    w.conductanceSlope + n.conductanceSlope,
    w.offsetSlope + n.offsetSlope,
  );
  // Where pc stays below 0, the ghost's pw lies above the pressure outside.
  const outside = Math.min(0, values[ghost + CAPILLARY]);
  const holdsWetting = n.conductance * w.offset < w.conductance * n.offset;
  if (holdsWetting) setAlone(n, w, outside + gravity - values[cell + CAPILLARY], -slopes[cell + CAPILLARY]);
  else setAlone(w, n, outside, 0);
}

/** u = F_free − F_held·F_free(δ₀)/F_held(δ₀), which is 0 at δ₀, and F_free where the held phase begins to leave. */
function setAlone(free: Line, held: Line, start: number, startSlope: number): void {
  const drawn = held.fluxAt(start);
  const ratio = free.fluxAt(start) / drawn;
  const conductance = free.conductance - ratio * held.conductance;
  if (!(drawn < 0 && conductance > 0)) return alone.set(0, 0, 0, 0);
  const ratioSlope = (free.slopeAt(start) - ratio * held.slopeAt(start) + conductance * startSlope) / drawn;
  const conductanceSlope = free.conductanceSlope - ratio * held.conductanceSlope - ratioSlope * held.conductance;
  alone.set(conductance, -conductance * start, conductanceSlope, -conductanceSlope * start - conductance * startSlope);
}

function higher(first: Line, second: Line, drop: number): Line {
  return second.fluxAt(drop) > first.fluxAt(drop) ? second : first;
}

/** Sets u at a drop δ from a to b. The ghost is the later of the two sides. */
export function outletTotal(
  total: Linearized,
  kind: FluxKind,
  face: Face,
  drop: number,
  sides: Sides,
  a: int,
  b: int,
): void {
  const outward = a < b ? 1 : -1;
  setLines(kind, face, sides, a, b);
  const line = higher(higher(closed, both, outward * drop), alone, outward * drop);
  const slope = outward * line.slopeAt(outward * drop);
  total.set(outward * line.fluxAt(outward * drop), line.conductance, a < b ? slope : 0, a < b ? 0 : slope);
}

/** The inverse of `outletTotal`, in Pa. Where nothing flows, it is the drop at which the flow would begin. */
export function outletDrop(kind: FluxKind, face: Face, u: number, sides: Sides, a: int, b: int): number {
  const outward = a < b ? 1 : -1;
  const leaving = Math.max(0, outward * u);
  setLines(kind, face, sides, a, b);
  return outward * Math.min(both.dropAt(leaving), alone.dropAt(leaving));
}
