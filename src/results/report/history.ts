// Charts of curves over time, as data: the report draws them as SVG, and the app on a canvas.
import { rangeOf } from "../../plot/axis.ts";
import type { Chart, ChartAxis, Line } from "../../plot/chart.ts";
import type { Reference } from "./reference.ts";
import type { Scene } from "./scene.ts";
import type { Table } from "./table.ts";
import { inUnit, type Kind, timeAxis, timeUnit, type Unit, unitFor, withUnit } from "./units.ts";

/** How a line's values follow from a table, be it the run's or a reference. */
export interface Curve extends Pick<Line, "name" | "colour" | "style"> {
  readonly of: (table: Table) => ArrayLike<number> | undefined;
  /** It is drawn only for the sake of a user's reference that has values for it, other than 0. */
  readonly optional?: boolean;
}

export const column = (key: string, name: string): Curve => ({ name, of: (table) => table.get(key) });

export const hasValues = (values: ArrayLike<number> = []): boolean => Array.from(values).some(Boolean);

const LINES_PER_CHART = 8;

export function inGroups<Item>(items: readonly Item[]): Item[][] {
  return Array.from({ length: Math.ceil(items.length / LINES_PER_CHART) }, (_, group) =>
    items.slice(group * LINES_PER_CHART, (group + 1) * LINES_PER_CHART),
  );
}

/** Makes as many charts as keep their legends readable. A curve with no values is left out. */
export type ChartMaker = (
  title: string,
  y: ChartAxis,
  measure: Kind | Unit | undefined,
  curves: readonly Curve[],
) => Chart[];

export function history(scene: Scene, table: Table, reference?: Reference): ChartMaker {
  const given = reference?.against === "time" ? reference.table : undefined;
  const valuesOf = ({ of }: Curve, source?: Table): ArrayLike<number> | undefined => {
    const values = source && of(source);
    return values && rangeOf([values])[0] < Infinity ? values : undefined;
  };
  return (title, y, measure, curves) => {
    const drawn = curves.flatMap((curve, k) => {
      const [own, other] = [valuesOf(curve, table), valuesOf(curve, given)];
      const wanted = curve.optional ? reference?.name === undefined && hasValues(other) : (own ?? other);
      return wanted ? [{ name: curve.name, colour: curve.colour ?? k, style: curve.style, own, other }] : [];
    });
    const range = rangeOf(drawn.flatMap(({ own, other }) => [own ?? [], other ?? []]));
    const unit = typeof measure === "object" ? measure : unitFor(measure, range, scene);
    const line = (source?: Table, values?: ArrayLike<number>, look?: Partial<Line>): Line[] =>
      values
        ? [{ ...look, x: inUnit(source?.get("time") ?? [], timeUnit(scene).size), y: inUnit(values, unit.size) }]
        : [];
    return inGroups(drawn).map((group) => ({
      title,
      x: timeAxis(scene),
      y: { withZero: measure === "rate" || measure === "amount rate", ...y, label: withUnit(y.label, unit) },
      lines: group.flatMap(({ own, other, ...look }) => [
        ...line(table, own, look),
        ...line(given, other, { ...look, name: `${look.name}, ${reference?.name ?? "reference"}`, style: "points" }),
      ]),
    }));
  };
}
