// VTK's XML formats: unstructured grids with appended, zlib-compressed data, and collections of them over time.
import { zlibSync } from "fflate";
import type { Mesh } from "../mesh/mesh.ts";
import { orientPrisms } from "./vtk-prisms.ts";
import { escapeXml } from "./xml.ts";

type Values = Float64Array | Float32Array | Int32Array | Uint16Array | Uint8Array;

/** Makes a zlib stream. Level 0 only wraps the bytes. */
export type Deflate = (bytes: Uint8Array, level: 0 | 1) => Uint8Array;

export const portableDeflate: Deflate = (bytes, level) => zlibSync(bytes, { level });

/** An array as a file holds it. One that never changes is encoded once and written many times. */
export interface EncodedArray {
  readonly name: string;
  readonly attributes: string;
  readonly chunks: readonly Uint8Array[];
}

const BLOCK_BYTES = 1 << 22;

function typeName(values: Values): string {
  if (values instanceof Float64Array) return "Float64";
  if (values instanceof Float32Array) return "Float32";
  if (values instanceof Int32Array) return "Int32";
  return values instanceof Uint16Array ? "UInt16" : "UInt8";
}

function blocksOf(values: Values): Uint8Array[] {
  const bytes = new Uint8Array(values.buffer, values.byteOffset, values.byteLength);
  const count = Math.ceil(bytes.length / BLOCK_BYTES);
  return Array.from({ length: count }, (_, k) => bytes.subarray(k * BLOCK_BYTES, (k + 1) * BLOCK_BYTES));
}

export function encodeArray(
  name: string,
  values: Values,
  components: number,
  compress: (bytes: Uint8Array) => Uint8Array,
): EncodedArray {
  return withBlocks(name, values, components, blocksOf(values).map(compress));
}

export type CompressLater = (bytes: Uint8Array) => Promise<Uint8Array>;

/** `encodeArray` for a compressor that works elsewhere. */
export async function encodeArrayLater(
  name: string,
  values: Values,
  components: number,
  compress: CompressLater,
): Promise<EncodedArray> {
  return withBlocks(name, values, components, await Promise.all(blocksOf(values).map(compress)));
}

function withBlocks(name: string, values: Values, components: number, blocks: readonly Uint8Array[]): EncodedArray {
  const sizes = [blocks.length, BLOCK_BYTES, values.byteLength % BLOCK_BYTES, ...blocks.map(({ length }) => length)];
  return {
    name,
    attributes: `type="${typeName(values)}" Name="${escapeXml(name)}" NumberOfComponents="${components}"`,
    chunks: [new Uint8Array(BigUint64Array.from(sizes, BigInt).buffer), ...blocks],
  };
}

export type Geometry = Pick<Mesh, "points" | "cellShape" | "cellNodeStart" | "cellNodes">;

export interface EncodedGeometry {
  readonly pointCount: number;
  readonly cellCount: number;
  readonly points: EncodedArray;
  readonly cells: readonly EncodedArray[];
}

function geometryArrays(mesh: Geometry): [name: string, values: Values, components: number][] {
  return [
    ["points", mesh.points, 3],
    ["connectivity", orientPrisms(mesh, "away"), 1],
    ["offsets", mesh.cellNodeStart.subarray(1), 1],
    ["types", mesh.cellShape, 1],
  ];
}

function withArrays(mesh: Geometry, [points, ...cells]: readonly EncodedArray[]): EncodedGeometry {
  return { pointCount: mesh.points.length / 3, cellCount: mesh.cellShape.length, points, cells };
}

export function encodeGeometry(mesh: Geometry, compress: (bytes: Uint8Array) => Uint8Array): EncodedGeometry {
  return withArrays(
    mesh,
    geometryArrays(mesh).map((array) => encodeArray(...array, compress)),
  );
}

export async function encodeGeometryLater(mesh: Geometry, compress: CompressLater): Promise<EncodedGeometry> {
  return withArrays(mesh, await Promise.all(geometryArrays(mesh).map((array) => encodeArrayLater(...array, compress))));
}

/** The pieces of a `.vtu` file. The first cell array is the one that a viewer shows first. */
export function unstructuredGrid(
  geometry: EncodedGeometry,
  cellData: readonly EncodedArray[],
): (string | Uint8Array)[] {
  const appended: Uint8Array[] = [];
  let offset = 0;
  const declare = ({ attributes, chunks }: EncodedArray): string => {
    const element = `<DataArray ${attributes} format="appended" offset="${offset}"/>`;
    appended.push(...chunks);
    offset += chunks.reduce((sum, { length }) => sum + length, 0);
    return element;
  };
  const head = [
    '<?xml version="1.0"?>',
    '<VTKFile type="UnstructuredGrid" version="1.0" byte_order="LittleEndian" header_type="UInt64" compressor="vtkZLibDataCompressor">',
    "<UnstructuredGrid>",
    `<Piece NumberOfPoints="${geometry.pointCount}" NumberOfCells="${geometry.cellCount}">`,
    `<Points>${declare(geometry.points)}</Points>`,
    "<Cells>",
    ...geometry.cells.map(declare),
    "</Cells>",
    `<CellData Scalars="${escapeXml(cellData[0].name)}">`,
    ...cellData.map(declare),
    "</CellData>",
    "</Piece>",
    "</UnstructuredGrid>",
    '<AppendedData encoding="raw">',
    "_",
  ];
  return [head.join("\n"), ...appended, "\n</AppendedData>\n</VTKFile>\n"];
}

export interface CollectionEntry {
  readonly time: number;
  /** Relative to the collection, with forward slashes. */
  readonly file: string;
  readonly part?: number;
}

/** The text of a `.pvd` file. */
export function collection(entries: readonly CollectionEntry[]): string {
  const sets = entries.map(
    ({ time, file, part = 0 }) => `<DataSet timestep="${time}" part="${part}" file="${escapeXml(file)}"/>\n`,
  );
  return `<?xml version="1.0"?>\n<VTKFile type="Collection" version="1.0">\n<Collection>\n${sets.join("")}</Collection>\n</VTKFile>\n`;
}
