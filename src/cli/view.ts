import { readdirSync, realpathSync, statSync } from "node:fs";
import type { AddressInfo } from "node:net";
import { basename, dirname, join } from "node:path";
import { type Command, InvalidArgumentError } from "commander";
import { isCaseFile } from "../case/memory-files.ts";
import { InputError } from "../diagnostics/errors.ts";
import type { Served } from "../node/app-server.ts";
import { causeOf } from "../node/files.ts";
import { interruptSignal, print, say } from "./terminal.ts";

/** How many folders deep to look for cases and runs. */
const DEEPEST = 2;

export function addView(program: Command): void {
  program
    .command("view")
    .description("open the browser app, served to this machine only")
    .argument("[path]", "a case, a deck, a folder of results, or a folder that holds several")
    .option("--port <number>", "the port to listen on (default: any that is free)", parsePort)
    .option("--no-open", "only print the address")
    .action(view);
}

function parsePort(text: string): number {
  if (!/^\d+$/.test(text) || Number(text) > 65535) throw new InvalidArgumentError("A port is a number up to 65535.");
  return Number(text);
}

async function view(path: string | undefined, { port = 0, open }: { port?: number; open: boolean }): Promise<void> {
  const served = path === undefined ? { entries: [] } : whatToServe(path);
  const { LOOPBACK, serveApp } = await import("../node/app-server.ts");
  const server = await serveApp(served, port).catch((error: NodeJS.ErrnoException) => {
    const cause = error.code === "EADDRINUSE" ? "it is in use" : causeOf(error);
    throw new InputError(`cannot listen on port ${port}: ${cause}. Choose another, or leave out --port.`);
  });
  const signal = interruptSignal();
  const address = `http://${LOOPBACK}:${(server.address() as AddressInfo).port}/`;
  print(address);
  say("Wetfront is served at this address until you press Ctrl-C.");
  const ended = new Promise((resolve) => signal.addEventListener("abort", resolve));
  if (open) await openBrowser(address);
  await ended;
  server.close();
  server.closeAllConnections();
}

function whatToServe(path: string): Served {
  try {
    if (!statSync(path).isDirectory()) {
      if (!isCaseFile(path)) throw new InputError("give a case file, a .DATA deck or a folder", { file: path });
      // A link to a case elsewhere would lead out of its own folder.
      const file = realpathSync(path);
      return { folder: dirname(file), entries: [basename(file)] };
    }
    const entries = entriesIn(path, "");
    if (entries.length > 0) return { folder: path, entries };
    throw new InputError("this folder holds no case, and no run's fields.pvd", { file: path });
  } catch (error) {
    throw error instanceof InputError ? error : new InputError(`cannot open it: ${causeOf(error)}`, { file: path });
  }
}

function entriesIn(root: string, folder: string): string[] {
  const entries = readdirSync(join(root, folder), { withFileTypes: true }).filter(({ name }) => !name.startsWith("."));
  const own = entries
    .filter((entry) => entry.isFile() && (isCaseFile(entry.name) || entry.name === "fields.pvd"))
    .map(({ name }) => folder + name);
  const inner = folder.split("/").length > DEEPEST ? [] : entries.filter((entry) => entry.isDirectory());
  return [
    ...own,
    ...inner.flatMap(({ name }) => (name === "node_modules" ? [] : entriesIn(root, `${folder}${name}/`))),
  ];
}

async function openBrowser(address: string): Promise<void> {
  const { spawn } = await import("node:child_process");
  const openers: Partial<Record<string, string>> = { darwin: "open", win32: "explorer" };
  spawn(openers[process.platform] ?? "xdg-open", [address], { stdio: "ignore", detached: true })
    .on("error", () => say("No browser could be started. Open the address in one."))
    .unref();
}
