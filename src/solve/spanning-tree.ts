// The tree along which what a pressure solve leaves over is moved.
import type { Network } from "../compute/network.ts";
import type { CellProperties } from "../compute/properties.ts";
import { groupBy } from "../compute/substeps.ts";
import { DisjointSets } from "../discretization/regions.ts";
import { NONWETTING, WETTING } from "../flux/sides.ts";
import { hasCapillarity } from "../physics/rock-table.ts";

/** Derived: the powers of two that a byte tells apart. */
const OCTAVES = 256;

/** Empirical: capillarity may block an interface, and a flux put on it would force the seal. It counts as this much weaker. */
const INTERFACE_OCTAVES = 10;

/** Kruskal's algorithm over the first `count` connections, sorted only to within a factor of two. */
function strongest(count: number, strength: (c: number) => number, join: (c: number) => boolean): number[] {
  const weakness = new Uint8Array(count);
  for (let c = 0; c < count; c++) weakness[c] = Math.min(OCTAVES - 1, Math.max(0, 64 - Math.log2(strength(c))));
  const tree: number[] = [];
  for (const c of groupBy(weakness, OCTAVES, 0, count).order) if (join(c)) tree.push(c);
  return tree;
}

/** Of the most transmissive connections. It crosses between rocks where one phase flows freely on both sides. */
export class SpanningTree {
  /** The number of connections, from the first, that capillarity may block. */
  private readonly blockable: number;
  /** The rest of the tree, and per half of a blockable connection the part of it that the half lies in. */
  private readonly inner: Int32Array;
  private readonly partOf: Int32Array;
  private crossings: string | undefined;
  private order: [Int32Array, Int32Array] = [new Int32Array(), new Int32Array()];

  constructor(private readonly network: Network) {
    const { a, b, transmissibility, interiorCount, interfaceCount } = network.connections;
    const blockable = (this.blockable = network.tables.some(hasCapillarity) ? interfaceCount : 0);
    const strength = (c: number): number => transmissibility[c] / (c < blockable ? 2 ** INTERFACE_OCTAVES : 1);
    const [whole, parts] = [0, 1].map(() => new DisjointSets(network.volumes.count));
    const tree = strongest(interiorCount, strength, (c) => whole.join(a[c], b[c]));
    this.inner = Int32Array.from(tree).filter((c) => c >= blockable);
    for (const c of blockable > 0 ? this.inner : []) parts.join(a[c], b[c]);
    const numbers = new Map<number, number>();
    this.partOf = new Int32Array(2 * blockable).map((_, half) => {
      const root = parts.find((half & 1 ? b : a)[half >> 1]);
      return numbers.get(root) ?? numbers.set(root, numbers.size).size - 1;
    });
  }

  /** Its connections, leaves first, and the volume at the leaf end of each. */
  branches(cells: CellProperties): [Int32Array, Int32Array] {
    const { network, partOf } = this;
    const { a, b, transmissibility } = network.connections;
    const least = (c: number, phase: number): number => Math.min(cells.of(a[c], phase), cells.of(b[c], phase));
    const strength = (c: number): number => transmissibility[c] * Math.max(least(c, WETTING), least(c, NONWETTING));
    const sets = new DisjointSets(partOf.length);
    const crossings = strongest(this.blockable, strength, (c) => sets.join(partOf[2 * c], partOf[2 * c + 1])).sort(
      (p, q) => p - q,
    );
    if (crossings.join() !== this.crossings) this.order = pruningOrder(network, [this.inner, crossings]);
    this.crossings = crossings.join();
    return this.order;
  }
}

/** Plucks the leaves of a forest one by one. A leaf's one remaining branch is the XOR of those it has left. */
function pruningOrder(
  { volumes, connections: { a, b } }: Network,
  parts: readonly (Int32Array | number[])[],
): [Int32Array, Int32Array] {
  const degree = new Int32Array(volumes.count);
  const remaining = new Int32Array(volumes.count);
  const toggle = (c: number, change: number): void => {
    degree[a[c]] += change;
    degree[b[c]] += change;
    remaining[a[c]] ^= c;
    remaining[b[c]] ^= c;
  };
  for (const part of parts) for (const c of part) toggle(c, 1);
  const branches = new Int32Array(parts.reduce((sum, { length }) => sum + length, 0));
  const leaves = new Int32Array(branches.length);
  for (let start = 0, k = 0; start < volumes.count; start++) {
    for (let leaf = start; leaf <= start && degree[leaf] === 1; k++) {
      const c = (branches[k] = remaining[leaf]);
      leaves[k] = leaf;
      toggle(c, -1);
      leaf = a[c] + b[c] - leaf;
    }
  }
  return [branches, leaves];
}
