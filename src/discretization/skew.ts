// Capillary diffusion on cells whose centroid lies off a face's normal line. The flux stays two-point, but each side's
// α is first moved onto that line along its least-squares gradient over the neighbours of the same rock.
import { type Network, NONE, type Skew } from "../compute/network.ts";
import { invertDefinite } from "../linalg/small-matrix.ts";
import { cellCentre, totalFaceCount } from "../mesh/fracture-mesh.ts";
import { CellFrame, dot, JUNCTION, MOST_FACES } from "./cell-frame.ts";
import type { Medium } from "./transmissibility.ts";

/** The fit ignores a direction that its unit rows cover much less than this, as a pseudo-inverse does. */
const LEAST_COVER = 0.01;

/** Below this skewness a cell is orthogonal but for rounding. */
export const NEGLIGIBLE_SKEWNESS = 1e-6;

/** Beyond a face that tells nothing of the gradient: a contact, or a boundary that may be held. */
const UNKNOWN = -2;

type Graph = Pick<Network, "volumes" | "connections">;

/** ∇α = Σ weight·(α_neighbour − α) for one volume. */
class GradientFit {
  count = 0;
  readonly neighbour = new Int32Array(MOST_FACES);
  readonly weight = new Float64Array(3 * MOST_FACES);
  private readonly rows = new Float64Array(3 * MOST_FACES);
  private readonly cover = new Float64Array(9);
  private readonly filter = new Float64Array(9);
  private readonly scratch = new Float64Array(3);

  constructor(
    private readonly centroidOf: (volume: number, axis: number) => number,
    private readonly beyond: (volume: number, face: number) => number,
  ) {}

  fit(volume: number, frame: CellFrame): void {
    const { rows, cover, filter, scratch, weight } = this;
    cover.fill(0);
    this.count = 0;
    for (let k = 0; k < frame.count; k++) {
      const other = this.beyond(volume, frame.face[k]);
      if (other === UNKNOWN) continue;
      // A closed wall has a mirror cell behind it, with the same α.
      for (let d = 0; d < 3; d++) {
        scratch[d] =
          other === NONE ? frame.conormal[3 * k + d] : this.centroidOf(other, d) - this.centroidOf(volume, d);
      }
      const squared = dot(scratch, 0, scratch, 0) || Infinity;
      for (let at = 0; at < 9; at++) cover[at] += (scratch[(at / 3) | 0] * scratch[at % 3]) / squared;
      if (other === NONE) continue;
      for (let d = 0; d < 3; d++) rows[3 * this.count + d] = scratch[d] / squared;
      this.neighbour[this.count++] = other;
    }
    // A⁺ ≈ (A² + ε²)⁻¹·A
    for (let at = 0; at < 9; at++)
      filter[at] = dot(cover, (at / 3) | 0, cover, at % 3) + (at % 4 === 0 ? LEAST_COVER ** 2 : 0);
    invertDefinite(filter, 0, 3);
    for (let k = 0; k < this.count; k++) {
      for (let d = 0; d < 3; d++) scratch[d] = dot(cover, d, rows, k);
      for (let d = 0; d < 3; d++) weight[3 * k + d] = dot(filter, d, scratch, 0);
    }
  }
}

/** The stencil of the shifts, or nothing if every cell is orthogonal. */
export function buildSkew(medium: Medium, { volumes, connections }: Graph): Skew | undefined {
  const connectionAt = new Int32Array(totalFaceCount(medium)).fill(NONE);
  // A fracture's face has a connection on either side, which the cell there must tell apart.
  const secondAt = new Map<number, number>();
  connections.face.forEach((face, c) =>
    connectionAt[face] === NONE ? (connectionAt[face] = c) : secondAt.set(face, c),
  );
  const connectionOf = (volume: number, face: number): number => {
    const touches = (c = NONE): boolean => c !== NONE && (connections.a[c] === volume || connections.b[c] === volume);
    if (touches(connectionAt[face])) return connectionAt[face];
    return touches(secondAt.get(face)) ? (secondAt.get(face) ?? NONE) : NONE;
  };
  const beyond = (volume: number, face: number): number => {
    if (face === JUNCTION) return UNKNOWN;
    const c = connectionOf(volume, face);
    if (c === NONE) return NONE;
    if (c < connections.contactCount || c >= connections.interiorCount) return UNKNOWN;
    return connections.a[c] + connections.b[c] - volume;
  };
  const frame = new CellFrame(medium);
  const gradient = new GradientFit((volume, axis) => cellCentre(medium, volumes.cell[volume], axis), beyond);
  const eachHalf = (visit: (half: number, k: number) => void): void => {
    for (let volume = 0; volume < volumes.count; volume++) {
      if (frame.load(volumes.cell[volume]).skewness < NEGLIGIBLE_SKEWNESS) continue;
      gradient.fit(volume, frame);
      for (let k = 0; k < frame.count; k++) {
        const c = frame.face[k] === JUNCTION ? NONE : connectionOf(volume, frame.face[k]);
        if (c !== NONE) visit(2 * c + (connections.a[c] === volume ? 0 : 1), k);
      }
    }
  };

  const start = new Int32Array(2 * connections.count + 1);
  eachHalf((half) => (start[half + 1] = gradient.count));
  for (let half = 0; half < 2 * connections.count; half++) start[half + 1] += start[half];
  const size = start[2 * connections.count];
  if (size === 0) return undefined;
  const skew = { start, neighbour: new Int32Array(size), weight: new Float64Array(size) };
  eachHalf((half, k) => {
    for (let n = 0; n < gradient.count; n++) {
      skew.neighbour[start[half] + n] = gradient.neighbour[n];
      for (let d = 0; d < 3; d++) skew.weight[start[half] + n] += gradient.weight[3 * n + d] * frame.skew(k, d);
    }
  });
  return skew;
}
