import { decodeText } from "../formats/text.ts";
import type { Model } from "../model/model.ts";
import { modelFromCase } from "./build.ts";
import { parseCaseDocument } from "./document.ts";
import { Cursor, type FileSource } from "./origin.ts";
import { CASE_VERSION, type CaseDefinition } from "./schema/case.ts";
import { applySetting, parseSetting, withSettings } from "./settings.ts";

/** `changes` are settings of the form `PATH=VALUE`. */
export function modelFromFile(
  bytes: Uint8Array,
  file: string,
  files: FileSource,
  changes: readonly string[],
): Promise<Model> {
  const settings = changes.map(parseSetting);
  const { data, origin } = parseCaseDocument(decodeText(bytes), file);
  const changed = settings.reduce((current, setting) => applySetting(current, setting), data);
  return modelFromCase(changed, new Cursor(withSettings(origin, settings), files));
}

export function modelFromDefinition(definition: CaseDefinition, files: FileSource): Promise<Model> {
  const origin = { file: "case", placeOf: () => undefined, keyOrder: () => undefined };
  return modelFromCase({ version: CASE_VERSION, ...definition }, new Cursor(origin, files));
}
