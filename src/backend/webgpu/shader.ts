import { wgsl } from "wgsl-preprocessor/wgsl-preprocessor.js";
import { INTERVALS } from "../../physics/rock-table.ts";
import { SHADERS } from "./shaders.gen.ts";

export type ShaderName = keyof typeof SHADERS;

/** Names for a shader. A number becomes a `u32` constant, and `#if NAME` holds unless the value is false or missing. */
export type Definitions = Readonly<Record<string, number | Real | boolean | undefined>>;

/** It becomes an `f32` constant. */
export interface Real {
  readonly real: number;
}

/** Threads per workgroup. */
export const WORKGROUP = 64;

/** Rows whose entries are interleaved, so that neighbouring threads read neighbouring words. */
export const SLICE = 32;

/** The device counts saturations in whole units, this many to 1. */
export const UNITS = 2 ** 28;

const COMMON: Definitions = { WORKGROUP, SLICE, INTERVALS, NONE: 2 ** 32 - 1 };

/** The WGSL of a file in shaders/, with its `#if` and `#include` lines resolved. */
export function shaderCode(name: ShaderName, definitions: Definitions): string {
  const constants = Object.entries({ ...COMMON, ...definitions }).map(([key, value]) => {
    if (typeof value === "object") return `const ${key} = ${value.real}f;\n`;
    return typeof value === "number" ? `const ${key} = ${value}u;\n` : "";
  });
  return `${constants.join("")}const UNITS = ${UNITS}.0;\n${resolved(name, definitions)}`;
}

function resolved(name: ShaderName, definitions: Definitions): string {
  const parts = SHADERS[name].split(/(?<=#(?:if|elif) )(\w+)/);
  const texts = parts.filter((_, k) => k % 2 === 0);
  const conditions = parts.filter((_, k) => k % 2 === 1).map((key) => (definitions[key] ?? false) !== false);
  return wgsl(texts, ...conditions).replace(/#include (\S+)/g, (_, file: ShaderName) => resolved(file, definitions));
}

/** The bindings that a shader declares. The first is its parameters. */
export function bindingsOf(code: string): GPUBindGroupLayoutEntry[] {
  const COMPUTE_STAGE = 4;
  const layouts: Record<string, GPUBufferBindingLayout> = {
    uniform: { type: "uniform", hasDynamicOffset: true },
    "storage, read": { type: "read-only-storage" },
    "storage, read_write": { type: "storage" },
  };
  return Array.from(code.matchAll(/@binding\((\d+)\) var<([^>]+)>/g), ([, binding, space]) => ({
    binding: Number(binding),
    visibility: COMPUTE_STAGE,
    buffer: layouts[space],
  }));
}

const number = new Float32Array(1);
const bits = new Uint32Array(number.buffer);

/** An `f32` as a word among a dispatch's parameters. */
export function floatWord(value: number): number {
  number[0] = value;
  return bits[0];
}
