import { InputError } from "../diagnostics/errors.ts";
import { readCollection } from "../formats/vtk-reader.ts";
import { type Range, rangeOf } from "../plot/axis.ts";
import { type Extent, extentOf } from "../plot/extent.ts";
import type { MapValues } from "../plot/map.ts";
import type { Body } from "../plot/section.ts";
import {
  differenceOf,
  fieldsOf,
  fieldValues,
  type Output,
  type ReadResult,
  readText,
  requireOutput,
} from "../results/report/output.ts";
import { bodyOf, type Scene, SCENE_FILE, SCENE_VERSION } from "../results/report/scene.ts";
import { SOLVER_FILE } from "../results/report/solver-log.ts";
import { storedHistory, storedTable } from "../results/report/stored-tables.ts";
import type { Table } from "../results/report/table.ts";
import { timeNames } from "../results/report/units.ts";
import type { Summary } from "../results/summary.ts";
import { CPU_FOLDER } from "./worker/messages.ts";

async function jsonOf<Content>(read: ReadResult, file: string): Promise<Content | undefined> {
  const text = await readText(read, file);
  try {
    return text === undefined ? undefined : (JSON.parse(text) as Content);
  } catch {
    throw new InputError("this file is damaged", { file });
  }
}

/** The fields at one output time, each unpacked when it is first needed. */
export class Frame {
  readonly fields: readonly string[];
  private readonly unpacked = new Map<string, MapValues & { range: Range }>();

  constructor(
    scene: Scene,
    readonly time: number,
    readonly output: Output,
    private readonly onCpu?: Output,
  ) {
    this.fields = [...fieldsOf(output, scene), ...(onCpu ? ["difference"] : [])];
  }

  values(field: string): MapValues & { range: Range } {
    const { output, onCpu, unpacked } = this;
    const held = unpacked.get(field);
    if (held) return held;
    const values =
      field === "difference" && onCpu
        ? differenceOf(this.values("saturation"), fieldValues(onCpu, "saturation"))
        : fieldValues(output, field);
    const made = { ...values, range: rangeOf([values.cells, values.fractures ?? []]) };
    unpacked.set(field, made);
    return made;
  }
}

/** A folder of results, be it on disk, on a server, or being written by a run in this page. */
export class StoredRun {
  times: readonly number[] = [];
  timeNames: readonly string[] = [];
  summary?: Summary;
  series?: Table;
  solver?: Table;
  /** In a comparison, the CPU's series and how many of its outputs there are. */
  cpuSeries?: Table;
  private compared = 0;
  private readonly met: Set<string>;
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
    this.met = new Set(first.fields);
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
    const fractured = readCollection((await readText(read, "fields.pvd")) ?? "").some(({ part }) => part === 1);
    const first = new Frame(scene, 0, await requireOutput(read, 0, fractured));
    const { cells, fractures } = first.output;
    const body = bodyOf(
      { mesh: cells.geometry(), fractures: fractures?.geometry(), rockOf: cells.values("rock") },
      scene,
    );
    const columns = scene.columns ?? [...((await storedTable(read, "series.csv"))?.keys() ?? [])];
    const run = new StoredRun(read, { ...scene, columns }, body, first.values("saturation").cells, first, comparison);
    await run.refresh();
    return run;
  }

  /** Those of every output that has been read. */
  get fields(): string[] {
    return [...new Set([...this.met, ...(this.compared > 0 ? ["difference"] : [])])];
  }

  /** How many outputs have a field. */
  outputsWith(field: string): number {
    return field === "difference" ? this.compared : this.times.length;
  }

  /** Takes in whatever has been written since. */
  async refresh(): Promise<void> {
    const timesIn = async (folder: string): Promise<number[]> =>
      readCollection((await readText(this.read, `${folder}fields.pvd`)) ?? "")
        .filter(({ part }) => part === 0)
        .map(({ time }) => time);
    this.times = await timesIn("");
    this.timeNames = timeNames(this.scene, this.times);
    this.summary = await jsonOf<Summary>(this.read, "summary.json");
    this.series = await storedHistory(this.read, this.scene);
    this.solver = await storedTable(this.read, SOLVER_FILE);
    if (!this.comparison && !this.summary?.difference) return;
    this.compared = (await timesIn(CPU_FOLDER)).length;
    this.cpuSeries = await storedHistory((path) => this.read(CPU_FOLDER + path), this.scene);
  }

  async frame(index: number): Promise<Frame> {
    const compared = index < this.compared;
    if (this.held.index === index && this.held.frame.fields.includes("difference") === compared) return this.held.frame;
    const fractured = this.body.fractures !== undefined;
    const output = await requireOutput(this.read, index, fractured);
    const onCpu = compared ? await requireOutput((path) => this.read(CPU_FOLDER + path), index, fractured) : undefined;
    this.held = { index, frame: new Frame(this.scene, this.times[index], output, onCpu) };
    for (const field of this.held.frame.fields) this.met.add(field);
    return this.held.frame;
  }
}
