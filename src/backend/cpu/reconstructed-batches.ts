import { shiftOn, wettingWithShifts, writeRecord } from "../../compute/faces.ts";
import type { Network, Stencils } from "../../compute/network.ts";
import type { FaceLevels } from "../../compute/substeps.ts";
import type { TransportStep } from "../../compute/transport.ts";
import { RECORD_STRIDE } from "../../flux/at-total.ts";
import { OF_FRACTION, OF_MOBILITY, onFace, stencilLength, TREND_STRIDE } from "../../flux/reconstruction.ts";
import { FRACTION, NONWETTING, SIDE_STRIDE, WETTING } from "../../flux/sides.ts";
import { ConnectionBatch } from "./connection-batch.ts";
import type { Bound, Engine } from "./engine.ts";
import * as kernels from "./kernels/all.ts";

/** What second-order transport does on the connections during one coarse step. */
export class ReconstructedBatches {
  /** In the layout of flux/reconstruction.ts. */
  readonly trends: Float64Array;
  private readonly rises: ConnectionBatch<[Float64Array, number]>[];
  private readonly whole: ConnectionBatch<[Float64Array, number, number]>;
  private readonly kept = new Float64Array(2 * SIDE_STRIDE);

  /** The `level` connections get a term beside their first-order flux, and the `full` ones all of it. */
  constructor(
    private readonly network: Network,
    private readonly stencils: Stencils,
    private readonly engine: Engine,
    private readonly step: TransportStep,
    { level, full }: { readonly level: readonly Int32Array[]; readonly full: Int32Array },
    levels: FaceLevels,
  ) {
    const length = stencilLength(stencils.width);
    this.trends = engine.reals(TREND_STRIDE * network.volumes.rock.length);
    this.rises = level.map((members) => new ConnectionBatch(engine, kernels.crossRise, members, levels, 1 + length));
    this.whole = new ConnectionBatch(engine, kernels.crossReconstructed, full, levels, RECORD_STRIDE + 2 * length);
    for (const batch of this.rises) this.loadRises(batch, levels.levelOf);
    this.loadWhole(levels.levelOf);
  }

  calls(level: number, properties: Float64Array, gain: Float64Array): Bound[] {
    const { volumes, fluxKind } = this.network;
    const state = [properties, gain, this.trends, this.stencils.width] as const;
    return [
      ...this.rises.flatMap((batch) => batch.calls(level, volumes.count, ...state)),
      ...this.whole.calls(level, volumes.count, ...state, fluxKind === "godunov" ? 1 : 0),
    ];
  }

  /** Fw of a skewed face or a threshold. Those read the volumes' own properties, so these stand on the face meanwhile. */
  wettingWithinRock(properties: Float64Array, c: number): number {
    const { network, trends, kept, step } = this;
    const { values, width } = this.stencils;
    const { a, b } = network.connections;
    const [shiftA, shiftB] = [shiftOn(network, properties, c, 0), shiftOn(network, properties, c, 1)];
    for (let side = 0; side < 2; side++) {
      const i = side === 0 ? a[c] : b[c];
      const at = (2 * c + side) * stencilLength(width);
      const fraction = onFace(trends, values, at, width, i, a[c] + b[c] - i, OF_FRACTION);
      const mobility = onFace(trends, values, at, width, i, a[c] + b[c] - i, OF_MOBILITY);
      for (let k = FRACTION; k <= NONWETTING; k++) kept[SIDE_STRIDE * side + k] = properties[SIDE_STRIDE * i + k];
      properties[SIDE_STRIDE * i + FRACTION] = fraction;
      properties[SIDE_STRIDE * i + WETTING] = fraction * mobility;
      properties[SIDE_STRIDE * i + NONWETTING] = (1 - fraction) * mobility;
    }
    const flux = wettingWithShifts(network, step, properties, c, step.flux[c], shiftA, shiftB);
    for (let k = FRACTION; k <= NONWETTING; k++) {
      properties[SIDE_STRIDE * a[c] + k] = kept[k];
      properties[SIDE_STRIDE * b[c] + k] = kept[SIDE_STRIDE + k];
    }
    return flux;
  }

  dispose(): void {
    this.engine.free(this.trends);
    for (const batch of [...this.rises, this.whole]) batch.dispose();
  }

  private loadRises({ members, next, ends, data, stride }: (typeof this.rises)[number], levelOf: Uint16Array): void {
    const { a, b } = this.network.connections;
    const { flux } = this.step;
    const { values } = this.stencils;
    for (let m = 0; m < members.length; m++) {
      const c = members[m];
      const k = next[levelOf[c]]++;
      const backward = +(flux[c] < 0);
      ends[2 * k + backward] = a[c];
      ends[2 * k + 1 - backward] = b[c];
      data[stride * k] = Math.abs(flux[c]);
      for (let n = 1; n < stride; n++) data[stride * k + n] = values[(2 * c + backward) * (stride - 1) + n - 1];
    }
  }

  private loadWhole(levelOf: Uint16Array): void {
    const { network, step } = this;
    const { members, next, ends, data, stride } = this.whole;
    const { values } = this.stencils;
    const both = stride - RECORD_STRIDE;
    for (let m = 0; m < members.length; m++) {
      const c = members[m];
      const k = next[levelOf[c]]++;
      ends[2 * k] = network.connections.a[c];
      ends[2 * k + 1] = network.connections.b[c];
      writeRecord(data, stride * k, network, step, c, step.flux[c]);
      for (let n = 0; n < both; n++) data[stride * k + RECORD_STRIDE + n] = values[both * c + n];
    }
  }
}
