import { faceArea, type Mesh } from "../mesh/mesh.ts";
import { type Model, totalPoreVolume } from "../model/model.ts";
import type { SolverOptions } from "../model/solver-options.ts";
import { loadModel } from "./load.ts";
import type { FileSource } from "./origin.ts";

/** What `wetfront check` reports, in SI units. */
export interface Description {
  readonly cells: number;
  readonly volume: number;
  readonly warnings: readonly string[];
  readonly groups?: Readonly<Record<string, { count: number; measure: number }>>;
  readonly poreVolume?: number;
  readonly rocks?: Readonly<Record<string, { cells: number; poreVolume: number }>>;
  readonly wells?: Readonly<Record<string, { connectionFactors: number[] }>>;
  readonly solver?: SolverOptions;
}

export async function describeFile(file: string, files: FileSource, settings: readonly string[]): Promise<Description> {
  return describeModel(await loadModel(file, files, settings));
}

export function describeMesh(mesh: Mesh, warnings: readonly string[]): Description {
  const groups = [...mesh.groups].map(([name, { cells, faces }]) => {
    const volume = cells.reduce((sum, cell) => sum + mesh.cellVolume[cell], 0);
    const area = faces.reduce((sum, face) => sum + faceArea(mesh, face), 0);
    return [name, cells.length > 0 ? { count: cells.length, measure: volume } : { count: faces.length, measure: area }];
  });
  const volume = mesh.cellVolume.reduce((sum, own) => sum + own, 0);
  return { cells: mesh.cellCount, volume, warnings, groups: Object.fromEntries(groups) };
}

function describeModel(model: Model): Description {
  const rocks = model.rocks.map(() => ({ cells: 0, poreVolume: 0 }));
  model.mesh.cellVolume.forEach((volume, cell) => {
    rocks[model.rockOf[cell]].cells++;
    rocks[model.rockOf[cell]].poreVolume += volume * model.porosity[cell];
  });
  return {
    ...describeMesh(model.mesh, model.warnings),
    poreVolume: totalPoreVolume(model),
    rocks: Object.fromEntries(model.rocks.map(({ name }, rock) => [name, rocks[rock]])),
    wells: Object.fromEntries(
      model.wells.map((well) => [well.name, { connectionFactors: [...well.connectionFactors] }]),
    ),
    solver: model.solver,
  };
}
