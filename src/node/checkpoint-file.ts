// A checkpoint on disk: a line of text with the format's version and a CRC-32 of the rest, and then the packed data.
import { readFileSync } from "node:fs";
import { crc32 } from "node:zlib";
import { InputError } from "../diagnostics/errors.ts";
import { pack, unpack } from "../formats/archive.ts";
import type { Checkpoint } from "../results/checkpoint.ts";
import type { Chunk } from "../results/sink.ts";
import { causeOf } from "./files.ts";

export const CHECKPOINT_FILE = "checkpoint.bin";

const CHECKPOINT_VERSION = 1;
const HEADER = /^Wetfront checkpoint (\d+) ([0-9a-f]+)\n/;

export function checkpointChunks(checkpoint: Checkpoint): Chunk[] {
  // zlib takes an empty chunk for a request to start again.
  const chunks = pack(checkpoint).filter(({ length }) => length > 0);
  const checksum = chunks.reduce((sum, chunk) => crc32(chunk, sum), 0);
  return [`Wetfront checkpoint ${CHECKPOINT_VERSION} ${checksum.toString(16)}\n`, ...chunks];
}

export function readCheckpoint(file: string): Checkpoint {
  let bytes: Buffer;
  try {
    bytes = readFileSync(file);
  } catch (error) {
    throw new InputError(`cannot read this checkpoint: ${causeOf(error)}`, { file });
  }
  const [header = "", version, checksum] = HEADER.exec(bytes.toString("latin1", 0, 64)) ?? [];
  if (Number(version) > CHECKPOINT_VERSION) {
    const message = `this checkpoint has format version ${version}, and this release reads up to ${CHECKPOINT_VERSION}`;
    throw new InputError(`${message}. Resume with a newer Wetfront.`, { file });
  }
  const body = bytes.subarray(header.length);
  if (Number(version) !== CHECKPOINT_VERSION || body.length === 0 || crc32(body).toString(16) !== checksum) {
    throw new InputError("this checkpoint is damaged. Restore it from a copy, or start again with --force.", { file });
  }
  return unpack(body) as Checkpoint;
}
