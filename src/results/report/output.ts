import { GridFile } from "../../formats/vtk-reader.ts";
import type { MapValues } from "../../plot/map.ts";
import { cellValues, type Field } from "./quantities.ts";

/** Reads a file of a results folder, if it is there. */
export type ReadResult = (path: string) => Promise<Uint8Array | undefined>;

/** The fields at one time, as a results folder holds them. */
export interface Output {
  readonly cells: GridFile;
  readonly fractures?: GridFile;
}

export function outputFile(index: number, suffix = ""): string {
  return `fields/${String(index).padStart(4, "0")}${suffix}.vtu`;
}

export async function readOutput(read: ReadResult, index: number, withFractures: boolean): Promise<Output | undefined> {
  const grid = async (file: string): Promise<GridFile | undefined> => {
    const bytes = await read(file);
    return bytes && new GridFile(bytes, file);
  };
  const cells = await grid(outputFile(index));
  return cells && { cells, fractures: withFractures ? await grid(outputFile(index, "-fractures")) : undefined };
}

export function fieldValues({ cells, fractures }: Output, field: Field): MapValues {
  return {
    cells: cellValues(field, cells.values(field)),
    fractures: fractures?.has(field) ? cellValues(field, fractures.values(field)) : undefined,
  };
}
