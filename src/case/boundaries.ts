import { halfTransmissibility, type Medium } from "../discretization/transmissibility.ts";
import { faceArea, type Mesh } from "../mesh/mesh.ts";
import type { Boundary, BoundaryControl, Source } from "../model/terminals.ts";
import { meshVector } from "./mesh.ts";
import type { Cursor } from "./origin.ts";
import { type Period, periods } from "./schedule.ts";
import type { CaseInput } from "./schema/case.ts";
import type { BoundaryInput } from "./schema/terminals.ts";
import type { Selection } from "./selection.ts";

type ControlKeys = Omit<BoundaryInput, "where" | "schedule">;

const isGiven = <Value>(value: Value | null | undefined): value is Value => value !== undefined && value !== null;

export function buildBoundaries(input: CaseInput, medium: Medium, selection: Selection, cursor: Cursor): Boundary[] {
  const { mesh } = medium;
  const owners = new Map<number, string>();
  return cursor.entries(input.boundaries).map(([name, { where, schedule, ...base }, at]) => {
    const faces = selection.boundaryFaces(where, at);
    let area = 0;
    for (const face of faces) {
      if (owners.has(face)) throw at.at("where").error(`it shares faces with boundary "${owners.get(face)}"`);
      owners.set(face, name);
      if (halfTransmissibility(medium, face, 0) > 0) area += faceArea(mesh, face);
    }
    if (area === 0) throw at.at("where").error("all of its faces lie on impermeable rock");
    const unrolled = periods<ControlKeys>(base, schedule, input.time.end, at, displacedKeys);
    return { name, faces, controls: unrolled.map((period) => boundaryControl(period, area, mesh)) };
  });
}

/** A boundary has a given flow, or else a pressure and a saturation, so naming one kind ends the other. */
function displacedKeys({ inflow, rate, pressure, saturation }: ControlKeys): (keyof ControlKeys)[] {
  if (isGiven(inflow) || isGiven(rate)) return ["inflow", "rate", "pressure", "saturation"];
  return isGiven(pressure) || isGiven(saturation) ? ["inflow", "rate"] : [];
}

function boundaryControl({ from, keys, cursor }: Period<ControlKeys>, area: number, mesh: Mesh): BoundaryControl {
  const given = (["inflow", "rate", "pressure", "saturation"] as const).filter((key) => isGiven(keys[key]));
  const isFlow = given[0] === "inflow" || given[0] === "rate";
  if (given.length === 0) throw cursor.error("give inflow, rate, pressure or saturation");
  if (isFlow && given.length > 1) throw cursor.at(given[1]).error(`it cannot be given together with ${given[0]}`);
  if (from === 0) {
    if (!isFlow && isGiven(keys.fraction)) {
      throw cursor.at("fraction").error("it needs inflow or rate. To say what enters at a pressure, give saturation.");
    }
    const idle = (["phase", "datum"] as const).find((key) => isGiven(keys[key]) && !isGiven(keys.pressure));
    if (idle) throw cursor.at(idle).error("it has no meaning without pressure");
  }
  return {
    from,
    rate: isGiven(keys.inflow) ? keys.inflow * area : (keys.rate ?? undefined),
    pressure: keys.pressure ?? undefined,
    fraction: keys.fraction ?? 1,
    phase: keys.phase ?? "wetting",
    datum: keys.datum ? meshVector(mesh, keys.datum, cursor.at("datum")) : undefined,
    saturation: keys.saturation ?? undefined,
  };
}

export function buildSources(input: CaseInput, selection: Selection, cursor: Cursor): Source[] {
  return cursor.entries(input.sources).map(([name, { where, schedule, ...base }, at]) => ({
    name,
    cells: selection.cells(where, at),
    controls: periods(base, schedule, input.time.end, at).map(({ from, keys }) => ({
      from,
      rate: keys.rate,
      fraction: keys.fraction ?? 1,
    })),
  }));
}
