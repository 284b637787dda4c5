import { spawn } from "node:child_process";
import { once } from "node:events";
import { appendFileSync, closeSync, openSync } from "node:fs";
import { join } from "node:path";
import { type Member, memberLog } from "../study/study.ts";
import { PACKAGE_ROOT } from "./package.ts";

/** What starts this very release of the command. */
export const OWN_COMMAND = [process.execPath, join(PACKAGE_ROOT, "dist/cli/main.js")];

export interface PoolOptions {
  readonly jobs: number;
  /** Aborting makes the running members save a checkpoint and stop, and starts no more. */
  readonly signal: AbortSignal;
  readonly onEnd: (member: Member) => void;
}

/** Runs each member in a process of its own, so that no crash of one reaches another. */
export async function runMembers(folder: string, members: readonly Member[], options: PoolOptions): Promise<void> {
  const waiting = members.values();
  const work = async (): Promise<void> => {
    for (const member of waiting) {
      if (options.signal.aborted) return;
      await runProcess(folder, member, options.signal);
      options.onEnd(member);
    }
  };
  await Promise.all(Array.from({ length: Math.min(options.jobs, members.length) }, work));
}

async function runProcess(folder: string, { id }: Member, signal: AbortSignal): Promise<void> {
  const log = openSync(join(folder, memberLog(id)), "a");
  const [node, main] = OWN_COMMAND;
  // The channel closes if this process is killed, which tells the member to stop.
  const child = spawn(node, [main, "sweep-member", folder, String(id)], { stdio: ["ignore", log, log, "ipc"] });
  const stop = (): void => (child.connected ? child.disconnect() : undefined);
  signal.addEventListener("abort", stop);
  try {
    const [, killer] = (await once(child, "exit")) as [number | null, string | null];
    if (killer && !signal.aborted)
      appendFileSync(log, `\nerror: it was ended by ${killer}, perhaps for lack of memory.\n`);
  } finally {
    signal.removeEventListener("abort", stop);
    closeSync(log);
  }
}
