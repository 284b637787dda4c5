import { writeRecord } from "../../compute/faces.ts";
import { type Network, NONE } from "../../compute/network.ts";
import type { FaceLevels } from "../../compute/substeps.ts";
import type { StiffVolumes, SubstepOutcome, TransportStep } from "../../compute/transport.ts";
import { RECORD_STRIDE } from "../../flux/at-total.ts";
import type { Engine } from "./engine.ts";
import * as stiff from "./kernels/stiff.ts";
import type { SweepSetting } from "./sweep.ts";

/** Where a sweep keeps its volumes. Their properties lie at their places if `isMoved`, and else at their indices. */
export interface SweepState extends Pick<stiff.StiffSystem, "records" | "properties" | "curves"> {
  readonly placeOf: Int32Array;
  readonly isMoved: boolean;
}

/** Per stiff volume, its connections, which are all of the finest level. */
function connectionsOf({ connections: { a, b } }: Network, volumes: Int32Array, levelOf: Uint16Array): number[][] {
  const lists = new Map(Array.from(volumes, (i): [number, number[]] => [i, []]));
  for (let c = levelOf.indexOf(0); c >= 0; c = levelOf.indexOf(0, c + 1)) {
    lists.get(a[c])?.push(c);
    lists.get(b[c])?.push(c);
  }
  return [...lists.values()];
}

/** The stiff volumes of one sweep, for kernels/stiff.ts. */
export class StiffSolver {
  private readonly engine: Engine;
  private readonly network: Network;
  private readonly system: stiff.StiffSystem;
  private readonly special: stiff.SpecialFaces | undefined;
  private readonly volumes: Int32Array;
  private unsettled = NONE;

  constructor(
    { engine, network, searches, stride, table }: SweepSetting,
    step: TransportStep,
    { volumes, stiffness }: StiffVolumes,
    substeps: number,
    { levelOf }: FaceLevels,
    { placeOf, isMoved, ...state }: SweepState,
  ) {
    [this.engine, this.network, this.volumes] = [engine, network, volumes];
    const { a, b } = network.connections;
    const { cellData, cellStride } = state.records;
    const span = step.duration / substeps;
    const connections = connectionsOf(network, volumes, levelOf);
    const indexOf = new Map(Array.from(volumes, (i, k) => [i, k]));
    const linkCount = connections.flat().length;
    const [links, faces] = [engine.indices(stiff.LINK_STRIDE * linkCount), engine.reals(RECORD_STRIDE * linkCount)];
    const [firstLink, unknowns] = [
      engine.indices(volumes.length + 1),
      engine.reals(stiff.STIFF_STRIDE * volumes.length),
    ];
    let link = 0;
    volumes.forEach((i, k) => {
      for (const c of connections[k]) {
        const opposite = indexOf.get(a[c] + b[c] - i) ?? NONE;
        links.set([c, placeOf[a[c]], placeOf[b[c]], Number(b[c] === i), opposite], stiff.LINK_STRIDE * link);
        writeRecord(faces, RECORD_STRIDE * link++, network, step, c, step.flux[c]);
      }
      firstLink[k + 1] = link;
      const [at, record] = [stiff.STIFF_STRIDE * k, cellStride * placeOf[i]];
      unknowns[at + stiff.CONTENT] = cellData[record];
      unknowns[at + stiff.SLOPE] = unknowns[at + stiff.STIFFNESS] = stiffness[k];
      unknowns[at + stiff.INFLOW] = step.inflow[i];
      unknowns[at + stiff.WETTING_INFLOW] = step.wettingInflow[i];
    });
    const place = engine.share(volumes.map((i) => placeOf[i]));
    const [isDue, counts] = [engine.indices(volumes.length), engine.reals(1)];
    this.system = engine.keep({
      ...state,
      ...table,
      span,
      stride,
      place,
      firstLink,
      isDue,
      unknowns,
      links,
      faces,
      counts,
    });
    this.special = isMoved ? undefined : engine.keep({ searches, step });
  }

  /** Gives the stiff volumes their properties at the end of the next substep. False if they did not settle. */
  settle(): boolean {
    const { engine, system, network, special, volumes } = this;
    const last = engine.inOrder(stiff.settleStiff, volumes.length, system, network, special);
    if (last >= 0) this.unsettled = volumes[last];
    return last < 0;
  }

  /** Puts their contents into the sweep's records. What they still owe is rounding, which their small pores would magnify. */
  finish(): SubstepOutcome["stiff"] {
    const { place, unknowns, records, counts } = this.system;
    place.forEach(
      (own, k) => (records.cellData[records.cellStride * own] = unknowns[stiff.STIFF_STRIDE * k + stiff.CONTENT]),
    );
    return { evaluations: counts[0], unsettled: this.unsettled };
  }

  dispose(): void {
    const { engine, system, special } = this;
    const { place, firstLink, isDue, unknowns, links, faces, counts } = system;
    engine.release(system);
    if (special) engine.release(special);
    engine.free(place, firstLink, isDue, unknowns, links, faces, counts);
  }
}
