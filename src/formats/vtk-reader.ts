// Reads back the files that vtk.ts writes, and no other dialect of the format.
import { unzlibSync } from "fflate";
import { InputError } from "../diagnostics/errors.ts";
import { orientPrisms } from "./vtk-prisms.ts";
import type { CollectionEntry, Geometry } from "./vtk.ts";
import { unescapeXml } from "./xml.ts";

const ARRAY_TYPES = {
  Float64: Float64Array,
  Float32: Float32Array,
  Int32: Int32Array,
  UInt16: Uint16Array,
  UInt8: Uint8Array,
} as const;

export type StoredValues = InstanceType<(typeof ARRAY_TYPES)[keyof typeof ARRAY_TYPES]>;

const DATA_MARK = '<AppendedData encoding="raw">\n_';
/** No zlib stream unpacks to more than this many times its size. */
const GREATEST_RATIO = 1100;

/** Bytes that need not all be in memory. */
export interface ByteSource {
  readonly length: number;
  subarray(start: number, end: number): Uint8Array;
}

/** The bytes up to the data, or none if they do not start. */
function headOf(source: ByteSource): Uint8Array {
  for (let length = 1 << 12; ; length *= 16) {
    const bytes = source.subarray(0, length);
    const start = bytes.findIndex((byte, k) => byte === 0x5f && bytes[k - 1] === 0x0a) + 1;
    if (start > 0 || length >= source.length) return bytes.subarray(0, start);
  }
}

/** A `.vtu` file. Each array is unpacked only when it is asked for. */
export class GridFile {
  /** The names of the cells' arrays, in the order of the file. */
  readonly names: string[] = [];
  private readonly arrays = new Map<string, { type: string; at: number }>();

  constructor(
    private readonly bytes: ByteSource,
    private readonly file: string,
  ) {
    const headBytes = headOf(bytes);
    const start = headBytes.length;
    const head = new TextDecoder().decode(headBytes);
    if (!head.endsWith(DATA_MARK)) throw this.damaged();
    for (const found of head.matchAll(/<DataArray type="(\w+)" Name="([^"]+)".*? offset="(\d+)"/g)) {
      const [, type, name, offset] = found;
      this.arrays.set(unescapeXml(name), { type, at: start + Number(offset) });
      if (found.index > head.indexOf("<CellData")) this.names.push(unescapeXml(name));
    }
  }

  has(name: string): boolean {
    return this.arrays.has(name);
  }

  values(name: string): StoredValues {
    const { type, at } = this.arrays.get(name) ?? { type: "", at: 0 };
    try {
      return new ARRAY_TYPES[type as keyof typeof ARRAY_TYPES](this.unpack(at));
    } catch {
      throw this.damaged();
    }
  }

  geometry(): Geometry {
    const ends = this.values("offsets");
    const cellNodeStart = new Int32Array(ends.length + 1);
    cellNodeStart.set(ends, 1);
    const stored = {
      points: this.values("points") as Float64Array,
      cellNodes: this.values("connectivity") as Int32Array,
      cellShape: this.values("types") as Uint8Array,
      cellNodeStart,
    };
    return { ...stored, cellNodes: orientPrisms(stored, "toward") };
  }

  private unpack(at: number): ArrayBuffer {
    const { bytes } = this;
    const word = (index: number): number => {
      const own = bytes.subarray(at + 8 * index, at + 8 * (index + 1));
      return Number(new DataView(own.buffer, own.byteOffset, own.length).getBigUint64(0, true));
    };
    const [blocks, full, last] = [word(0), word(1), word(2)];
    const size = last > 0 ? (blocks - 1) * full + last : blocks * full;
    if (size > GREATEST_RATIO * bytes.length) throw this.damaged();
    const target = new Uint8Array(size);
    for (let block = 0, from = at + 8 * (3 + blocks); block < blocks; block++) {
      const end = from + word(3 + block);
      if (end > bytes.length) throw this.damaged();
      unzlibSync(bytes.subarray(from, end), { out: target.subarray(block * full, (block + 1) * full) });
      from = end;
    }
    return target.buffer;
  }

  private damaged(): InputError {
    return new InputError("this file is damaged, or was not written by Wetfront", { file: this.file });
  }
}

/** The entries of a `.pvd` file. */
export function readCollection(text: string): CollectionEntry[] {
  const sets = text.matchAll(/<DataSet timestep="([^"]+)" part="(\d+)" file="([^"]+)"/g);
  return Array.from(sets, ([, time, part, file]) => ({ time: Number(time), part: Number(part), file }));
}
