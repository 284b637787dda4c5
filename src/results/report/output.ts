import { InputError } from "../../diagnostics/errors.ts";
import { type ByteSource, GridFile } from "../../formats/vtk-reader.ts";
import type { MapValues } from "../../plot/map.ts";
import type { Scene } from "./scene.ts";

/** Reads a file of a results folder, if it is there. */
export type ReadResult = (path: string) => Promise<Uint8Array | undefined>;

export async function readText(read: ReadResult, path: string): Promise<string | undefined> {
  const bytes = await read(path);
  return bytes && new TextDecoder().decode(bytes);
}

/** The fields at one time, as a results folder holds them. */
export interface Output {
  readonly cells: GridFile;
  readonly fractures?: GridFile;
}

export function outputFile(index: number, suffix = ""): string {
  return `fields/${String(index).padStart(4, "0")}${suffix}.vtu`;
}

export async function readOutput(
  read: (path: string) => Promise<ByteSource | undefined>,
  index: number,
  withFractures: boolean,
): Promise<Output | undefined> {
  const grid = async (file: string): Promise<GridFile | undefined> => {
    const bytes = await read(file);
    return bytes && new GridFile(bytes, file);
  };
  const cells = await grid(outputFile(index));
  return cells && { cells, fractures: withFractures ? await grid(outputFile(index, "-fractures")) : undefined };
}

export async function requireOutput(read: ReadResult, index: number, withFractures: boolean): Promise<Output> {
  const output = await readOutput(read, index, withFractures);
  if (!output) throw new InputError(`output ${index} is missing from the folder "fields"`);
  return output;
}

/** Those that are worth drawing, with the rocks last. */
export function fieldsOf({ cells }: Output, { rocks }: Pick<Scene, "rocks">): string[] {
  // The scene has the curves of drainage alone, and those of imbibition may give a pc where these do not.
  const hasCapillarity = (): boolean =>
    rocks.some(({ pc }) => pc.some(Boolean)) || cells.values("capillary_pressure").some(Boolean);
  const isDrawn = (name: string): boolean =>
    name === "capillary_pressure" ? hasCapillarity() : name !== "rock" && name !== "volume";
  return [...cells.names.filter(isDrawn), ...(rocks.length > 1 ? ["rock"] : [])];
}

/** In m/s. Anything slower is rounding. */
const LEAST_SPEED = 1e-20;

/** A field's value in each cell: of the velocity, its size. */
function cellValues(file: GridFile, field: string): ArrayLike<number> {
  const stored = file.values(field);
  if (field !== "velocity") return stored;
  const speed = new Float32Array(stored.length / 3);
  for (let i = 0; i < speed.length; i++) {
    const size = Math.sqrt(stored[3 * i] ** 2 + stored[3 * i + 1] ** 2 + stored[3 * i + 2] ** 2);
    if (size > LEAST_SPEED) speed[i] = size;
  }
  return speed;
}

export function fieldValues({ cells, fractures }: Output, field: string): MapValues {
  return {
    cells: cellValues(cells, field),
    fractures: fractures?.has(field) ? cellValues(fractures, field) : undefined,
  };
}

export function differenceOf(gpu: MapValues, cpu: MapValues): MapValues {
  const less = (first: ArrayLike<number>, second: ArrayLike<number>): Float64Array =>
    Float64Array.from(first).map((value, i) => value - second[i]);
  return {
    cells: less(gpu.cells, cpu.cells),
    fractures: gpu.fractures && cpu.fractures && less(gpu.fractures, cpu.fractures),
  };
}
