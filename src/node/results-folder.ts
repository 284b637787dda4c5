import * as fs from "node:fs";
import { basename, dirname, extname, join, resolve } from "node:path";
import { InputError, RunError } from "../diagnostics/errors.ts";
import type { ByteSource } from "../formats/vtk-reader.ts";
import type { Deflate } from "../formats/vtk.ts";
import type { Background, Chunk, FileSink } from "../results/sink.ts";
import { causeOf, fileSource } from "./files.ts";
import { FolderLock } from "./folder-lock.ts";
import { writeInPool, WriteQueue } from "./write-queue.ts";
import { zlibInPool, zlibSync } from "./zlib.ts";

/** Lists each file before it is first written. Only what it lists is ever replaced or removed. */
const LEDGER = "written.txt";
const LEDGER_HEADING = "# The files that Wetfront wrote here. It replaces and removes no others.";

const PARTIAL = ".partial";

/** The folders under `results/` for a case are `NAME`, `NAME-2` and so on. */
export function defaultPath(caseFile: string, copy = 1): string {
  const stem = basename(caseFile, extname(caseFile));
  const name = stem.toLowerCase() === "case" ? basename(dirname(resolve(caseFile))) || stem : stem;
  return join("results", `${name}${copy === 1 ? "" : `-${copy}`}`);
}

/** The most recent of a case's folders under `results/`, or the first if there is none. */
export function latestResultsPath(caseFile: string): string {
  const first = defaultPath(caseFile);
  const copies = (fs.existsSync("results") ? fs.readdirSync("results") : [])
    .map((name) => join("results", name))
    .filter((path) => path.startsWith(first) && /^(-\d+)?$/.test(path.slice(first.length)));
  return copies.sort((p, q) => fs.statSync(q).mtimeMs - fs.statSync(p).mtimeMs)[0] ?? first;
}

/** A folder on disk that one process writes to. Earlier results stay as they are until `open` is called. */
export class ResultsFolder implements FileSink {
  readonly deflate: Deflate = (bytes, level) => zlibSync(bytes, { level });
  readonly background: Background = {
    deflate: zlibInPool,
    write: (path, chunks) => this.writeBehind(path, chunks),
    settle: () => this.queue.settle(),
  };
  private readonly ledger: Set<string>;
  private readonly queue = new WriteQueue();

  private constructor(
    readonly path: string,
    private readonly lock: FolderLock,
    private readonly made: boolean,
  ) {
    this.ledger = new Set(readLedger(path));
  }

  /** Takes a folder for this process alone, until `release`. */
  static async take(path: string, made = false): Promise<ResultsFolder> {
    let lock: FolderLock | undefined;
    try {
      made ||= fs.mkdirSync(path, { recursive: true }) !== undefined;
      lock = await FolderLock.take(path);
      return new ResultsFolder(path, lock, made);
    } catch (error) {
      lock?.release();
      throw unwritable(error, path);
    }
  }

  /** Takes a new folder under `results/`, named after the case. */
  static takeNew(caseFile: string): Promise<ResultsFolder> {
    for (let copy = 1; ; copy++) {
      const path = defaultPath(caseFile, copy);
      try {
        fs.mkdirSync("results", { recursive: true });
      } catch (error) {
        throw unwritable(error, "results");
      }
      try {
        fs.mkdirSync(path);
        return ResultsFolder.take(path, true);
      } catch (error) {
        if ((error as NodeJS.ErrnoException).code !== "EEXIST") throw unwritable(error, path);
      }
    }
  }

  /** The files of earlier runs that are still there. */
  get results(): string[] {
    return [...this.ledger].filter((file) => fs.existsSync(join(this.path, file)));
  }

  /** Refuses the folder if it has a file that no run wrote, under a name that is needed. */
  requireFree(isNeeded: (file: string) => boolean): void {
    const list = (folder: string): string[] => {
      try {
        return fs.readdirSync(join(this.path, folder)).map((name) => folder + name);
      } catch (error) {
        if ((error as NodeJS.ErrnoException).code === "ENOENT") return [];
        throw unwritable(error, join(this.path, folder));
      }
    };
    const foreign = [...list(""), ...list("fields/")].find((file) => isNeeded(file) && !this.ledger.has(file));
    if (foreign) throw inTheWay(join(this.path, foreign));
  }

  /** Gets the folder ready for writing. The earlier results are removed, unless they are to be continued. */
  open(continuing: boolean): Promise<void> {
    try {
      // The summary and checkpoint vouch for the other files, so they go first.
      const rank = (file: string): number => (/^(summary|checkpoint)\./.test(file) ? 0 : 1);
      if (!continuing) this.remove([...this.ledger].sort((p, q) => rank(p) - rank(q)));
      for (const file of this.ledger) fs.rmSync(join(this.path, file + PARTIAL), { force: true });
      this.writeLedger();
    } catch (error) {
      throw unwritable(error, this.path);
    }
    return Promise.resolve();
  }

