import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { PACKAGE_ROOT } from "./package.ts";

export interface Example {
  readonly name: string;
  readonly folder: string;
  readonly files: readonly string[];
  /** The one of `files` to run. */
  readonly caseFile: string;
  /** The comment on the first line of the case file. */
  readonly about: string;
}

/** Each folder of `examples/` holds a `case.yaml` or a deck, with the files that it needs. */
export function listExamples(): Example[] {
  const root = join(PACKAGE_ROOT, "examples");
  return readdirSync(root).flatMap((name) => {
    const folder = join(root, name);
    const files = readdirSync(folder);
    const caseFile = files.find((file) => file === "case.yaml") ?? files.find((file) => file.endsWith(".DATA"));
    if (!caseFile) return [];
    const [firstLine] = readFileSync(join(folder, caseFile), "utf8").split(/\r?\n/, 1);
    return [{ name, folder, files, caseFile, about: firstLine.replace(/^(#|--)\s*/, "") }];
  });
}
