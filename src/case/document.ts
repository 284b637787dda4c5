import { type Document, isAlias, isMap, isNode, isScalar, isSeq, LineCounter, parseDocument } from "yaml";
import { InputError } from "../diagnostics/errors.ts";
import type { KeyPath, Origin } from "./origin.ts";

export interface CaseDocument {
  readonly data: unknown;
  readonly origin: Origin;
}

/** Reads YAML, and so JSON too, keeping the line of every value. */
export function parseCaseDocument(text: string, file: string): CaseDocument {
  const lines = new LineCounter();
  const document = parseDocument(text, { lineCounter: lines, prettyErrors: false, merge: true });
  const lineAt = (offset: number): number => lines.linePos(offset).line;
  const [fault] = [...document.errors, ...document.warnings];
  if (fault) {
    const message = fault.code === "DUPLICATE_KEY" ? "this key is given twice; keep one" : fault.message;
    throw new InputError(`not valid YAML: ${message}`, { file, line: lineAt(fault.pos[0]) });
  }
  let data: unknown;
  try {
    data = document.toJS();
  } catch (error) {
    throw new InputError(`not valid YAML: ${error instanceof Error ? error.message : String(error)}`, {
      file,
      line: 1,
    });
  }
  return {
    data,
    origin: {
      file,
      placeOf: (path) => ({ file, line: lineAt(follow(document, path).offset) }),
      keyOrder(path) {
        const { node } = follow(document, path);
        return isMap(node) ? node.items.map(({ key }) => keyText(key)) : undefined;
      },
    },
  };
}

function keyText(key: unknown): string {
  return isScalar(key) ? String(key.value) : "";
}

/** The node at a path, if there is one, and the offset of the last key on the way that the text has. */
function follow(document: Document, path: KeyPath): { node: unknown; offset: number } {
  let node: unknown = document.contents;
  let offset = document.contents?.range?.[0] ?? 0;
  for (const key of path) {
    let marker: unknown;
    if (isMap(node)) {
      const pair = node.items.find((item) => keyText(item.key) === String(key));
      [marker, node] = [pair?.key, pair?.value];
    } else node = marker = isSeq(node) ? node.items[Number(key)] : undefined;
    if (isNode(marker)) offset = marker.range?.[0] ?? offset;
    if (isAlias(node)) node = node.resolve(document);
  }
  return { node, offset };
}
