import { csvRow } from "../formats/csv.ts";
import type { Model } from "../model/model.ts";
import { allTerminals } from "../model/terminals.ts";
import type { StepRecord } from "../simulation/accounts.ts";

export interface SeriesColumn {
  readonly name: string;
  readonly value: (record: StepRecord) => number;
}

const PHASES = ["wetting", "nonwetting"] as const;

/** The columns of `series.csv`. */
export function seriesColumns(model: Model): SeriesColumn[] {
  const columns: SeriesColumn[] = [];
  const add = (name: string, value: SeriesColumn["value"]): void => void columns.push({ name, value });
  add("time", ({ time }) => time);
  for (const phase of PHASES) {
    add(`${phase}_in_place`, ({ inPlace }) => inPlace[phase]);
    add(`${phase}_injected`, ({ injected }) => injected[phase]);
    add(`${phase}_produced`, ({ produced }) => produced[phase]);
  }
  allTerminals(model).forEach(({ name }, terminal) => {
    for (const phase of PHASES) add(`${name}:${phase}_rate`, ({ rates }) => rates[terminal][phase]);
    const well = terminal - model.boundaries.length;
    if (model.wells[well]) add(`${name}:pressure`, ({ wellPressures }) => wellPressures[well]);
  });
  model.rocks.forEach(({ name }, rock) => {
    for (const phase of PHASES) add(`${name}:${phase}_in_place`, ({ inRock }) => inRock[rock][phase]);
  });
  return columns;
}

/** The text of `series.csv`, which grows by a row per step. */
export class SeriesText {
  private readonly columns: readonly SeriesColumn[];
  text: string;

  constructor(model: Model) {
    this.columns = seriesColumns(model);
    this.text = csvRow(this.columns.map(({ name }) => name));
  }

  add(record: StepRecord): void {
    this.text += csvRow(this.columns.map(({ value }) => value(record)));
  }
}
