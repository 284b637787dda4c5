// The flux balance on the device. In the spanning tree's depth-first order, all that hangs from a volume follows it, so
// what its branch must carry is a difference of two prefix sums.
import { NONE } from "../compute/network.ts";
import type { CellProperties } from "../compute/properties.ts";
import { accumulate } from "../compute/substeps.ts";
import { NONWETTING, WETTING } from "../flux/sides.ts";
import { hasCapillarity } from "../physics/rock-table.ts";
import type { SpanningTree } from "../solve/spanning-tree.ts";
import type { Device, PassParameters } from "./device.ts";
import { SCAN_BLOCK, scanBlocks } from "./layout.ts";

/** Empirical: a branch between rocks counts as blocked once it has this share of the mobility for which it was chosen. */
const BLOCKED_SHARE = 1 / 4;

export class DeviceTree {
  private readonly blocks: readonly number[];
  private readonly starts: readonly number[];
  private written: Int32Array | undefined;

  constructor(
    private readonly device: Device,
    private readonly tree: SpanningTree,
  ) {
    const { at } = device.layout;
    let end = at.RUNNING_SUMS;
    this.blocks = scanBlocks(device.setting.network.volumes.count);
    this.starts = this.blocks.map((count) => (end += 2 * SCAN_BLOCK * count) - 2 * SCAN_BLOCK * count);
    device.write(at.SCAN_STARTS, Int32Array.from(this.starts));
  }

  /** Takes the tree for the host's `cells` as they stand. */
  choose(cells: CellProperties): void {
    const { device } = this;
    const { connections, volumes, tables } = device.setting.network;
    const [branches, leaves] = this.tree.branches(cells);
    if (branches !== this.written) this.write((this.written = branches), leaves);
    if (connections.interfaceCount === 0 || !tables.some(hasCapillarity)) return;
    const least = (c: number, phase: number): number =>
      Math.min(cells.of(connections.a[c], phase), cells.of(connections.b[c], phase));
    const mobility = new Float32Array(volumes.count);
    branches.forEach((c, k) => {
      if (c < connections.interfaceCount)
        mobility[leaves[k]] = BLOCKED_SHARE * Math.max(least(c, WETTING), least(c, NONWETTING));
    });
    device.write(device.layout.at.TREE_MOBILITY, mobility);
  }

  /** Frees `nextFlux` of divergence. The inflows of the rim and the rises of the pieces must have been written. */
  balance(parameters: PassParameters): void {
    const { device, blocks, starts } = this;
    device.run("excess", parameters);
    for (let level = 0; level + 1 < blocks.length; level++)
      device.run("scan", { source: starts[level], output: starts[level + 1] }, blocks[level]);
    device.run("balance", parameters);
  }

  private write(branches: Int32Array, leaves: Int32Array): void {
    const { device } = this;
    const { network, pieces } = device.setting;
    const { count, poreVolume } = network.volumes;
    const { a, b } = network.connections;
    const { pieceOf } = pieces;
    const parentOf = (k: number): number => a[branches[k]] + b[branches[k]] - leaves[k];
    const [size, half] = [new Int32Array(count).fill(1), new Int32Array(count).fill(NONE)];
    const pores = poreVolume.slice(0, count);
    for (let k = 0; k < branches.length; k++) {
      size[parentOf(k)] += size[leaves[k]];
      pores[parentOf(k)] += pores[leaves[k]];
      half[leaves[k]] = 2 * branches[k] + (leaves[k] === a[branches[k]] ? 0 : 1);
    }

    const [rootOf, pieceStart] = [new Int32Array(pieces.first.length), new Int32Array(pieces.first.length + 1)];
    for (let i = 0; i < count; i++) if (half[i] === NONE) pieceStart[pieceOf[(rootOf[pieceOf[i]] = i)] + 1] = size[i];
    accumulate(pieceStart);
    const [place, end] = [new Int32Array(count), new Int32Array(count)];
    rootOf.forEach((root, piece) => (end[root] = 1 + (place[root] = pieceStart[piece])));
    for (let k = branches.length - 1; k >= 0; k--) {
      end[leaves[k]] = 1 + (place[leaves[k]] = end[parentOf(k)]);
      end[parentOf(k)] += size[leaves[k]];
    }
    const { at } = device.layout;
    device.write(at.PIECE_START, pieceStart);
    device.write(at.TREE_PLACE, place);
    device.write(at.TREE_END, end);
    device.write(at.TREE_BRANCH, half);
    device.writeReals(
      at.TREE_SHARE,
      pores.map((own, i) => own / pores[rootOf[pieceOf[i]]]),
    );
  }
}
