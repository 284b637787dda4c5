import { figure } from "../diagnostics/wording.ts";
import { AXIS_NAMES, cellCentre } from "../plot/extent.ts";
import { fieldLabel, fractionText, kindOf } from "../results/report/quantities.ts";
import type { Unit } from "../results/report/units.ts";
import { element } from "./dom.ts";
import type { Picked } from "./pictures/picture.ts";
import type { Frame, StoredRun } from "./stored-run.ts";

/**
 * Where a cell is, and on a second line its values, with that of the field `first` leading. Cells are numbered from 0, in
 * the order of the results.
 */
export function probeContent(
  { body, extent, scene }: StoredRun,
  frame: Frame,
  { part, cell }: Picked,
  first: string,
  unitOf: (field: string) => Unit,
): (Node | string)[] {
  const geometry = (part === "fractures" && body.fractures) || body.geometry;
  const valueOf = (field: string): number | undefined => frame.values(field)[part]?.[cell];
  const fields = frame.fields.filter((field) => field !== "rock" && valueOf(field) !== undefined);
  const values = fields
    .sort((p, q) => Number(q === first) - Number(p === first))
    .map((field) => {
      const { name, size } = unitOf(field);
      const value = (valueOf(field) ?? 0) / size;
      const text =
        kindOf(field) === "fraction" ? fractionText(value, 5) : figure(value, field === "difference" ? 2 : 5);
      return `${fieldLabel(field, scene)} = ${text} ${name}`.trim();
    });
  const place = AXIS_NAMES.slice(0, extent.solid ? 3 : 2).map(
    (name, axis) => `${name} = ${figure(cellCentre(geometry, cell, axis), 7)} ${body.unit}`,
  );
  const kind = part === "cells" ? "Cell" : "Fracture cell";
  const rock = scene.rocks[valueOf("rock") ?? 0].name;
  return [`${kind} ${cell} in ${rock}, at `, ...unbroken(place, ", "), "\n", ...unbroken(values, " · ")];
}

/** Lines break between the items, since a browser would break 2e-4 at its minus. */
function unbroken(items: readonly string[], separator: string): (Node | string)[] {
  return items.flatMap((item) => [separator, element("span", {}, item)]).slice(1);
}
