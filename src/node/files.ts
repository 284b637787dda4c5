import { readFile } from "node:fs/promises";
import { dirname, isAbsolute, join } from "node:path";
import type { FileSource } from "../case/origin.ts";

const CAUSES: Readonly<Record<string, string>> = {
  ENOENT: "there is no such file",
  ENOTDIR: "part of the path is a file, not a folder",
  EISDIR: "it is a folder",
  EEXIST: "a file is in the way",
  EACCES: "permission is denied",
  EPERM: "permission is denied",
  EROFS: "the disk is read-only",
  ENOSPC: "the disk is full",
};

/** A file system error in plain words. */
export function causeOf(error: unknown): string {
  const { code = "", message } = error as NodeJS.ErrnoException;
  return CAUSES[code] ?? message;
}

export const nodeFiles: FileSource = {
  read: (path) =>
    readFile(path).catch((error: unknown) => {
      throw new Error(causeOf(error), { cause: error });
    }),
  beside: (file, name) => (isAbsolute(name) ? name : join(dirname(file), name.replaceAll("\\", "/"))),
};
