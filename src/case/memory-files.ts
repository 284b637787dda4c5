import type { FileSource } from "./origin.ts";

/** Files by their paths, with forward slashes. */
export type FileContents = Readonly<Record<string, string | Uint8Array>>;

export function normalizedPath(path: string): string {
  const parts: string[] = [];
  for (const part of path.split(/[\\/]/)) {
    if (part === ".." && parts.length > 0 && parts.at(-1) !== "..") parts.pop();
    else if (part !== "." && part !== "") parts.push(part);
  }
  return parts.join("/");
}

/** A source of files that are already in memory. */
export function memoryFiles(contents: FileContents): FileSource {
  const byPath = new Map(Object.entries(contents).map(([path, content]) => [normalizedPath(path), content]));
  return {
    read(path) {
      const content = byPath.get(normalizedPath(path));
      if (content === undefined) return Promise.reject(new Error("there is no such file"));
      return Promise.resolve(typeof content === "string" ? new TextEncoder().encode(content) : content);
    },
    beside: (file, name) => normalizedPath(`${file}/../${name}`),
  };
}

/** Whether a file among others may be a case or a deck. The JSON files that Wetfront writes are not. */
export function isCaseFile(path: string): boolean {
  return /\.(ya?ml|json|data)$/i.test(path) && !/(^|[\\/])(summary|scene|study|case\.schema)\.json$/.test(path);
}
