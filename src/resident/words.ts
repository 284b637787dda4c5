// The numbers that take two words on the device: a `Fixed` potential and a `Sum` of saturation.
import { UNITS } from "../backend/webgpu/shader.ts";
import { inUnits } from "../backend/webgpu/sums.ts";

/** As in shaders/resident/fixed.wgsl. */
const PASCAL = 2 ** 28;

const WORD = 2 ** 32;

/** From pressures in Pa. One beyond the range stops at its end. */
export function fixedWords(pressures: ArrayLike<number>): Int32Array {
  const words = new Int32Array(2 * pressures.length);
  for (let i = 0; i < pressures.length; i++) {
    const units = Math.round(Math.max(-(2 ** 62), Math.min(2 ** 62, pressures[i] * PASCAL)));
    const high = Math.floor(units / WORD);
    words[2 * i] = units - high * WORD;
    words[2 * i + 1] = high;
  }
  return words;
}

/** `count` pressures in Pa, from pairs that lie `stride` words apart. */
export function pressuresFrom(words: Int32Array, count: number, stride = 2): Float64Array {
  const pressures = new Float64Array(count);
  for (let i = 0; i < count; i++) pressures[i] = (words[stride * i + 1] * WORD + (words[stride * i] >>> 0)) / PASCAL;
  return pressures;
}

export function sumWords(saturations: Float64Array): Int32Array {
  const words = new Int32Array(2 * saturations.length);
  const rests = new Float32Array(words.buffer);
  for (let i = 0; i < saturations.length; i++) {
    words[2 * i] = inUnits(saturations[i]);
    rests[2 * i + 1] = saturations[i] * UNITS - words[2 * i];
  }
  return words;
}

export function saturationsFrom(words: Int32Array, count: number, stride = 2): Float64Array {
  const rests = asReals(words);
  const saturations = new Float64Array(count);
  for (let i = 0; i < count; i++) saturations[i] = (words[stride * i] + rests[stride * i + 1]) / UNITS;
  return saturations;
}

export function asReals({ buffer, byteOffset, length }: Int32Array): Float32Array {
  return new Float32Array(buffer, byteOffset, length);
}
