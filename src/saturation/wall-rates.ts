// How fast a fracture's saturation acts on what it exchanges with the rock. Its own half of the contact is so conductive
// that a bound from that half alone would be far too strict: the rock's half, in series with it, limits the flux.
import type { Network } from "../compute/network.ts";
import type { TransportStep } from "../compute/transport.ts";
import { type ContactPath, PATH_STRIDE } from "../physics/contact-path.ts";
import { INTERVALS, type RockTable, tablePosition } from "../physics/rock-table.ts";

/** Advection below this share of the capillary flux is rounded up to it, which keeps the cases few. */
const LEAST_DRIVE = 1 / 16;

/** Where f, m, α and s stand within one side of a path's node. */
const [FRACTION, MOBILITY, KIRCHHOFF, SATURATION] = [0, 1, 2, 3];

const roundedUp = (value: number): number => 2 ** (Math.ceil(2 * Math.log2(value)) / 2);

interface Wall {
  readonly path: ContactPath;
  /** The offsets of the fracture and of the rock in a node of the path. */
  readonly own: number;
  readonly other: number;
  readonly table: RockTable;
  /** The rock's largest α and m. */
  readonly range: number;
  readonly peakMobility: number;
}

/**
 * The largest ∂F/∂s over the rock's half transmissibility, in 1/s. `ratio` is the fracture's half over the rock's, and
 * `drive` the largest advective flux over the rock's half. On a segment of the path, the two halves share a change of
 * the fracture's α as conductances in series do; and only saturations near the segment can put the trace there.
 */
function steepestExchange(
  { path, own, other, table, range, peakMobility }: Wall,
  ratio: number,
  drive: number,
): number {
  const { kirchhoff, low, high } = table;
  const reach = (range + drive) / ratio;
  const { nodes } = path;
  let steepest = 0;
  for (let at = 0, first = 0, last = 0; at < nodes.length - PATH_STRIDE; at += PATH_STRIDE) {
    const change = (column: number): number => Math.abs(nodes[at + PATH_STRIDE + column] - nodes[at + column]);
    const rock =
      change(other + KIRCHHOFF) + drive * (change(other + FRACTION) + change(other + MOBILITY) / peakMobility);
    if (!(rock > 0)) continue;
    while (first < INTERVALS - 1 && kirchhoff[first + 1] < nodes[at + own + KIRCHHOFF] - reach) first++;
    last = Math.max(last, Math.min(INTERVALS - 1, Math.floor(tablePosition(table, nodes[at + own + SATURATION]))));
    while (last < INTERVALS - 1 && kirchhoff[last + 1] < nodes[at + PATH_STRIDE + own + KIRCHHOFF] + reach) last++;
    let rise = 0;
    for (let node = first; node <= last; node++) rise = Math.max(rise, kirchhoff[node + 1] - kirchhoff[node]);
    steepest = Math.max(steepest, (ratio * rise * rock) / (rock + ratio * change(own + KIRCHHOFF)));
  }
  return (steepest * INTERVALS) / (high - low);
}

export class WallRates {
  /** By path, with the slopes found so far by ratio and drive. */
  private readonly walls = new Map<number, Wall & { readonly slopes: Map<string, number> }>();
  private readonly peakMobility: readonly number[];

  constructor(private readonly network: Network) {
    this.peakMobility = network.tables.map(({ counterMobility }) => Math.max(...counterMobility));
  }

  /** Adds the walls' part of each fracture volume's rate, in 1/s. */
  addTo(rate: Float64Array, { flux }: TransportStep): void {
    const { connections, contacts, volumes, tables } = this.network;
    const { halfTransmissibility: halves, halfGravity } = contacts;
    for (const half of contacts.walls ?? []) {
      const c = half >> 1;
      const [fracture, cell] =
        half % 2 === 0 ? [connections.a[c], connections.b[c]] : [connections.b[c], connections.a[c]];
      const [own, other] = [volumes.rock[fracture], volumes.rock[cell]];
      const scale = Math.max(tables[own].kirchhoff[INTERVALS], tables[other].kirchhoff[INTERVALS]);
      if (scale === 0) continue;
      const advective =
        2 * Math.abs(flux[c]) +
        halfGravity[half] * this.peakMobility[own] +
        halfGravity[half ^ 1] * this.peakMobility[other];
      const ratio = roundedUp(halves[half] / halves[half ^ 1]);
      const drive = scale * roundedUp(Math.max(LEAST_DRIVE, advective / (halves[half ^ 1] * scale)));
      const wall = this.wallOf(half, own, other);
      const key = `${ratio} ${drive}`;
      const slope = wall.slopes.get(key) ?? steepestExchange(wall, ratio, drive);
      wall.slopes.set(key, slope);
      rate[fracture] += (halves[half ^ 1] * slope) / volumes.poreVolume[fracture];
    }
  }

  private wallOf(half: number, fracture: number, rock: number): Wall & { readonly slopes: Map<string, number> } {
    const { contacts, tables } = this.network;
    const path = contacts.path[half >> 1];
    const wall = this.walls.get(path) ?? {
      path: contacts.paths[path],
      own: (PATH_STRIDE / 2) * (half % 2),
      other: (PATH_STRIDE / 2) * (1 - (half % 2)),
      table: tables[fracture],
      range: tables[rock].kirchhoff[INTERVALS],
      peakMobility: this.peakMobility[rock],
      slopes: new Map<string, number>(),
    };
    this.walls.set(path, wall);
    return wall;
  }
}
