import * as layout from "../flux/branches.ts";
import { type Branch, branchValue } from "../physics/end-points.ts";
import type { RockTable } from "../physics/rock-table.ts";
import type { Network, OwnCurves } from "./network.ts";
import type { int } from "../physics/integers.ts";
import type { Host } from "./host.ts";

/** Above any saturation: the turning point of a volume that stays on its drainage curves. */
const NEVER = 4;

/** The tables that lookups number: the rocks', and then those of imbibition. */
export function allTables({ tables, ownCurves }: Pick<Network, "tables" | "ownCurves">): RockTable[] {
  return [...tables, ...(ownCurves?.imbibitionTables ?? [])];
}

/** The curves of every volume and ghost, in the layout of flux/branches.ts. Their history is frozen over a coarse step. */
export class VolumeCurves {
  readonly stride: int;
  readonly values: Float64Array;
  /** With hysteresis, per volume: the saturation at which its nonwetting phase would stop flowing. */
  readonly end: Float64Array;
  /** Likewise, the mean of f′ along its scanning curve, or 0. */
  readonly scanningSlope: Float64Array;
  readonly hasHistory: boolean;
  private readonly turning: Float64Array;
  private readonly tableIndex: Map<RockTable, number>;

  constructor(
    private readonly network: Pick<Network, "volumes" | "tables">,
    private readonly own: OwnCurves,
    host: Host,
  ) {
    const { rock } = network.volumes;
    const stride = (this.stride = own.scanningOf ? layout.HYSTERETIC_STRIDE : layout.SCANNING_BRANCH);
    this.hasHistory = own.scanningOf !== undefined;
    const history = own.scanningOf ? rock.length : 0;
    [this.end, this.scanningSlope] = [own.high.slice(0, history), host.reals(history)];
    this.turning = new Float64Array(history).fill(NEVER);
    this.tableIndex = new Map(own.imbibitionTables.map((table, k) => [table, network.tables.length + k]));
    this.values = host.reals(stride * rock.length);
    for (let i = 0; i < rock.length; i++) {
      const { wetting, nonwetting, capillary, imbibition, curvature = 0 } = own.branchesOf(i);
      this.values.set([NEVER, 0, curvature], stride * i);
      this.pack(i, layout.WETTING_BRANCH, wetting);
      this.pack(i, layout.NONWETTING_BRANCH, nonwetting);
      this.pack(i, layout.CAPILLARY_BRANCH, capillary);
      if (imbibition) this.pack(i, layout.IMBIBITION_BRANCH, imbibition);
    }
  }

  /** Takes the least saturation that each volume has had. A ghost shares the history of its volume. */
  turnAt(driest: Float64Array): void {
    const { own, values, stride } = this;
    for (let i = 0; own.scanningOf && i < this.turning.length; i++) {
      const turning = driest[own.volumeOf(i)];
      if (turning === this.turning[i]) continue;
      this.turning[i] = turning;
      const scanning = own.scanningOf(i, turning);
      values[stride * i + layout.TURNING] = scanning ? turning : NEVER;
      values[stride * i + layout.SPAN] = scanning?.span ?? 0;
      this.end[i] = scanning?.end ?? own.residualOf(i);
      this.scanningSlope[i] = 0;
      if (!scanning) continue;
      this.pack(i, layout.SCANNING_BRANCH, scanning.nonwetting);
      const nonwetting = branchValue(scanning.nonwetting, turning);
      const share = nonwetting / (nonwetting + branchValue(scanning.wetting, turning));
      // The curve from a trace of the phase is shorter than rounding.
      if (scanning.end > turning) this.scanningSlope[i] = share / (scanning.end - turning);
    }
  }

  /** The nonwetting saturation that imbibition would leave in a volume. */
  trapped(i: number, saturation: number): number {
    return Math.max(0, 1 - Math.max(saturation, this.end[i]));
  }

  private pack(i: number, offset: number, branch: Branch): void {
    const { values } = this;
    const at = this.stride * i + offset;
    values[at + layout.KNEE] = branch.knee;
    values[at + layout.TABLE_KNEE] = branch.tableKnee;
    values[at + layout.GAIN_BELOW] = branch.gainBelow;
    values[at + layout.GAIN_ABOVE] = branch.gainAbove;
    values[at + layout.LEVEL] = branch.level;
    values[at + layout.FACTOR_BELOW] = branch.factorBelow;
    values[at + layout.FACTOR_ABOVE] = branch.factorAbove;
    values[at + layout.TABLE] = this.tableIndex.get(branch.table) ?? this.network.volumes.rock[i];
  }
}
