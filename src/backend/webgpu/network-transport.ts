import { halvesByVolume, searchedCount } from "../../compute/faces.ts";
import { endSaturation } from "../../compute/fluid-factors.ts";
import type { Network } from "../../compute/network.ts";
import { lookUpVolume, type PropertyTable, propertyTable } from "../../compute/properties.ts";
import { writeFirstTrend } from "../../compute/trends.ts";
import { allTables } from "../../compute/volume-curves.ts";
import { neverPause, type Pause } from "../../diagnostics/pause.ts";
import { TREND_STRIDE } from "../../flux/reconstruction.ts";
import { FRACTION, NONWETTING, SIDE_STRIDE, WETTING } from "../../flux/sides.ts";
import type { Grouping } from "../../compute/substeps.ts";
import type { TimeClasses, TransportKernel, TransportOutcome, TransportStep } from "../../compute/transport.ts";
import { type Gpu, type Kernel, largestArray, type Storage } from "./gpu.ts";
import {
  type Arrangement,
  interfaceWords,
  linkTiles,
  planesOf,
  SIDE_BYTES,
  skewWords,
  tileWords,
  transportVariant,
} from "./link-tiles.ts";
import { ghostGains, openVolumes, type OpenVolumes } from "./ports.ts";
import { FUSED_SLOWDOWN, FUSED_WORKGROUP, mostFusedRows, tickBatches, visitingOrder } from "./schedule.ts";
import { floatWord } from "./shader.ts";
import { StepArrays } from "./step-arrays.ts";
import { inUnits, SUM_BYTES, sumReader, tallyScale } from "./sums.ts";
import type { DeviceTables } from "./tables.ts";

/** The largest array that is not tiled holds two slots of properties per volume, and at second order as many trends. */
export const BYTES_PER_VOLUME = 2 * SIDE_BYTES;

/** Explicit transport on any network, by shaders/transport.wgsl. */
export class NetworkTransport implements TransportKernel {
  private readonly total: number;
  private readonly halves: Grouping;
  private readonly properties: Storage;
  private readonly table: PropertyTable;
  private readonly arrays: StepArrays;

  constructor(
    private readonly gpu: Gpu,
    private readonly network: Network,
    private readonly tables: DeviceTables,
  ) {
    this.total = network.volumes.count + network.volumes.ghostCount;
    this.properties = gpu.storage((network.stencils ? 2 : 1) * BYTES_PER_VOLUME * this.total);
    this.table = propertyTable(allTables(network));
    this.arrays = new StepArrays(gpu);
    this.halves = halvesByVolume(network);
  }

  async advance(
    step: TransportStep,
    classes: TimeClasses,
    start: Float64Array,
    pause = neverPause,
  ): Promise<TransportOutcome> {
    const { network, total } = this;
    const visiting = visitingOrder(network, classes);
    const { order } = visiting;
    const rowOf = new Int32Array(total);
    for (let row = 0; row < total; row++) rowOf[row < order.length ? order[row] : row] = row;
    const open = openVolumes(network, step);
    const planes = planesOf(network, step);
    const arrangement = { planes, halves: this.halves, order, rowOf, classOf: classes.classOf, portOf: open.portOf };

    const sums = this.load(step, classes, start, rowOf, open);
    await this.takeSubsteps(step, classes.substeps, visiting.start.subarray(1), arrangement, open, sums, pause);
    const sum = sumReader(await this.gpu.read([sums, SUM_BYTES * (total + open.volumes.length)]));

    const { count } = network.volumes;
    const { storage } = step;
    const content = storage?.content ?? network.volumes.poreVolume;
    const scale = tallyScale(classes.substeps[0]);
    const saturation = start.slice();
    for (let i = 0; i < count; i++) {
      if (storage) saturation[i] = endSaturation(storage, i, storage.share[i] + sum(rowOf[i], storage.share[i]));
      else saturation[i] += sum(rowOf[i], start[i]);
    }
    const meanFraction = new Float64Array(count);
    open.volumes.forEach((i, port) => {
      meanFraction[i] = sum(total + port) / (scale * classes.substeps[classes.classOf[i]]);
    });
    const ghostGain = ghostGains(network, step, meanFraction, (ghost, i) => (sum(ghost) * content[i]) / scale);
    return { saturation, meanFraction, ghostGain };
  }

