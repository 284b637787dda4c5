// The host's side of shaders/stiff.wgsl.
import { NONE } from "../../compute/network.ts";
import { MOST_SECANTS, MOST_SWEEPS } from "../../compute/transport.ts";
import type { GpuWork } from "../../compute/gpu-work.ts";
import { floatWord } from "./shader.ts";

/** The sums before the first record, and in each. */
export const STIFF_LAYOUT = { STIFF_HEADER: 2, STIFF_SUMS: 4 };

export const STIFF_VARIANT = { STIFF: true, ...STIFF_LAYOUT, MOST_SWEEPS, MOST_SECANTS };

/** The sums that `count` stiff volumes take. Record k starts after those of k volumes. */
export function stiffSums(count: number): number {
  return STIFF_LAYOUT.STIFF_HEADER + STIFF_LAYOUT.STIFF_SUMS * count;
}

/** Starts record k, for the volume in row k. `words` begins with the header, and the content is in units. */
export function writeStiffRecord(words: Int32Array, k: number, stiffness: number, content: number): void {
  words.set([k, floatWord(stiffness), content, 0, 0, 0, 0, floatWord(stiffness)], 2 * stiffSums(k));
}

export function stiffContent(words: Int32Array, k: number): number {
  return words[2 * stiffSums(k) + 2];
}

/** Reads the header, and counts its serial rounds. `unsettled` is a row. */
export function stiffOutcome(words: Int32Array, work: GpuWork): { evaluations: number; unsettled: number } {
  work.gpuSerialRounds += new Float32Array(words.buffer, words.byteOffset, 2)[1];
  return { evaluations: words[0], unsettled: words[2] > 0 ? words[2] - 1 : NONE };
}
