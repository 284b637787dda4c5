import type { Vector3 } from "../mesh/mesh.ts";
import { hasStorage, type Model, type Rock } from "../model/model.ts";
import { controlChanges, type Terminal } from "../model/terminals.ts";
import { rockTable } from "../physics/rock-table.ts";
import { buildAquifers } from "./aquifers.ts";
import { buildBoundaries, buildSources } from "./boundaries.ts";
import { activeMesh } from "./facies.ts";
import { earlierViscositySettings } from "./fluids.ts";
import { pressureDatum } from "./hydrostatics.ts";
import { readHysteresis } from "./hysteresis.ts";
import { initialState } from "./initial.ts";
import { buildMaterials } from "./materials.ts";
import { buildMesh, cornerPointHalves, meshVector } from "./mesh.ts";
import { buildMonitors } from "./monitors.ts";
import type { Cursor } from "./origin.ts";
import { checkBalance } from "./rates.ts";
import { buildRocks } from "./rocks.ts";
import { caseSchema } from "./schema/case.ts";
import { applySetting, parseSetting } from "./settings.ts";
import { defaultedChoices, resolveSolver } from "./solver-options.ts";
import { buildTiming, withSubsteps } from "./timing.ts";
import { buildTracers } from "./tracers.ts";
import { STANDARD_GRAVITY } from "./units.ts";
import { validate } from "./validation.ts";
import { buildWells } from "./wells.ts";

/** Checks a case and turns it into a model. */
export async function modelFromCase(data: unknown, cursor: Cursor): Promise<Model> {
  const input = validate(caseSchema, data, cursor);
  const mesh = await activeMesh(await buildMesh(input.mesh, cursor.at("mesh")), input.mesh, cursor.at("mesh"));
  const gravity: Vector3 = input.gravity
    ? meshVector(mesh, input.gravity, cursor.at("gravity"))
    : [0, 0, mesh.dimension === 3 ? -STANDARD_GRAVITY : 0];
  const { properties, selection, entries } = await buildRocks(input, mesh, cursor);
  const halfTransmissibility = await cornerPointHalves(mesh, properties.permeability, cursor.at("rocks"));
  const domain = { mesh, gravity, ...properties, halfTransmissibility };
  const datum = pressureDatum(input.initialPressure, domain, cursor.at("initialPressure"));
  const materials = await buildMaterials(input, entries, domain.rockOf, datum, cursor);
  const rocks: Rock[] = [];
  for (const [index, [, { hysteresis }, at]] of entries.entries()) {
    const rock = { ...properties.rocks[index], table: rockTable(properties.rocks[index].curves, materials.fluids) };
    rocks.push({ ...rock, hysteresis: await readHysteresis(hysteresis, rock, materials.fluids, at.at("hysteresis")) });
  }
  const medium = {
    ...domain,
    ...materials,
    rocks: withSubsteps(rocks, input.time.substeps, cursor.at("time", "substeps")),
  };
  const boundaries = buildBoundaries(input, medium, selection, cursor.at("boundaries"));
  const wells = buildWells(input, medium, selection, cursor.at("wells"));
  const sources = buildSources(input, medium.fluids, selection, cursor.at("sources"));
  const start = await initialState(input.initial, datum, medium, selection, cursor);
  const aquifers = await buildAquifers(input, { ...medium, ...start, boundaries }, selection, cursor.at("aquifers"));
  checkNames({ boundaries, wells, sources, aquifers }, cursor);
  const terminals = { boundaries, wells, sources: [...sources, ...aquifers] };
  const model = { ...medium, ...terminals, ...start, time: buildTiming(input, controlChanges(terminals), cursor) };
  if (!hasStorage(model)) checkBalance(model, cursor);
  const given = input.solver ?? {};
  return {
    ...model,
    tracers: buildTracers(input, model, selection, cursor.at("tracers")),
    flowDiagnostics: input.output?.flowDiagnostics,
    monitors: buildMonitors(input, model, selection, cursor),
    solver: resolveSolver(given, model, cursor),
    defaultedChoices: defaultedChoices(given),
    withEarlierViscosity: rebuilder(data, earlierViscositySettings(input.fluids), cursor),
    warnings: cursor.warnings,
    fluidNames: { wetting: input.fluids.wetting.name, nonwetting: input.fluids.nonwetting.name },
  };
}

/** Builds the case again with settings, if there are any. */
function rebuilder(data: unknown, changes: readonly string[], cursor: Cursor): (() => Promise<Model>) | undefined {
  if (changes.length === 0) return undefined;
  const changed = changes.reduce((current, text) => applySetting(current, parseSetting(text)), data);
  return () => modelFromCase(changed, cursor.afresh());
}

function checkNames(byKey: Readonly<Record<string, readonly Terminal[]>>, cursor: Cursor): void {
  const kindOf = new Map<string, string>();
  for (const [kind, terminals] of Object.entries(byKey)) {
    for (const { name } of terminals) {
      if (kindOf.has(name))
        throw cursor.at(kind, name).error(`${kindOf.get(name)} has this name too; results need them apart`);
      kindOf.set(name, kind);
    }
  }
}
