import { InputError } from "../diagnostics/errors.ts";
import { parseYaml } from "./document.ts";
import { MOST_NESTING } from "./limits.ts";
import type { KeyPath, Origin } from "./origin.ts";

/** A change to a case from outside its file, written `PATH=VALUE`. */
export interface Setting {
  readonly text: string;
  readonly path: KeyPath;
  readonly value: unknown;
}

function refusal(text: string, message: string): InputError {
  return new InputError(message, { file: `--set ${text}` });
}

export function parseSetting(text: string): Setting {
  const [, target, value] = /^((?:"[^"]*"|[^="])+)=(.*)$/s.exec(text) ?? [];
  const path = target?.match(/"[^"]*"|[^.[\]"]+/g)?.map((key) => key.trim().replace(/^"|"$/g, ""));
  if (!path || path.includes("__proto__")) throw refusal(text, "expected PATH=VALUE, such as time.end=30day");
  if (path.length > MOST_NESTING) throw refusal(text, `the path has more than ${MOST_NESTING} keys`);
  if (value.trim() === "") throw refusal(text, "the value is missing. To remove the key, give null.");
  return { text, path, value: parseYaml(value, () => ({ file: `--set ${text}` })).data };
}

/** A copy of `data` with the setting's value in place of the old one. `null` removes it. */
export function applySetting(data: unknown, setting: Setting, depth = 0): unknown {
  if (depth === setting.path.length) return setting.value;
  const key = String(setting.path[depth]);
  if (Array.isArray(data)) {
    if (!/^\d+$/.test(key) || Number(key) > data.length) {
      throw refusal(setting.text, `"${key}" is not an index of a list with ${data.length} entries; they count from 0`);
    }
    const value = applySetting(data[Number(key)], setting, depth + 1);
    return data.toSpliced(Number(key), 1, ...(value === null ? [] : [value]));
  }
  const mapping: Record<string, unknown> = typeof data === "object" && data !== null ? { ...data } : {};
  mapping[key] = applySetting(Object.hasOwn(mapping, key) ? mapping[key] : undefined, setting, depth + 1);
  if (mapping[key] === null) delete mapping[key];
  return mapping;
}

/** An origin that blames the settings for the values that they gave. */
export function withSettings(origin: Origin, settings: readonly Setting[]): Origin {
  const within = (path: KeyPath, prefix: KeyPath): boolean => prefix.every((key, k) => key === String(path[k]));
  const setBy = (path: KeyPath): Setting | undefined => settings.findLast((setting) => within(path, setting.path));
  return {
    file: origin.file,
    placeOf(path) {
      const setting = setBy(path);
      return setting ? { file: `--set ${setting.text}` } : origin.placeOf(path);
    },
    keyOrder: (path) => (setBy(path) ? undefined : origin.keyOrder(path)),
  };
}