  dispose(): void {
    this.properties.dispose();
    this.arrays.dispose();
  }

  /** Uploads the starting properties and sums, and returns the sums. */
  private load(
    step: TransportStep,
    classes: TimeClasses,
    start: Float64Array,
    rowOf: Int32Array,
    open: OpenVolumes,
  ): Storage {
    const { network, total } = this;
    const { storage } = step;
    const [side, trend] = [new Float64Array(SIDE_STRIDE), new Float64Array(TREND_STRIDE)];
    const properties = new Float32Array((network.stencils ? 12 : 4) * total);
    const sums = new Int32Array(2 * (total + open.volumes.length));
    for (let i = 0; i < total; i++) {
      const row = rowOf[i];
      lookUpVolume(side, 0, this.table, network.volumes, step, i, start[i]);
      for (let k = 0; k < 4; k++) properties[4 * row + k] = side[WETTING + k];
      if (network.stencils) {
        writeFirstTrend(trend, 0, step, classes, i, side[FRACTION], side[WETTING] + side[NONWETTING]);
        properties.set(trend, 4 * (2 * total + row));
      }
      if (i < network.volumes.count) sums[2 * row] = inUnits(storage ? storage.share[i] : start[i]);
    }
    this.gpu.write(this.properties, properties);
    return this.arrays.put("sums", sums);
  }

  private async takeSubsteps(
    step: TransportStep,
    substeps: readonly number[],
    visitedByClass: Int32Array,
    arrangement: Arrangement,
    open: OpenVolumes,
    sums: Storage,
    pause: Pause,
  ): Promise<void> {
    const { gpu, network, tables } = this;
    const tiles = linkTiles(arrangement, largestArray(gpu.limits)).map((tile, k) => ({
      ...tile,
      words: this.arrays.put(`tile ${k}`, tileWords(network, step, arrangement, tile)),
    }));
    const interfaceCount = searchedCount(network);
    const skew = arrangement.planes.ROCKS === undefined ? undefined : network.skew;
    const arrays = [
      tables.storage,
      this.arrays.put("ports", open.ports),
      this.properties,
      sums,
      ...(interfaceCount > 0 ? [this.arrays.put("interfaces", interfaceWords(network, step, tables.pathStart))] : []),
      ...(skew ? [this.arrays.put("skew", skewWords(skew, arrangement))] : []),
    ];
    const variant = transportVariant(network, arrangement.planes);
    const constants = [substeps.length, network.volumes.count, this.total, interfaceCount];
    constants.push(floatWord(tallyScale(substeps[0])));

    let wide: Kernel | undefined;
    let narrow: Kernel | undefined;
    const fusedRows = gpu.coherent ? Math.min(mostFusedRows(network.volumes.count), tiles[0].rows) : 0;
    for (const batch of tickBatches(substeps, step.duration, { visited: visitedByClass, fusedRows })) {
      await gpu.keepPace();
      await pause();
      const phases = this.arrays.put("phases", batch.phases);
      for (const { firstTick, endTick, fused, visited, rounds } of batch.stretches) {
        gpu.work.gpuSerialRounds += rounds;
        if (fused) {
          narrow ??= gpu.kernel("transport", { ...variant, FUSED: true, WORKGROUP: FUSED_WORKGROUP });
          const parameters = [firstTick, endTick, 0, 0, ...constants];
          gpu.dispatchGroups(narrow, [phases, tiles[0].words, ...arrays], 1, parameters, FUSED_SLOWDOWN * visited);
          continue;
        }
        wide ??= gpu.kernel("transport", variant);
        for (const { firstRow, rows, words } of tiles) {
          const due = Math.max(0, Math.min(rows, visited - firstRow));
          gpu.dispatch(wide, [phases, words, ...arrays], due, [firstTick, endTick, firstRow, due, ...constants]);
        }
      }
    }
  }
}
