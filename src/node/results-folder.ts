import { closeSync, existsSync, mkdirSync, openSync, readdirSync, renameSync, rmSync, writeFileSync } from "node:fs";
import { basename, dirname, extname, join, resolve } from "node:path";
import { deflateSync } from "node:zlib";
import { InputError, RunError } from "../diagnostics/errors.ts";
import type { Deflate } from "../formats/vtk.ts";
import { type Chunk, type FileSink, isResultFile } from "../results/sink.ts";
import { causeOf } from "./files.ts";

/** A folder under `results/` that does not exist yet, named after the case. */
export function newResultsPath(caseFile: string): string {
  const stem = basename(caseFile, extname(caseFile));
  const name = stem.toLowerCase() === "case" ? basename(dirname(resolve(caseFile))) : stem;
  for (let copy = 1; ; copy++) {
    const path = join("results", copy === 1 ? name : `${name}-${copy}`);
    if (!existsSync(path)) return path;
  }
}

/** A folder on disk that takes one run's results. Earlier results stay as they are until the new run has started. */
export class ResultsFolder implements FileSink {
  readonly deflate: Deflate = (bytes, level) => deflateSync(bytes, { level, chunkSize: 1 << 18 });

  constructor(
    readonly path: string,
    force: boolean,
  ) {
    if (this.earlierResults().length > 0 && !force) {
      throw new InputError("this folder holds earlier results. Choose another, or replace them with --force.", {
        file: path,
      });
    }
  }

  open(): Promise<void> {
    try {
      mkdirSync(join(this.path, "fields"), { recursive: true });
      for (const file of this.earlierResults()) rmSync(join(this.path, file));
    } catch (error) {
      throw new InputError(`cannot write results here: ${causeOf(error)}`, { file: this.path });
    }
    return Promise.resolve();
  }

  write(path: string, chunks: Iterable<Chunk>): Promise<void> {
    const target = join(this.path, path);
    const partial = `${target}.partial`;
    try {
      const file = openSync(partial, "w");
      try {
        for (const chunk of chunks) writeFileSync(file, chunk);
      } finally {
        closeSync(file);
      }
      renameSync(partial, target);
    } catch (error) {
      rmSync(partial, { force: true });
      throw new RunError(`Cannot write ${target}: ${causeOf(error)}.`, { cause: error });
    }
    return Promise.resolve();
  }

  private earlierResults(): string[] {
    const list = (folder: string): string[] => {
      try {
        return readdirSync(join(this.path, folder)).map((name) => folder + name);
      } catch (error) {
        if ((error as NodeJS.ErrnoException).code === "ENOENT") return [];
        throw new InputError(`cannot write results here: ${causeOf(error)}`, { file: this.path });
      }
    };
    return [...list(""), ...list("fields/")].filter(isResultFile);
  }
}
