import { closeSync, openSync, readSync, statSync } from "node:fs";
import { readFile, stat } from "node:fs/promises";
import { dirname, isAbsolute, join } from "node:path";
import { MOST_CASE_BYTES, MOST_FILE_BYTES, tooLarge } from "../case/limits.ts";
import type { FileSource } from "../case/origin.ts";
import type { ByteSource } from "../formats/vtk-reader.ts";

const CAUSES: Readonly<Record<string, string>> = {
  ENOENT: "there is no such file",
  ENOTDIR: "part of the path is a file, not a folder",
  EISDIR: "it is a folder",
  EEXIST: "a file is in the way",
  EACCES: "permission is denied",
  EPERM: "permission is denied",
  EROFS: "the disk is read-only",
  ENOSPC: "the disk is full",
  EDQUOT: "the disk quota is used up",
  EFBIG: "the file would be larger than this system allows",
  ENAMETOOLONG: "the name is too long",
};

/** A file system error in plain words. */
export function causeOf(error: unknown): string {
  const { code = "", message } = error as NodeJS.ErrnoException;
  return CAUSES[code] ?? message;
}

async function readWithinLimit(path: string): Promise<Uint8Array> {
  const status = await stat(path);
  if (!status.isFile()) throw new Error(status.isDirectory() ? CAUSES.EISDIR : "it is not a regular file");
  const limit = /\.(ya?ml|json)$/i.test(path) ? MOST_CASE_BYTES : MOST_FILE_BYTES;
  if (status.size > limit) throw new Error(tooLarge(status.size, limit));
  return readFile(path);
}

export const nodeFiles: FileSource = {
  read: (path) =>
    readWithinLimit(path).catch((error: unknown) => {
      throw new Error(causeOf(error), { cause: error });
    }),
  beside: (file, name) => (isAbsolute(name) ? name : join(dirname(file), name.replaceAll("\\", "/"))),
};

/** Keeps each file in `contents`, so that later edits on disk change nothing. */
export function filesReadOnce(contents: Map<string, Uint8Array>): FileSource {
  const read = async (path: string): Promise<Uint8Array> => {
    const bytes = contents.get(path) ?? (await nodeFiles.read(path));
    contents.set(path, bytes);
    return bytes;
  };
  return { ...nodeFiles, read };
}

/** A file whose parts are read when they are asked for. */
export function fileSource(path: string): ByteSource {
  const { size } = statSync(path);
  const subarray = (start: number, end: number): Uint8Array => {
    const bytes = new Uint8Array(Math.max(0, Math.min(end, size) - start));
    const file = openSync(path, "r");
    try {
      return bytes.subarray(0, readSync(file, bytes, 0, bytes.length, start));
    } finally {
      closeSync(file);
    }
  };
  return { length: size, subarray };
}
