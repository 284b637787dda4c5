import type { Network } from "../../compute/network.ts";
import type { TimeClasses, TransportKernel, TransportOutcome, TransportStep } from "../../compute/transport.ts";
import { neverPause } from "../../diagnostics/pause.ts";
import type { Gpu } from "./gpu.ts";
import { hasBuoyancy, hasDiffusion } from "./link-tiles.ts";
import { openVolumes } from "./ports.ts";
import { floatWord, UNITS } from "./shader.ts";
import { StepArrays } from "./step-arrays.ts";
import { inUnits, SUM_BYTES, sumReader, tallyScale } from "./sums.ts";
import type { DeviceTables } from "./tables.ts";

/** What one cell update reads and writes. */
export const BOX_UPDATE_BYTES = 30;

/** Substeps queued between two waits for the device. */
const BATCH = 256;

/** Pure advection on a box in one time class, by shaders/box-transport.wgsl. */
export class BoxTransport implements TransportKernel {
  private readonly cells: readonly number[];
  private readonly arrays: StepArrays;

  constructor(
    private readonly gpu: Gpu,
    private readonly network: Network,
    private readonly tables: DeviceTables,
  ) {
    this.cells = [0, 1, 2].map((axis) => network.box?.[axis] ?? 1);
    this.arrays = new StepArrays(gpu);
  }

  /** Without gravity and capillarity every flux, at an interface too, is u·f upstream. */
  covers(step: TransportStep, { substeps, stiff }: TimeClasses): boolean {
    const { network } = this;
    const { interiorCount, a, b } = network.connections;
    if (
      !network.box ||
      step.storage ||
      step.curves ||
      network.stencils ||
      substeps.length > 1 ||
      stiff ||
      hasDiffusion(network, step) ||
      hasBuoyancy(network, step)
    )
      return false;
    return (
      this.cells[0] * this.cells[1] * this.cells[2] === network.volumes.count &&
      step.flux.every((u, c) => (c < interiorCount ? this.axisOf(Math.abs(b[c] - a[c])) >= 0 : u === 0))
    );
  }

  async advance(
    step: TransportStep,
    classes: TimeClasses,
    start: Float64Array,
    pause = neverPause,
  ): Promise<TransportOutcome> {
    const { gpu, arrays, network } = this;
    const { count, ghostCount, poreVolume, rock } = network.volumes;
    const [substeps] = classes.substeps;
    const scale = tallyScale(substeps);
    const open = openVolumes(network, step);
    const units = new Int32Array(count);
    const cells = new Int32Array(2 * count);
    const weights = new Float32Array(cells.buffer);
    for (let i = 0; i < count; i++) {
      units[i] = inUnits(start[i]);
      weights[2 * i] = UNITS / poreVolume[i];
      cells[2 * i + 1] = open.portOf[i];
    }
    const rocks = new Uint16Array(count + (count % 2));
    rocks.set(rock.subarray(0, count));
    const saturations = arrays.put("saturations", units, 2 * units.byteLength);
    const sums = arrays.put("sums", new Int32Array(2 * open.volumes.length));
    const bound = [
      saturations,
      arrays.put("fluxes", this.fluxesByAxis(step)),
      arrays.put("cells", cells),
      arrays.put("rocks", rocks),
      this.tables.storage,
      arrays.put("ports", open.ports),
      sums,
    ];

    const kernel = gpu.kernel("box-transport");
    const constants = [floatWord(step.duration / substeps), floatWord(scale)];
    for (let tick = 0; tick < substeps; tick++) {
      if (tick % BATCH === 0) await gpu.keepPace().then(pause);
      gpu.dispatch(kernel, bound, count, [...this.cells, count, tick, ...constants]);
    }

    const data = await gpu.read(
      [saturations, units.byteLength, (substeps % 2) * units.byteLength],
      [sums, SUM_BYTES * open.volumes.length],
    );
    const reached = new Int32Array(data);
    const saturation = start.slice();
    for (let i = 0; i < count; i++) saturation[i] += (reached[i] - units[i]) / UNITS;
    const sum = sumReader(data, units.byteLength);
    const meanFraction = new Float64Array(count);
    open.volumes.forEach((i, port) => (meanFraction[i] = sum(port) / (scale * substeps)));
    return { saturation, meanFraction, ghostGain: new Float64Array(ghostCount) };
  }

  dispose(): void {
    this.arrays.dispose();
  }

  /** An axis along which cells this far apart are neighbours, or −1. */
  private axisOf(stride: number): number {
    const { cells } = this;
    return stride === 1 ? 0 : stride === cells[0] ? 1 : stride === cells[0] * cells[1] ? 2 : -1;
  }

  private fluxesByAxis({ flux }: TransportStep): Float32Array {
    const { count } = this.network.volumes;
    const { a, b, interiorCount } = this.network.connections;
    const fluxes = new Float32Array(3 * count);
    for (let c = 0; c < interiorCount; c++) {
      const stride = b[c] - a[c];
      fluxes[this.axisOf(Math.abs(stride)) * count + Math.min(a[c], b[c])] = stride > 0 ? flux[c] : -flux[c];
    }
    return fluxes;
  }
}