  write(path: string, chunks: Iterable<Chunk>): Promise<void> {
    const { queue } = this;
    if (queue.has(path)) return queue.drained.then(() => this.write(path, chunks));
    const target = this.claim(path);
    try {
      if (queue.isEmpty) replaceFile(target, chunks);
      else this.enqueue(path, Promise.resolve(writePartial(target, chunks)));
    } catch (error) {
      throw failedWrite(error, target);
    }
    return Promise.resolve();
  }

  async read(path: string): Promise<Uint8Array | undefined> {
    const file = await this.written(path);
    return file === undefined ? undefined : fs.readFileSync(file);
  }

  async readInParts(path: string): Promise<ByteSource | undefined> {
    const file = await this.written(path);
    return file === undefined ? undefined : fileSource(file);
  }

  /** Removes some of the files that runs wrote. */
  remove(files: readonly string[]): void {
    if (files.length === 0) return;
    for (const file of files.filter((name) => this.ledger.delete(name))) {
      for (const name of [file, file + PARTIAL]) fs.rmSync(join(this.path, name), { force: true });
    }
    this.writeLedger();
  }

  /** A folder that was made for a run that never started is removed again. */
  release(): void {
    this.lock.release();
    if (this.made && fs.existsSync(this.path) && fs.readdirSync(this.path).length === 0) fs.rmdirSync(this.path);
  }

  /** The whole path of a file that a run wrote, once it is there. */
  private async written(path: string): Promise<string | undefined> {
    const file = join(this.path, path);
    await this.queue.drained;
    return this.ledger.has(path) && fs.existsSync(file) ? file : undefined;
  }

  /** Gets ready to write a file, and returns its whole path. */
  private claim(path: string): string {
    const target = join(this.path, path);
    this.queue.throwIfFailed();
    this.lock.confirm();
    if (this.ledger.has(path)) return target;
    try {
      const taken = [target, target + PARTIAL].find((file) => fs.existsSync(file));
      if (taken) throw new Error(`no run wrote ${taken}. Move it away, and add --resume`);
      fs.mkdirSync(dirname(target), { recursive: true });
      fs.appendFileSync(join(this.path, LEDGER), `${path}\n`);
    } catch (error) {
      throw failedWrite(error, target);
    }
    this.ledger.add(path);
    return target;
  }

  private async writeBehind(path: string, chunks: Promise<readonly Chunk[]>): Promise<void> {
    if (this.queue.has(path)) await this.queue.drained;
    const partial = this.claim(path) + PARTIAL;
    this.enqueue(
      path,
      chunks.then((ready) => writeInPool(partial, ready)),
    );
  }

  private enqueue(path: string, written: Promise<void>): void {
    const target = join(this.path, path);
    this.queue.add({
      path,
      written: written.catch((error: unknown) => Promise.reject(failedWrite(error, target))),
      commit: () => {
        this.lock.confirm();
        try {
          fs.renameSync(target + PARTIAL, target);
        } catch (error) {
          throw failedWrite(error, target);
        }
      },
      discard: () => fs.promises.rm(target + PARTIAL, { force: true }),
    });
  }

  private writeLedger(): void {
    replaceFile(join(this.path, LEDGER), [[LEDGER_HEADING, ...this.ledger, ""].join("\n")]);
  }
}

function readLedger(folder: string): string[] {
  const file = join(folder, LEDGER);
  if (!fs.existsSync(file)) return [];
  // A last line without its end was cut short by a full disk.
  const [heading, ...files] = fs.readFileSync(file, "utf8").split(/\r?\n/).slice(0, -1);
  if (heading !== LEDGER_HEADING) throw inTheWay(file);
  return files.filter((path) => path.split(/[/\\]/).every((part) => part !== "" && part !== "." && part !== ".."));
}

/** Replaces a file as a whole or not at all. */
export function replaceFile(target: string, chunks: Iterable<Chunk>): void {
  writePartial(target, chunks);
  try {
    fs.renameSync(target + PARTIAL, target);
  } catch (error) {
    fs.rmSync(target + PARTIAL, { force: true });
    throw error;
  }
}

function writePartial(target: string, chunks: Iterable<Chunk>): void {
  const file = fs.openSync(target + PARTIAL, "w");
  try {
    try {
      for (const chunk of chunks) fs.writeFileSync(file, chunk);
    } finally {
      fs.closeSync(file);
    }
  } catch (error) {
    fs.rmSync(target + PARTIAL, { force: true });
    throw error;
  }
}

function failedWrite(error: unknown, target: string): RunError {
  return new RunError(`Cannot write ${target}: ${causeOf(error)}.`, { cause: error });
}

function inTheWay(file: string): InputError {
  return new InputError("no run wrote this file, and results need its name. Move it, or choose another folder.", {
    file,
  });
}

function unwritable(error: unknown, file: string): InputError {
  return error instanceof InputError ? error : new InputError(`cannot write results here: ${causeOf(error)}`, { file });
}
