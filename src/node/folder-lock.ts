// Whoever wants a folder puts an empty file in it whose name says who they are, and then looks for others' files.
// Of two that come at once, at least one sees the other. A dead process's file can be removed by anyone.
import { existsSync, readdirSync, readFileSync, rmSync, statSync, utimes, writeFileSync } from "node:fs";
import { hostname } from "node:os";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { InputError, RunError } from "../diagnostics/errors.ts";

const LOCK_NAME = /^\.in-use-(\d+)-(\d+)-(.+)$/;

/** A process on another machine counts as dead once it has not touched its file for this long, in ms. */
const SILENCE = 10 * 60_000;

const ATTEMPTS = 4;

const host = (): string => hostname().replace(/[^\w.-]/g, "_");

/** When a live process started, which tells it from an earlier one with its id. "0" where the system does not say. */
function startOf(pid: number): string | undefined {
  try {
    const stat = readFileSync(`/proc/${pid}/stat`, "latin1");
    const fields = stat.slice(stat.lastIndexOf(")") + 2).split(" ");
    return fields[0] === "Z" ? undefined : fields[19];
  } catch {
    try {
      process.kill(pid, 0);
      return "0";
    } catch (error) {
      return (error as NodeJS.ErrnoException).code === "EPERM" ? "0" : undefined;
    }
  }
}

/** The processes that have asked for a folder and not given it back. */
function holdersOf(folder: string): { file: string; who: string; alive: boolean }[] {
  return readdirSync(folder).flatMap((name) => {
    const [, pid, start, machine] = LOCK_NAME.exec(name) ?? [];
    if (pid === undefined) return [];
    const file = join(folder, name);
    const alive =
      machine === host()
        ? [start, "0"].includes(startOf(Number(pid)) ?? "")
        : Date.now() - (statSync(file, { throwIfNoEntry: false })?.mtimeMs ?? 0) < SILENCE;
    return [{ file, who: `process ${pid} on ${machine}`, alive }];
  });
}

export class FolderLock {
  private readonly heartbeat = setInterval(() => this.touch(), SILENCE / 10).unref();

  private constructor(private readonly file: string) {}

  static async take(folder: string): Promise<FolderLock> {
    const own = join(folder, `.in-use-${process.pid}-${startOf(process.pid)}-${host()}`);
    for (let attempt = 1; ; attempt++) {
      writeFileSync(own, "", { flag: "wx" });
      const others = holdersOf(folder).filter(({ file }) => file !== own);
      for (const { file, alive } of others) if (!alive) rmSync(file, { force: true });
      const holder = others.find(({ alive }) => alive);
      if (!holder) return new FolderLock(own);
      rmSync(own);
      if (attempt === ATTEMPTS) {
        const advice = `Wait for it or choose another folder. If that process is gone, delete ${holder.file}.`;
        throw new InputError(`another run (${holder.who}) is using this folder. ${advice}`, { file: folder });
      }
      await sleep(20 * Math.random());
    }
  }

  /** Fails if another machine has given up on this process, so that the two never write together. */
  confirm(): void {
    if (existsSync(this.file)) return;
    throw new RunError(`${this.file} is gone, so the folder was removed or another run has taken it over.`);
  }

  release(): void {
    clearInterval(this.heartbeat);
    rmSync(this.file, { force: true });
  }

  private touch(): void {
    utimes(this.file, new Date(), new Date(), () => undefined);
  }
}
