import type { Gpu, Kernel, Storage } from "./gpu.ts";
import { FUSED_SLOWDOWN, FUSED_WORKGROUP, stiffRounds } from "./schedule.ts";
import { type Definitions, floatWord, UNITS } from "./shader.ts";
import { STIFF_VARIANT } from "./stiff-records.ts";

/** What all the ticks of a step have in common, as the parameters of shaders/transport.wgsl name it. */
export interface TickSetting {
  readonly classes: number;
  readonly count: number;
  readonly total: number;
  readonly interfaceCount: number;
  readonly tallyScale: number;
  readonly duration: number;
  /** The volume that a ghost's sum counts as 1, in m³. */
  readonly ghostVolume: number;
  readonly stiffStart: number;
  readonly stiffCount: number;
}

/** Queues the ticks of one step. The stiff volumes are solved before each, by the fused dispatch ahead of it if there is one. */
export class TickQueue {
  private wide: Kernel | undefined;
  private narrow: Kernel | undefined;
  /** The first tick for which the stiff volumes have not been solved, and the end of those that the device knows. */
  private settled = 0;
  private known = 0;

  constructor(
    private readonly gpu: Gpu,
    private readonly variant: Definitions,
    private readonly setting: TickSetting,
  ) {}

  /** Starts on a batch of ticks, which are numbered from 0. */
  begin(ticks: number): void {
    [this.settled, this.known] = [0, ticks];
  }

  /** Has one workgroup take some ticks, which visit `rows` in all. */
  fuse(arrays: readonly Storage[], first: number, end: number, rows: number): void {
    const { gpu, variant, setting, settled } = this;
    const stiff = setting.stiffCount > 0 && STIFF_VARIANT;
    this.narrow ??= gpu.kernel("transport", { ...variant, ...stiff, FUSED: true, WORKGROUP: FUSED_WORKGROUP });
    this.settled = Math.min(end + 1, this.known);
    const solved = FUSED_WORKGROUP * stiffRounds(setting.stiffCount) * (this.settled - settled);
    const parameters = [first, end, 0, 0, ...this.constants(settled)];
    gpu.dispatchGroups(this.narrow, arrays, 1, parameters, FUSED_SLOWDOWN * (rows + solved));
  }

  /** Has the whole device take a tick on some rows of a tile. The tile with the stiff volumes must come first. */
  spread(arrays: readonly Storage[], tick: number, firstRow: number, rows: number): void {
    if (this.setting.stiffCount > 0 && this.settled <= tick) this.fuse(arrays, tick, tick, 0);
    this.wide ??= this.gpu.kernel("transport", this.variant);
    this.gpu.dispatch(this.wide, arrays, rows, [tick, tick + 1, firstRow, rows, ...this.constants(this.settled)]);
  }

  private constants(firstSettled: number): number[] {
    const { classes, count, total, interfaceCount, tallyScale, duration, ghostVolume, stiffStart, stiffCount } =
      this.setting;
    const reals = [tallyScale, duration, UNITS / ghostVolume].map(floatWord);
    return [classes, count, total, interfaceCount, ...reals, firstSettled, this.settled, stiffStart, stiffCount];
  }
}
