import type { GpuWork } from "../compute/gpu-work.ts";
import type { Network } from "../compute/network.ts";
import type { VolumeCurves } from "../compute/volume-curves.ts";
import type { IterationCounts } from "../diagnostics/iterations.ts";
import { cellVelocity } from "../discretization/velocity.ts";
import { bulkVolume } from "../mesh/fracture-mesh.ts";
import type { Model } from "../model/model.ts";
import { hasCapillarity } from "../physics/rock-table.ts";
import type { CellFluids } from "../equations/cell-fluids.ts";
import type { FaceLaw } from "../equations/face-law.ts";
import { CAPILLARY } from "../flux/sides.ts";
import { wettingPressure } from "../equations/mean-pressure.ts";
import type { Work } from "../solve/work.ts";
import type { StepRecord } from "../stepping/accounts.ts";
import type { State } from "../stepping/state.ts";

/** Per cell, in the input's order and in SI units. */
export interface Fields {
  /** Of the wetting phase. */
  readonly saturation: Float64Array;
  /** Of the wetting phase. */
  readonly pressure: Float64Array;
  readonly capillaryPressure: Float64Array;
  /** The total Darcy velocity, three components per cell. */
  readonly velocity: Float64Array;
  /** The model's, at the reference pressure, except where the release that began a resumed run enlarged it. */
  readonly porosity: Float64Array;
  /** With compressibility: the cell's wetting phase, as a volume at its reference pressure. */
  readonly wettingVolume?: Float64Array;
  /** The fields of hysteresis, tracers and flow diagnostics, by their names in the result files. */
  readonly named?: Readonly<Record<string, Float64Array>>;
}

/** How the run has gone so far. */
export interface Statistics {
  readonly backend: "cpu" | "gpu";
  readonly adapter: string;
  readonly steps: number;
  readonly warnings: readonly string[];
  /** The worse phase's volume error over the pore volume, at the worst step. */
  readonly balanceError: number;
  readonly saturationRange: readonly [number, number];
  readonly work: Readonly<Work & GpuWork>;
  readonly iterations: IterationCounts;
}

/** The solution at one output time. Its arrays are the caller's to keep. */
export interface Snapshot extends Fields {
  /** 0 for the initial state. */
  readonly index: number;
  readonly time: number;
  /** The same fields for the cells of `model.fractures`. */
  readonly fractures?: Fields;
  /** With flow diagnostics: the share of each producer's flow that comes from each injector. */
  readonly allocations?: readonly { readonly producer: string; readonly injector: string; readonly share: number }[];
  /** The coarse steps since the snapshot before. */
  readonly series: readonly StepRecord[];
  readonly statistics: Statistics;
}

export function byCell(cell: Int32Array, byVolume: Float64Array): Float64Array {
  const values = new Float64Array(cell.length);
  for (let i = 0; i < cell.length; i++) values[cell[i]] = byVolume[i];
  return values;
}

/** Per volume, from the curves themselves rather than their tables. */
function capillaryPressures({ rocks }: Model, { volumes }: Network, saturation: Float64Array): Float64Array {
  const { count, rock, capillaryScale } = volumes;
  const curves = rocks.map(({ curves: { pc }, table }) => (hasCapillarity(table) ? pc : undefined));
  const values = new Float64Array(count);
  if (curves.every((curve) => !curve)) return values;
  for (let i = 0; i < count; i++) values[i] = capillaryScale[i] * (curves[rock[i]]?.(saturation[i]) ?? 0);
  return values;
}

function porosities(model: Model, cell: Int32Array, poreVolume: Float64Array): Float64Array {
  const values = model.porosity.slice();
  for (let i = 0; i < cell.length; i++) {
    const bulk = bulkVolume(model, cell[i]);
    if (poreVolume[i] !== bulk * values[cell[i]]) values[cell[i]] = poreVolume[i] / bulk;
  }
  return values;
}

/** The fluxes count volumes at the reference state. This gives a velocity the room that they take in its cell. */
function expand(
  { velocity, pressure, capillaryPressure }: Fields,
  fluids: CellFluids,
  poreVolume: Float64Array,
  content: Float64Array,
): void {
  const { cell: cellOf } = fluids.network.volumes;
  for (let i = 0; i < cellOf.length; i++) {
    const cell = cellOf[i];
    const pores = poreVolume[i] * fluids.compactionIn(i).poreVolume.at(pressure[cell] + capillaryPressure[cell]);
    for (let axis = 0; axis < 3; axis++) velocity[3 * cell + axis] *= pores / content[i];
  }
}

function trappingFields(
  cell: Int32Array,
  driest: Float64Array,
  saturation: Float64Array,
  curves: VolumeCurves,
): Fields["named"] {
  const trapped = driest.map((_, i) => curves.trapped(i, saturation[i]));
  return { least_saturation: byCell(cell, driest), trapped_saturation: byCell(cell, trapped) };
}

export function fieldsOf(
  model: Model,
  network: Network,
  state: State,
  { cells, fluids }: FaceLaw,
): Fields & Pick<Snapshot, "fractures"> {
  const { cell } = network.volumes;
  const inventory = model.compressibility && state.inventory;
  const { driest, saturation } = state;
  const { curves } = cells;
  if (driest) curves?.turnAt(driest);
  const capillary = curves
    ? saturation.map((own, i) => cells.valueAt(i, own, CAPILLARY))
    : capillaryPressures(model, network, saturation);
  const all: Fields = {
    saturation: byCell(cell, state.saturation),
    pressure: byCell(
      cell,
      state.field.potential.map((_, i, x) => wettingPressure(model, network, state.saturation, x, i)),
    ),
    capillaryPressure: byCell(cell, capillary),
    velocity: cellVelocity(model, network, state.field),
    porosity: porosities(model, cell, state.poreVolume),
    ...(inventory && {
      wettingVolume: byCell(
        cell,
        inventory.content.map((content, i) => content * inventory.share[i]),
      ),
    }),
    ...(driest && curves && { named: trappingFields(cell, driest, saturation, curves) }),
  };
  if (inventory && fluids) expand(all, fluids, state.poreVolume, inventory.content);
  if (!model.fractures) return all;
  const { cellCount } = model.mesh;
  return { ...part(all, 0, cellCount), fractures: part(all, cellCount, cell.length) };
}

function part(
  { saturation, pressure, capillaryPressure, velocity, porosity, wettingVolume, named }: Fields,
  from: number,
  to: number,
): Fields {
  return {
    saturation: saturation.slice(from, to),
    pressure: pressure.slice(from, to),
    capillaryPressure: capillaryPressure.slice(from, to),
    velocity: velocity.slice(3 * from, 3 * to),
    porosity: porosity.slice(from, to),
    ...(wettingVolume && { wettingVolume: wettingVolume.slice(from, to) }),
    ...(named && {
      named: Object.fromEntries(Object.entries(named).map(([name, all]) => [name, all.slice(from, to)])),
    }),
  };
}
