import type { Deflate } from "../formats/vtk.ts";

export type Chunk = string | Uint8Array;

/** Where a run's files go. Paths are relative, with forward slashes. */
export interface FileSink {
  /** Called before the first write, once the run is known to start. Only a resumed run keeps what was there. */
  open(resuming: boolean): Promise<void>;
  /** Replaces a file as a whole or not at all. */
  write(path: string, chunks: Iterable<Chunk>): Promise<void>;
  /** A file that this run wrote, before a resume or since, if there is one. */
  read(path: string): Promise<Uint8Array | undefined>;
  /** A faster compressor than the portable one, where the platform has it. */
  readonly deflate?: Deflate;
}
