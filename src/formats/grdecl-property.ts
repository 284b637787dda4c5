import { InputError } from "../diagnostics/errors.ts";
import { counted, suggestion } from "../diagnostics/wording.ts";
import { type NumberList, parseNumber } from "./text.ts";

/** Keywords that change a property after it is listed. Reading past one would give the wrong values. */
const MODIFIERS = new Set(["BOX", "EQUALS", "COPY", "ADD", "MULTIPLY", "INCLUDE"]);

/** The `count` values of one keyword in a GRDECL file, in the file's order. */
export function readProperty(text: string, file: string, keyword: string, count: number): NumberList {
  const lines = text.split("\n").map((line) => line.replace(/--.*/, "").trim());
  const keywords = lines.map((line) => /^[a-z]\w*(?=\s|$)/i.exec(line)?.[0].toUpperCase());
  const modifier = keywords.findIndex((word) => word !== undefined && MODIFIERS.has(word));
  if (modifier >= 0) {
    const message = `${keywords[modifier]} is not applied in a property file. List every cell's value under its keyword.`;
    throw new InputError(message, { file, line: modifier + 1 });
  }
  const start = keywords.indexOf(keyword.toUpperCase());
  if (start < 0) {
    const known = [...new Set(keywords.filter((word) => word !== undefined))];
    throw new InputError(`there is no keyword ${keyword}. ${suggestion(keyword, known)}`, { file, line: 1 });
  }
  const again = keywords.lastIndexOf(keywords[start]);
  if (again > start) throw new InputError(`${keyword} is given twice; keep one`, { file, line: again + 1 });

  const values = new Float64Array(count);
  const lineOf = new Int32Array(count);
  let found = 0;
  lines[start] = lines[start].slice(keyword.length);
  for (let row = start; row < lines.length; row++) {
    const [data, rest] = lines[row].split("/", 2) as [string, string?];
    for (const token of data.split(/\s+/)) {
      if (token === "") continue;
      const star = token.indexOf("*");
      const repeat = star < 0 ? 1 : Number(token.slice(0, star));
      const value = parseNumber(token.slice(star + 1));
      if (value === undefined || !Number.isInteger(repeat) || repeat < 1) {
        const hint = keywords[row] && row > start ? `Is the / that ends ${keyword} missing?` : "Write 0.25 or 10*0.25.";
        throw new InputError(`"${token}" in ${keyword} is not a number. ${hint}`, { file, line: row + 1 });
      }
      values.fill(value, found, found + repeat);
      lineOf.fill(row + 1, found, found + repeat);
      found += repeat;
    }
    if (rest === undefined) continue;
    if (found === count) return { values, lineOf: (index) => lineOf[index] };
    const message = `${keyword} has ${counted(found, "value")}, but the mesh has ${counted(count, "cell")}`;
    throw new InputError(message, { file, line: start + 1 });
  }
  throw new InputError(`${keyword} does not end with a /. Is the file cut short?`, { file, line: start + 1 });
}
