import { InputError } from "../diagnostics/errors.ts";
import { decodeText } from "../formats/text.ts";
import type { Model } from "../model/model.ts";
import { modelFromCase } from "./build.ts";
import { parseCaseDocument } from "./document.ts";
import { Cursor, type FileSource } from "./origin.ts";
import { CASE_VERSION, type CaseDefinition } from "./schema/case.ts";
import { applySetting, parseSetting, withSettings } from "./settings.ts";

/** Reads a file that the user named directly. */
export async function readInput(file: string, files: FileSource): Promise<Uint8Array> {
  try {
    return await files.read(file);
  } catch (error) {
    throw new InputError(`cannot read it: ${error instanceof Error ? error.message : String(error)}`, { file });
  }
}

/** Loads a case file, after changing it by settings of the form `PATH=VALUE`. */
export async function loadModel(file: string, files: FileSource, changes: readonly string[] = []): Promise<Model> {
  const settings = changes.map(parseSetting);
  const bytes = await readInput(file, files);
  if (!/\.(ya?ml|json)$/i.test(file)) throw new InputError("a case file ends in .yaml, .yml or .json", { file });
  const { data, origin } = parseCaseDocument(decodeText(bytes), file);
  const changed = settings.reduce((current, setting) => applySetting(current, setting), data);
  return modelFromCase(changed, new Cursor(withSettings(origin, settings), files));
}

/** Builds a model from a program's own definition. */
export function defineModel(definition: CaseDefinition, files: FileSource): Promise<Model> {
  const origin = { file: "case", placeOf: () => undefined, keyOrder: () => undefined };
  return modelFromCase({ version: CASE_VERSION, ...definition }, new Cursor(origin, files));
}
