import type { FileSource } from "../../case/origin.ts";
import { decodeText, isBinary } from "../../formats/text.ts";
import type { Geometry } from "../../formats/vtk.ts";
import type { Vector3 } from "../../mesh/mesh.ts";
import { cellMobility } from "../../model/cell-curves.ts";
import type { DeckFacts } from "../../model/deck-facts.ts";
import { type Model, totalPoreVolume } from "../../model/model.ts";
import type { Phase } from "../../model/terminals.ts";
import type { Body, WellTrack } from "../../plot/section.ts";
import { seriesColumns } from "../series.ts";
import { lengthUnit } from "./units.ts";

export const SCENE_FILE = "scene.json";
export const SCENE_VERSION = 1;

export interface InputFile {
  readonly file: string;
  readonly bytes: number;
  /** Its text, or the start of a long one. A binary file has none. */
  readonly text: string;
  readonly whole: boolean;
}

/** What a run was made from. The case file comes first. */
export interface Provenance {
  readonly inputs: readonly InputFile[];
  /** Changes given as `PATH=VALUE`. */
  readonly settings: readonly string[];
}

export interface SampledRock {
  readonly name: string;
  readonly saturation: readonly number[];
  readonly krw: readonly number[];
  readonly krn: readonly number[];
  readonly pc: readonly number[];
  /** With hysteresis, krn on imbibition after full drainage. */
  readonly krnImbibition?: readonly number[];
}

/** The content of `scene.json`: all that pictures of a run need and that its fields and series lack. */
export interface Scene extends Provenance {
  readonly version: typeof SCENE_VERSION;
  readonly end: number;
  /** The fractures follow the rocks. */
  readonly rocks: readonly SampledRock[];
  readonly wells: readonly WellTrack[];
  /** The names of the boundaries, wells and sources. */
  readonly terminals: readonly string[];
  /** Those of `series.csv`. This key and the rest are missing from the scenes of release 0.1. */
  readonly columns?: readonly string[];
  readonly poreVolume?: number;
  readonly fluids?: Partial<Record<Phase, string>>;
  readonly deck?: Pick<DeckFacts, "start" | "units"> & { readonly wells: readonly string[] };
}

const CURVE_INTERVALS = 80;
const LONGEST_CASE = 200_000;
const LONGEST_OTHER = 4000;

function sampledRock({ rocks, fluids }: Model, rock: number): SampledRock {
  const { name, curves, hysteresis } = rocks[rock];
  const { low, high, krw, krn, pc } = curves;
  const saturation = Array.from({ length: CURVE_INTERVALS + 1 }, (_, k) => low + ((high - low) * k) / CURVE_INTERVALS);
  const sampled = (curve: (s: number) => number): number[] => saturation.map((s) => curve(s));
  const unscaledCell = { rocks: [rocks[rock]], rockOf: new Uint16Array(1), capillaryScale: Float64Array.of(1) };
  const imbibing = (s: number): number =>
    fluids.nonwetting.viscosity * cellMobility(unscaledCell, 0, "nonwetting", s, low);
  const krnImbibition = hysteresis?.scanning && sampled(imbibing);
  return { name, saturation, krw: sampled(krw), krn: sampled(krn), pc: sampled(pc), krnImbibition };
}

export function sceneOf(model: Model, provenance: Provenance = { inputs: [], settings: [] }): Scene {
  const { deck } = model;
  const centre = model.mesh.cellCentroid;
  const centreOf = (cell: number): Vector3 => [centre[3 * cell], centre[3 * cell + 1], centre[3 * cell + 2]];
  const isRock = (cell: number): boolean => cell < model.mesh.cellCount;
  return {
    version: SCENE_VERSION,
    end: model.time.end,
    rocks: model.rocks.map((_, rock) => sampledRock(model, rock)),
    wells: model.wells
      .filter(({ cells }) => cells.some(isRock))
      .map(({ name, cells }) => ({ name, path: Array.from(cells.filter(isRock), centreOf) })),
    terminals: [...model.boundaries, ...model.wells, ...model.sources].map(({ name }) => name),
    columns: seriesColumns(model).map(({ name }) => name),
    poreVolume: totalPoreVolume(model),
    fluids: deck
      ? { wetting: deck.phases.wetting.substance, nonwetting: deck.phases.nonwetting.substance }
      : model.fluidNames,
    deck: deck && { start: deck.start, units: deck.units, wells: deck.wells.map(({ name }) => name) },
    inputs: provenance.inputs,
    settings: provenance.settings,
  };
}

/** What is drawn of a model, in the scene's unit of length. */
export function bodyOf(
  { mesh, fractures, rockOf }: { mesh: Geometry; fractures?: Geometry; rockOf: ArrayLike<number> },
  scene: Scene,
): Body {
  const { name, size } = lengthUnit(scene);
  const scaled = (own: Geometry): Geometry =>
    size === 1 ? own : { ...own, points: own.points.map((at) => at / size) };
  const wells = scene.wells.map((well) => ({
    ...well,
    path: well.path.map(([x, y, z]): Vector3 => [x / size, y / size, z / size]),
  }));
  return { geometry: scaled(mesh), fractures: fractures && scaled(fractures), rockOf, wells, unit: name };
}

/** The case file's name, with its folder's if it is only "case". */
export function titleOf({ inputs }: Provenance): string {
  const [name = "Wetfront run", folder] = inputs[0]?.file.split(/[\\/]/).reverse() ?? [];
  return /^case\.\w+$/i.test(name) && folder && !folder.startsWith(".") ? `${folder}/${name}` : name;
}

/** A source of files that notes in `inputs` each file that is read through it. */
export function noteInputs(source: FileSource): { files: FileSource; inputs: readonly InputFile[] } {
  const inputs: InputFile[] = [];
  const read = async (file: string): Promise<Uint8Array> => {
    const bytes = await source.read(file);
    const longest = inputs.length === 0 ? LONGEST_CASE : LONGEST_OTHER;
    // Ending on a line keeps every character whole.
    const end = bytes.length <= longest ? bytes.length : bytes.lastIndexOf(10, longest) + 1;
    const text = decodeText(bytes.subarray(0, end));
    const binary = isBinary(text);
    if (!inputs.some((input) => input.file === file))
      inputs.push({ file, bytes: bytes.length, text: binary ? "" : text, whole: !binary && end === bytes.length });
    return bytes;
  };
  return { files: { ...source, read }, inputs };
}
