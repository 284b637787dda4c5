import { bulkVolume, cellCentre, type FractureMesh } from "../mesh/fracture-mesh.ts";
import type { Mesh, Vector3 } from "../mesh/mesh.ts";
import { branchValue } from "../physics/end-points.ts";
import type { Hysteresis } from "../physics/hysteresis.ts";
import type { RockCurves } from "../physics/rock-curves.ts";
import { type Fluids, type RockTable, tablePosition, valueAt } from "../physics/rock-table.ts";
import { type CurveSetting, drainageOf, type EndPointScaling } from "./cell-curves.ts";
import type { Compressibility } from "./compressibility.ts";
import type { DeckFacts } from "./deck-facts.ts";
import type { SolverOptions } from "./solver-options.ts";
import type { Boundary, Source, Well } from "./terminals.ts";
import type { Tracer } from "./tracers.ts";

export interface Rock {
  readonly name: string;
  readonly curves: RockCurves;
  readonly table: RockTable;
  readonly hysteresis?: Hysteresis;
  /** Transport steps per coarse step. Left out, each cell takes as many as it needs. */
  readonly substeps?: number;
  /** Across a fracture that is a barrier, in m². */
  readonly normalPermeability?: number;
}

/** Per cell, in m²: xx, yy, zz, and for a full tensor also xy, xz, yz. */
export interface Permeability {
  readonly components: 3 | 6;
  readonly values: Float64Array;
}

/** A connection between two cells that is no face of the mesh. */
export interface Link {
  readonly from: number;
  readonly to: number;
  /** In m³, and positive. */
  readonly transmissibility: number;
}

export interface TransmissibilityChange extends Pick<Model, "halfTransmissibility" | "links"> {
  readonly from: number;
}

/** What each phase's drop in potential must exceed, and is reduced by, between two regions. It needs the upwind flux. */
export interface Thresholds {
  /** Per cell. */
  readonly regionOf: Uint16Array;
  /** In Pa, by the region that is left and then by the one that is entered. */
  readonly pressures: readonly (readonly number[])[];
}

/** Cells that the series reports on: those at a probe's point, or those of a named region. */
export interface Monitor {
  readonly name: string;
  readonly kind: "probe" | "region";
  readonly cells: Int32Array;
}

export interface Timing {
  readonly end: number;
  /** The coarse step. Left out, it is chosen as the run goes. */
  readonly step?: number;
  /** Rising times after the start. The last is `end`. */
  readonly outputs: readonly number[];
}

/**
 * A checked problem in SI units. Nothing changes it after it is built.
 * Arrays per cell hold the mesh's cells and then the fractures'.
 */
export interface Model {
  readonly mesh: Mesh;
  readonly fractures?: FractureMesh;
  /** m/s² */
  readonly gravity: Vector3;
  /** At their reference state. */
  readonly fluids: Fluids;
  /** What a case calls them. These are labels only. */
  readonly fluidNames?: Partial<Record<keyof Fluids, string>>;
  /** Left out, fluids and rock are incompressible. */
  readonly compressibility?: Compressibility;
  /** The rocks, and then the fractures. */
  readonly rocks: readonly Rock[];
  /** Per cell, its index in `rocks`. */
  readonly rockOf: Uint16Array;
  readonly porosity: Float64Array;
  readonly permeability: Permeability;
  /** Per cell, a factor on its rock's pc. It differs from 1 where Leverett scaling varies, or by PCW or SWATINIT. */
  readonly capillaryScale: Float64Array;
  /** @internal Whether those factors were given, and do not follow from porosity and permeability. */
  readonly givesCapillaryScale?: boolean;
  readonly scaling?: EndPointScaling;
  /** Two per face, in m³, where the input defines them. Otherwise they follow from the geometry. */
  readonly halfTransmissibility?: Float64Array;
  /** They need the two-point discretization. */
  readonly links?: readonly Link[];
  /** The transmissibilities that hold from later times on, in order. Each time is an output. */
  readonly transmissibilityChanges?: readonly TransmissibilityChange[];
  readonly thresholds?: Thresholds;
  readonly initialSaturation: Float64Array;
  /**
   * Per cell, of the wetting phase. A region that stores nothing and has no fixed pressure keeps its mean. Left out,
   * its first cell is at 0.
   */
  readonly initialPressure?: Float64Array;
  readonly boundaries: readonly Boundary[];
  readonly wells: readonly Well[];
  readonly sources: readonly Source[];
  readonly tracers?: readonly Tracer[];
  /** Whether each output has times of flight, and the shares of the flow that come from each injector. */
  readonly flowDiagnostics?: boolean;
  readonly monitors?: readonly Monitor[];
  readonly time: Timing;
  readonly solver: SolverOptions;
  /** @internal The keys of `solver` that the input left out. A resumed run keeps its own values of them. */
  readonly defaultedChoices?: readonly string[];
  /** @internal Of a case with water or brine: builds it with Batzle and Wang's viscosity, for a run that began so. */
  readonly withEarlierViscosity?: () => Promise<Model>;
  /** Present if the model came from an ECLIPSE deck. */
  readonly deck?: DeckFacts;
  /** What was doubtful in the input. */
  readonly warnings: readonly string[];
}

/** Whether the pressure depends on the past: through compressibility, or through an aquifer. */
export function hasStorage({ compressibility, sources }: Pick<Model, "compressibility" | "sources">): boolean {
  return compressibility !== undefined || sources.some(({ aquifer }) => aquifer);
}

/** The change of transmissibilities that holds from `time` on, if there has been one. */
export function transmissibilitiesAt(model: Model, time: number): TransmissibilityChange | undefined {
  return model.transmissibilityChanges?.findLast(({ from }) => from <= time);
}

/** ρw − ρn, in kg/m³ */
export function densityContrast({ wetting, nonwetting }: Fluids): number {
  return wetting.density - nonwetting.density;
}

/** ρ = f·ρw + (1 − f)·ρn, in kg/m³ */
export function mixtureDensity(
  { wetting, nonwetting }: Record<keyof Fluids, { readonly density: number }>,
  fraction: number,
): number {
  return fraction * wetting.density + (1 - fraction) * nonwetting.density;
}

/** g·x at a cell's centroid, in m²/s². It grows with depth. */
export function cellGravityPotential(model: Pick<Model, "mesh" | "fractures" | "gravity">, cell: number): number {
  const [x, y, z] = model.gravity;
  return x * cellCentre(model, cell, 0) + y * cellCentre(model, cell, 1) + z * cellCentre(model, cell, 2);
}

/** pc = pn − pw of a cell at a saturation, on its drainage curve, in Pa. */
export function cellCapillaryPressure(model: CurveSetting, cell: number, saturation: number): number {
  if (model.scaling) return branchValue(drainageOf(model, cell).capillary(model.capillaryScale[cell]), saturation);
  const { table } = model.rocks[model.rockOf[cell]];
  return model.capillaryScale[cell] * valueAt(table.capillary, tablePosition(table, saturation));
}

export function totalPoreVolume(model: Model): number {
  return model.porosity.reduce((sum, porosity, cell) => sum + bulkVolume(model, cell) * porosity, 0);
}
