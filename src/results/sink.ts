import type { ByteSource } from "../formats/vtk-reader.ts";
import type { Deflate } from "../formats/vtk.ts";

export type Chunk = string | Uint8Array;

/** Below this many cells, an output is written in less time than it takes to hand it over. */
export const LEAST_CELLS_IN_BACKGROUND = 30_000;

/** Work on other threads, while the run goes on. No array that it is given may change afterward. */
export interface Background {
  readonly deflate: (bytes: Uint8Array, level: 0 | 1) => Promise<Uint8Array>;
  /** As `FileSink.write`, but it does not wait for the file. Files still appear in the order of the calls to both. */
  write(path: string, chunks: Promise<readonly Chunk[]>): Promise<void>;
  /** Waits for every file. If one failed, nothing is written after it until this has thrown its error. */
  settle(): Promise<void>;
}

/** Where a run's files go. Paths are relative, with forward slashes. */
export interface FileSink {
  /** Called before the first write, once the run is known to start. Only a resumed run keeps what was there. */
  open(resuming: boolean): Promise<void>;
  /** Replaces a file as a whole or not at all. */
  write(path: string, chunks: Iterable<Chunk>): Promise<void>;
  /** A file that this run wrote, before a resume or since, if there is one. */
  read(path: string): Promise<Uint8Array | undefined>;
  /** As `read`, but it fetches only the parts that are asked for. */
  readInParts?(path: string): Promise<ByteSource | undefined>;
  /** A faster compressor than the portable one, where the platform has it. */
  readonly deflate?: Deflate;
  readonly background?: Background;
}
