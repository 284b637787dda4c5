import { figure } from "../../diagnostics/wording.ts";
import { rangeOf } from "../../plot/axis.ts";
import { lineChart } from "../../plot/chart.ts";
import type { ColourScale } from "../../plot/colour.ts";
import { AXIS_NAMES, extentOf, middleOf } from "../../plot/extent.ts";
import { MapPainter, colourBar, type MapValues } from "../../plot/map.ts";
import { figures, paragraph, subheading } from "../../plot/page.ts";
import { type Body, mainPlane, type Section, sectionOf, valuesOn } from "../../plot/section.ts";
import { Profile } from "./profile.ts";
import { fieldScale } from "./quantities.ts";
import type { Reference } from "./reference.ts";
import type { Scene } from "./scene.ts";

/** What is kept of one field at one time: its values on each section. */
export interface Plate {
  readonly field: string;
  readonly title: string;
  readonly values: readonly MapValues[];
}

const TIMES_SHOWN = 4;

/** Four maps fill a row of the page, or two flat ones. */
function mapSize({ across, up }: Section): number {
  return across[1] - across[0] > 2.2 * (up[1] - up[0]) ? 520 : 230;
}

/** The outputs that a report shows, out of `count` with the initial state: evenly spread, and ending on the last. */
export function shownOutputs(count: number): number[] {
  if (count <= TIMES_SHOWN) return Array.from({ length: count }, (_, index) => index);
  return Array.from({ length: TIMES_SHOWN }, (_, k) => Math.round(((k + 1) * (count - 1)) / TIMES_SHOWN));
}

/** A report's pictures of fields: profiles in 1D, maps in 2D, and in 3D maps of an upright and a level section. */
export class Atlas {
  private readonly profile: Profile | undefined;
  private readonly painters: readonly MapPainter[] = [];
  private readonly solid: boolean;

  constructor(
    body: Body,
    private readonly scene: Scene,
  ) {
    const extent = extentOf(body.geometry);
    this.solid = extent.spread.length === 3;
    if (extent.spread.length === 1) {
      this.profile = new Profile(body, extent);
      return;
    }
    const planes = [mainPlane(body, extent), ...(this.solid ? [{ axis: 2, at: middleOf(body.geometry, 2) }] : [])];
    this.painters = planes
      .map((plane) => sectionOf(body, plane, extent))
      .map((section) => new MapPainter(section, mapSize(section)));
  }

  plate(field: string, title: string, { cells, fractures }: MapValues): Plate {
    const values = this.painters.map(({ section }) => ({
      cells: valuesOn(section.cells, cells),
      fractures: fractures && section.fractures && valuesOn(section.fractures, fractures),
    }));
    return { field, title, values: this.profile ? [{ cells }] : values };
  }

  /** Each row is of one field and shares a scale. The `single` plates are of one time, and have a scale each. */
  html(rows: readonly (readonly Plate[])[], single: readonly Plate[], reference?: Reference): string[] {
    const { profile, scene } = this;
    if (profile) {
      const charts = [...rows, ...single.map((plate) => [plate])].map((row) => {
        const curves = row.map(({ title, values }) => ({ name: title, values: values[0].cells }));
        return lineChart(profile.chart(row[0].field, curves, scene, reference));
      });
      return [figures(charts)];
    }
    return this.painters.flatMap((painter, k) => {
      const scaleOf = (row: readonly Plate[]): ColourScale =>
        fieldScale(
          row[0].field,
          rangeOf(row.flatMap(({ values }) => [values[k].cells, values[k].fractures ?? []])),
          scene,
        );
      const withOwnBar = (plate: Plate): string => {
        const scale = scaleOf([plate]);
        return painter.draw(plate.values[k], scale, plate.title, { withBar: true, heading: scale.label });
      };
      const { axis, at } = painter.section.plane;
      return [
        this.solid ? subheading(`Section at ${AXIS_NAMES[axis]} = ${figure(at, 7)} ${painter.section.unit}`) : "",
        this.solid && scene.wells.length > 0 ? paragraph("Every well is projected onto this plane.") : "",
        painter.stretch && paragraph(`Drawn with ${painter.stretch}.`),
        ...rows.flatMap((row) => {
          const scale = scaleOf(row);
          return [
            figures([colourBar(scale)]),
            figures(row.map(({ title, values }) => painter.draw(values[k], scale, title))),
          ];
        }),
        single.length > 0 ? paragraph(`Other fields at ${single[0].title}:`) : "",
        figures(single.map(withOwnBar)),
      ];
    });
  }
}
