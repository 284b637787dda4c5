// Serves the app, and one folder for it to read, to this machine alone.
import { createReadStream } from "node:fs";
import { realpath, stat } from "node:fs/promises";
import { createServer, type IncomingMessage, type Server, type ServerResponse } from "node:http";
import { extname, isAbsolute, join, relative, sep } from "node:path";
import { pipeline } from "node:stream/promises";
import { PACKAGE_ROOT } from "./package.ts";

/** What the app is to open. */
export interface Served {
  readonly folder?: string;
  /** Each case or deck, and the `fields.pvd` of each run, by its path in the folder. */
  readonly entries: readonly string[];
}

export const LOOPBACK = "127.0.0.1";

const APP_FOLDER = join(PACKAGE_ROOT, "dist", "app");

const APP_TYPES: Readonly<Record<string, string>> = {
  ".html": "text/html; charset=utf-8",
  ".js": "text/javascript",
  ".css": "text/css",
  ".svg": "image/svg+xml",
  ".json": "application/json",
  ".txt": "text/plain; charset=utf-8",
};

const HEADERS = {
  "Cache-Control": "no-store",
  "X-Content-Type-Options": "nosniff",
  "X-Frame-Options": "DENY",
  "Cross-Origin-Resource-Policy": "same-origin",
};

/** Resolves once it is listening. Port 0 takes any that is free. */
export function serveApp(served: Served, port: number): Promise<Server> {
  const server = createServer((request, response) => {
    answer(served, request, response).catch(() => response.destroy());
  });
  return new Promise((resolve, reject) => server.once("error", reject).listen(port, LOOPBACK, () => resolve(server)));
}

async function answer(served: Served, request: IncomingMessage, response: ServerResponse): Promise<void> {
  const send = (status: number, text: string, type = "text/plain"): void =>
    void response.writeHead(status, { ...HEADERS, "Content-Type": type }).end(text);
  // Another site can point its own name at this machine, but cannot choose this header. The port may be a tunnel's.
  if (!/^(localhost|127\.0\.0\.1|\[::1\])(:\d+)?$/i.test(request.headers.host ?? ""))
    return send(403, "Open this page as localhost or 127.0.0.1.");
  if (request.method !== "GET" && request.method !== "HEAD") return send(405, "Files can only be read.");
  const path = (request.url ?? "/").replace(/\?.*/s, "");
  if (path === "/served.json") return send(200, JSON.stringify(served.entries), APP_TYPES[".json"]);

  const own = path.startsWith("/files/");
  const folder = own ? served.folder : APP_FOLDER;
  const file = folder && (await fileInside(folder, own ? path.slice("/files/".length) : path.slice(1) || "index.html"));
  if (!file) return send(404, "There is no such file.");
  // The user's files are never given a type that a browser would run.
  const type = (own ? undefined : APP_TYPES[extname(file)]) ?? "application/octet-stream";
  response.writeHead(200, { ...HEADERS, "Content-Type": type });
  if (request.method === "HEAD") response.end();
  else await pipeline(createReadStream(file, { highWaterMark: 1 << 20 }), response);
}

/** The plain file that a URL's path names, if it lies in the folder once links are followed, and is not hidden. */
async function fileInside(folder: string, encoded: string): Promise<string | undefined> {
  try {
    const root = await realpath(folder);
    const path = await realpath(join(root, decodeURIComponent(encoded)));
    const inner = relative(root, path);
    // This refuses ".." along with hidden names.
    if (isAbsolute(inner) || inner.split(sep).some((name) => name.startsWith("."))) return undefined;
    return (await stat(path)).isFile() ? path : undefined;
  } catch {
    return undefined;
  }
}
