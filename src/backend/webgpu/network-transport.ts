import { halvesByVolume, searchedCount } from "../../compute/faces.ts";
import { endSaturation } from "../../compute/fluid-factors.ts";
import { type Network, NONE } from "../../compute/network.ts";
import { lookUpVolume, type PropertyTable, propertyTable } from "../../compute/properties.ts";
import { writeFirstTrend } from "../../compute/trends.ts";
import { allTables } from "../../compute/volume-curves.ts";
import { neverPause, type Pause } from "../../diagnostics/pause.ts";
import { TREND_STRIDE } from "../../flux/reconstruction.ts";
import { FRACTION, NONWETTING, SIDE_STRIDE, WETTING } from "../../flux/sides.ts";
import { sumOfMagnitudes } from "../../linalg/sparse.ts";
import type { Grouping } from "../../compute/substeps.ts";
import type { SubstepOutcome, TimeClasses, TransportKernel, TransportStep } from "../../compute/transport.ts";
import { type Gpu, largestArray, type Storage } from "./gpu.ts";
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
import { MOST_FUSED_VOLUMES, tickBatches, visitingOrder } from "./schedule.ts";
import { StepArrays } from "./step-arrays.ts";
import { stiffContent, stiffOutcome, stiffSums, writeStiffRecord } from "./stiff-records.ts";
import { inUnits, SUM_BYTES, sumReader, tallyScale } from "./sums.ts";
import type { DeviceTables } from "./tables.ts";
import { TickQueue } from "./tick-queue.ts";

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
  ): Promise<SubstepOutcome> {
    const { network, total } = this;
    const visiting = visitingOrder(network, classes);
    const { order } = visiting;
    const rowOf = new Int32Array(total);
    for (let row = 0; row < total; row++) rowOf[row < order.length ? order[row] : row] = row;
    const open = openVolumes(network, step);
    const planes = planesOf(network, step);
    const arrangement = { planes, halves: this.halves, order, rowOf, classOf: classes.classOf, portOf: open.portOf };

    const ghostVolume =
      sumOfMagnitudes(step.storage?.content ?? network.volumes.poreVolume) / tallyScale(classes.substeps[0]);
    const sums = this.load(step, classes, start, rowOf, open);
    await this.takeSubsteps(step, classes, visiting.start.subarray(1), arrangement, open, { sums, ghostVolume }, pause);
    const stiffStart = total + open.volumes.length;
    const stiffCount = classes.stiff?.volumes.length ?? 0;
    const words = new Int32Array(await this.gpu.read([sums, SUM_BYTES * (stiffStart + stiffSums(stiffCount))]));
    const records = words.subarray(2 * stiffStart);
    // The stiff volumes have the first rows.
    for (let row = 0; row < stiffCount; row++) words.set([stiffContent(records, row), 0], 2 * row);
    const { evaluations, unsettled } = stiffOutcome(records, this.gpu.work);
    const sum = sumReader(words.buffer);

    const { count } = network.volumes;
    const { storage } = step;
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
    const ghostGain = ghostGains(network, step, meanFraction, (ghost) => sum(ghost) * ghostVolume);
    return { saturation, meanFraction, ghostGain, stiff: { evaluations, unsettled: order[unsettled] ?? NONE } };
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
    const stiffStart = total + open.volumes.length;
    const stiffness = classes.stiff?.stiffness ?? [];
    const sums = new Int32Array(2 * (stiffStart + stiffSums(stiffness.length)));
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
    stiffness.forEach((own, row) => writeStiffRecord(sums.subarray(2 * stiffStart), row, own, sums[2 * row]));
    this.gpu.write(this.properties, properties);
    return this.arrays.put("sums", sums);
  }

  private async takeSubsteps(
    step: TransportStep,
    { substeps, stiff }: TimeClasses,
    visitedByClass: Int32Array,
    arrangement: Arrangement,
    open: OpenVolumes,
    { sums, ghostVolume }: { sums: Storage; ghostVolume: number },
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
    const stiffCount = stiff?.volumes.length ?? 0;
    const queue = new TickQueue(gpu, transportVariant(network, arrangement.planes), {
      classes: substeps.length,
      count: network.volumes.count,
      total: this.total,
      interfaceCount,
      tallyScale: tallyScale(substeps[0]),
      duration: step.duration,
      ghostVolume,
      stiffStart: this.total + open.volumes.length,
      stiffCount,
    });
    const fusedRows = gpu.coherent ? Math.min(MOST_FUSED_VOLUMES, tiles[0].rows) : 0;
    const pacing = { visited: visitedByClass, fusedRows, stiff: stiffCount };
    for (const batch of tickBatches(substeps, step.duration, pacing)) {
      await gpu.keepPace();
      await pause();
      const phases = this.arrays.put("phases", batch.phases);
      queue.begin(batch.ticks);
      for (const { firstTick, endTick, fused, visited, rounds } of batch.stretches) {
        gpu.work.gpuSerialRounds += rounds;
        if (fused) queue.fuse([phases, tiles[0].words, ...arrays], firstTick, endTick, visited);
        for (const { firstRow, rows, words } of fused ? [] : tiles)
          queue.spread(
            [phases, words, ...arrays],
            firstTick,
            firstRow,
            Math.max(0, Math.min(rows, visited - firstRow)),
          );
      }
    }
  }
}
