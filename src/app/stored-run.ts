import { InputError } from "../diagnostics/errors.ts";
import { readCollection } from "../formats/vtk-reader.ts";
import { type Extent, extentOf } from "../plot/extent.ts";
import type { MapValues } from "../plot/map.ts";
import type { Body } from "../plot/section.ts";
import { fieldValues, type Output, type ReadResult, readOutput } from "../results/report/output.ts";
import { differenceOf, type Field, FIELD_NAMES } from "../results/report/quantities.ts";
import { type Scene, SCENE_FILE, SCENE_VERSION } from "../results/report/scene.ts";
import { SOLVER_FILE } from "../results/report/solver-log.ts";
import { parseTable, type Table } from "../results/report/table.ts";
import type { Summary } from "../results/summary.ts";
import { CPU_FOLDER } from "./worker/messages.ts";

async function textOf(read: ReadResult, path: string): Promise<string | undefined> {
  const bytes = await read(path);
  return bytes && new TextDecoder().decode(bytes);
}

async function jsonOf<Content>(read: ReadResult, file: string): Promise<Content | undefined> {
  const text = await textOf(read, file);
  try {
    return text === undefined ? undefined : (JSON.parse(text) as Content);
  } catch {
    throw new InputError("this file is damaged", { file });
  }
}

async function requireOutput(read: ReadResult, index: number, withFractures: boolean): Promise<Output> {
  const output = await readOutput(read, index, withFractures);
  if (!output) throw new InputError(`output ${index} is missing from the folder "fields"`);
  return output;
}

/** The fields at one output time, each unpacked when it is first needed. */
export class Frame {
  private readonly unpacked = new Map<Field, MapValues>();

  constructor(
    readonly time: number,
    readonly output: Output,
    private readonly onCpu?: Output,
  ) {}

  has(field: Field): boolean {
    return field === "difference" ? this.onCpu !== undefined : this.output.cells.has(field);
  }

  values(field: Field): MapValues {
    const { output, onCpu, unpacked } = this;
    const values =
      unpacked.get(field) ??
      (field === "difference" && onCpu
        ? differenceOf(this.values("saturation"), fieldValues(onCpu, "saturation"))
        : fieldValues(output, field));
    unpacked.set(field, values);
    return values;
  }
}

/** A folder of results, be it on disk, on a server, or being written by a run in this page. */
export class StoredRun {
  times: readonly number[] = [];
  summary?: Summary;
  series?: Table;
  solver?: Table;
  /** In a comparison, the CPU's series and how many of its outputs there are. */
  cpuSeries?: Table;
  private compared = 0;
  readonly extent: Extent;
  /** Only one frame is held, since that of a million cells takes 100 MB. */
  private held: { index: number; frame: Frame };

  private constructor(
    private readonly read: ReadResult,
    readonly scene: Scene,
    readonly body: Body,
    readonly initialSaturation: ArrayLike<number>,
    first: Frame,
    private readonly comparison: boolean,
  ) {
    this.extent = extentOf(body.geometry);
    this.held = { index: 0, frame: first };
  }

  static async open(read: ReadResult, comparison = false): Promise<StoredRun> {
    const scene = await jsonOf<Scene>(read, SCENE_FILE);
    if (scene?.version !== SCENE_VERSION) {
      const cause = scene
        ? "it is from a later release of Wetfront"
        : "it is missing, so these results cannot be shown";
      throw new InputError(cause, { file: SCENE_FILE });
    }
    const fractured = readCollection((await textOf(read, "fields.pvd")) ?? "").some(({ part }) => part === 1);
    const first = new Frame(0, await requireOutput(read, 0, fractured));
    const { cells, fractures } = first.output;
    const body = {
      geometry: cells.geometry(),
      fractures: fractures?.geometry(),
      rockOf: cells.values("rock"),
      wells: scene.wells,
    };
    const run = new StoredRun(read, scene, body, first.values("saturation").cells, first, comparison);
    await run.refresh();
    return run;
  }

  get fields(): Field[] {
    const names = Object.keys(FIELD_NAMES) as Field[];
    return names.filter((field) => (field === "difference" ? this.compared > 0 : this.held.frame.has(field)));
  }

  /** How many outputs have a field. */
  outputsWith(field: Field): number {
    return field === "difference" ? this.compared : this.times.length;
  }

  /** Takes in whatever has been written since. */
  async refresh(): Promise<void> {
    const timesIn = async (folder: string): Promise<number[]> =>
      readCollection((await textOf(this.read, `${folder}fields.pvd`)) ?? "")
        .filter(({ part }) => part === 0)
        .map(({ time }) => time);
    const table = (path: string): Promise<Table | undefined> =>
      textOf(this.read, path).then((text) => (text ? parseTable(text) : undefined));
    this.times = await timesIn("");
    this.summary = await jsonOf<Summary>(this.read, "summary.json");
    this.series = await table("series.csv");
    this.solver = await table(SOLVER_FILE);
    if (!this.comparison) return;
    this.compared = (await timesIn(CPU_FOLDER)).length;
    this.cpuSeries = await table(`${CPU_FOLDER}series.csv`);
  }

  async frame(index: number): Promise<Frame> {
    const compared = index < this.compared;
    if (this.held.index === index && this.held.frame.has("difference") === compared) return this.held.frame;
    const fractured = this.body.fractures !== undefined;
    const output = await requireOutput(this.read, index, fractured);
    const onCpu = compared ? await requireOutput((path) => this.read(CPU_FOLDER + path), index, fractured) : undefined;
    this.held = { index, frame: new Frame(this.times[index], output, onCpu) };
    return this.held.frame;
  }
}
