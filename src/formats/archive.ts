// Plain data as bytes: the length of a JSON text, that text, and then the typed arrays that it refers to.
// Numbers are little-endian.

const ARRAY_TYPES = {
  Float64Array,
  Float32Array,
  Int32Array,
  Uint32Array,
  Int16Array,
  Uint16Array,
  Int8Array,
  Uint8Array,
  Uint8ClampedArray,
};

/** What stands in the JSON text for a value that JSON lacks. */
interface Marker {
  readonly $number?: string;
  readonly $array?: keyof typeof ARRAY_TYPES;
  readonly start: number;
  readonly bytes: number;
}

/** The chunks share memory with the arrays in `data`. */
export function pack(data: unknown): Uint8Array[] {
  const arrays: Uint8Array[] = [];
  let end = 0;
  const text = JSON.stringify(data, (_, value: unknown) => {
    if (typeof value === "number" && !Number.isFinite(value)) return { $number: String(value) };
    if (!ArrayBuffer.isView(value)) return value;
    arrays.push(new Uint8Array(value.buffer, value.byteOffset, value.byteLength));
    end += value.byteLength;
    return { $array: value.constructor.name, start: end - value.byteLength, bytes: value.byteLength };
  });
  const json = new TextEncoder().encode(text);
  return [new Uint8Array(Uint32Array.of(json.length).buffer), json, ...arrays];
}

export function unpack(bytes: Uint8Array): unknown {
  const first = 4 + new DataView(bytes.buffer, bytes.byteOffset).getUint32(0, true);
  return JSON.parse(new TextDecoder().decode(bytes.subarray(4, first)), (_, value: Marker | null) => {
    if (typeof value?.$number === "string") return Number(value.$number);
    if (typeof value?.$array !== "string") return value;
    const copy = new Uint8Array(bytes.subarray(first + value.start, first + value.start + value.bytes));
    return new ARRAY_TYPES[value.$array](copy.buffer);
  });
}
