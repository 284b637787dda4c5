// Expressions once they are in AssemblyScript, and the places in memory that they read and write.
import { type ArrayType, INT, machineType, REAL, type Type } from "./types.ts";

export interface Value {
  readonly code: string;
  readonly type: Type;
  /** If it is known before the kernel runs. */
  readonly constant?: number;
  /** Of an int: the same as a sum, whose `offset` a load or a store can take for nothing. */
  readonly sum?: { readonly code: string; readonly offset: number };
}

/** What can be assigned to: a variable, or a number in memory. */
export type Place =
  | { readonly type: Type; readonly variable: string; readonly widen?: () => void }
  | {
      readonly type: Type;
      readonly address: string;
      readonly offset: number;
      readonly stored: string;
      readonly array?: ArrayType;
    };

export function numeral(constant: number, type: Type): Value {
  const digits = type.kind === "real" && Number.isFinite(constant) ? constant.toExponential() : String(constant);
  return { code: `${machineType(type)}(${digits})`, type, constant };
}

export function read(place: Place): Value {
  if ("variable" in place) return { code: place.variable, type: place.type };
  const { type, stored, address, offset } = place;
  return { code: `${machineType(type)}(load<${stored}>(${address}, ${offset}))`, type };
}

export function written(place: Place, code: string): string {
  if ("variable" in place) return `${place.variable} = ${code}`;
  if (place.array) place.array.isWritten = true;
  return `store<${place.stored}>(${place.address}, ${place.stored}(${code}), ${place.offset})`;
}

/** Every field of an object and every item of a list takes this many bytes. A list's length lies before it. */
export const SLOT = 8;

export function slotAt(address: string, offset: number, type: Type): Place {
  return { type, address, offset, stored: type.kind === "real" ? "f64" : "i32" };
}

export function elementAt(address: string, array: ArrayType, index: Value): Place {
  const { stored, bytes } = array.element;
  const { code, offset } =
    index.constant === undefined
      ? (index.sum ?? { code: index.code, offset: 0 })
      : { code: "0", offset: index.constant };
  const type = stored.startsWith("f") ? REAL : INT;
  return { type, address: `${address} + ${code} * ${bytes}`, offset: bytes * offset, stored, array };
}

/** JavaScript's truth, by which NaN is false too. AssemblyScript's is the same. */
export function truthOf({ code, type }: Value): string {
  return type.kind === "bool" ? code : `!!${code}`;
}
