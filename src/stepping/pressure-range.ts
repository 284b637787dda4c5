import { compiled } from "../compute/host.ts";
import { RunError } from "../diagnostics/errors.ts";
import type { Warnings } from "../diagnostics/warnings.ts";
import { duration, figure } from "../diagnostics/wording.ts";
import type { CellProperties } from "../compute/properties.ts";
import type { CellFluids } from "../equations/cell-fluids.ts";
import type { Compressibility } from "../model/compressibility.ts";
import { CAPILLARY, NONWETTING, WETTING } from "../flux/sides.ts";
import type { PressureCurve } from "../physics/pressure-curves.ts";
import type { State } from "./state.ts";
import type { StorageSetting } from "./storage.ts";
import type { int } from "../physics/integers.ts";

/** Stops a run whose live oil would give off gas. Oil counts where it was at first, and where it can move. */
function requireUndersaturated(
  { model, network, pressure }: StorageSetting,
  { field, time }: Pick<State, "field" | "time">,
): void {
  if (!model.deck?.bubblePoint) return;
  const { bubblePoint, units } = model.deck;
  const { volumes } = network;
  const { cells } = pressure.law;
  for (let i = 0; i < volumes.count; i++) {
    const cell = volumes.cell[i];
    const water = field.potential[i] + model.fluids.wetting.density * volumes.gravityPotential[i];
    const [oil, least] = [water + cells.of(i, CAPILLARY), bubblePoint.pressureIn(cell)];
    if (oil >= least || (model.initialSaturation[cell] === 1 && cells.of(i, NONWETTING) === 0)) continue;
    const [own, limit] = [oil, least].map(
      (value) => `${figure(value / units.pressure.size, 5)} ${units.pressure.name}`,
    );
    throw new RunError(
      `At ${duration(time)}, the oil in ${bubblePoint.nameOf(cell)} is at ${own}, below its bubble point of ${limit}. ` +
        "Free gas would be a third phase, and only two can be simulated. Keep the pressure up, or end the schedule sooner.",
    );
  }
}

/**
 * Warns, once for each cause, of a pressure below zero or outside a table, and throws below the bubble point. A phase
 * counts where it can move. The face law must stand at the state's saturation.
 */
export function warnOfPressures(
  setting: StorageSetting,
  { field, time }: Pick<State, "field" | "time">,
  warnings: Warnings,
): void {
  requireUndersaturated(setting, { field, time });
  const { model, network, pressure } = setting;
  const { fluids, cells } = pressure.law;
  if (!fluids || !model.compressibility) return;
  const [wettingName, nonwettingName] = (["wetting", "nonwetting"] as const).map(
    (phase) => model.deck?.phases[phase].substance ?? `the ${phase} fluid`,
  );
  const said = new Set<string>();
  const say = (topic: string, where: string, value: number, fault: string): void => {
    said.add(topic);
    warnings.add(`At ${duration(time)}, the pressure ${where} is ${figure(value / 1e5, 4)} bar, ${fault}`, topic);
  };
  const cellName = (i: number): string => `in cell ${network.volumes.cell[i] + 1}`;
  const belowZero = "which is below zero. More is being withdrawn than the model can give.";
  // Most steps have nothing to say, which the extremes show at less cost.
  const extremes = Float64Array.of(Infinity, -Infinity);
  cells.host.inOrder(widenPressures, network.volumes.count, extremes, fluids, cells, field.potential);
  const isUsual =
    extremes[0] >= 0 &&
    tablesOf(fluids.curves).every(({ range }) => !range || (extremes[0] >= range[0] && extremes[1] <= range[1]));
  const check = (i: number, value: number, { range }: PressureCurve, name: string): void => {
    if (value < 0 && !said.has("below zero")) say("below zero", cellName(i), value, belowZero);
    if (!range || (value >= range[0] && value <= range[1]) || said.has(name)) return;
    const [low, high] = range.map((end) => figure(end / 1e5, 4));
    say(name, cellName(i), value, `outside the table of ${name} (${low} to ${high} bar). Its end is extrapolated.`);
  };
  for (let i = 0; !isUsual && i < network.volumes.count; i++) {
    const { wetting, nonwetting } = fluids.fluidsIn(i);
    const pw = fluids.pressure(i, field.potential[i]);
    const pn = pw + cells.of(i, CAPILLARY);
    // Water that clings to dry rock may be in tension.
    if (cells.of(i, WETTING) > 0 && (pw >= 0 || cells.of(i, NONWETTING) === 0))
      check(i, pw, wetting.shrinkage, wettingName);
    if (cells.of(i, NONWETTING) > 0) check(i, pn, nonwetting.shrinkage, nonwettingName);
    check(i, pn, fluids.compactionIn(i).poreVolume, "the rock");
  }
  for (const terminal of pressure.terminals.wells) {
    const value = terminal.pressure(field);
    if (value < 0) say("well below zero", `of well "${terminal.well.name}"`, value, belowZero);
  }
}

function tablesOf({ fluids, compaction }: Compressibility): PressureCurve[] {
  return [
    ...fluids.flatMap(({ wetting, nonwetting }) => [wetting.shrinkage, nonwetting.shrinkage]),
    ...compaction.map(({ poreVolume }) => poreVolume),
  ];
}

/** Over both phases, in Pa. */
function widenPressures(
  first: int,
  end: int,
  extremes: Float64Array,
  fluids: CellFluids,
  cells: CellProperties,
  potential: Float64Array,
): void {
  for (let i = first; i < end; i++) {
    const pw = fluids.pressure(i, potential[i]);
    const pn = pw + cells.of(i, CAPILLARY);
    extremes[0] = Math.min(extremes[0], pw, pn);
    extremes[1] = Math.max(extremes[1], pw, pn);
  }
}

compiled({ widenPressures });
