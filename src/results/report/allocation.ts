import Papa from "papaparse";
import { withoutApostrophe } from "../../formats/csv.ts";
import { decodeText } from "../../formats/text.ts";
import { paragraph, table } from "../../plot/page.ts";
import { ALLOCATION_FILE } from "../allocation.ts";
import type { WriterContext } from "../writer.ts";
import type { Scene } from "./scene.ts";
import { timeNames } from "./units.ts";

/** A row per producer and a column per injector, for the last output that had both. */
export async function allocationTable({ model, sink }: WriterContext, scene: Scene): Promise<string[]> {
  const bytes = model.flowDiagnostics && (await sink.read(ALLOCATION_FILE));
  if (!bytes) return [];
  const options = { delimiter: ",", skipEmptyLines: true, transform: withoutApostrophe };
  const rows = Papa.parse<string[]>(decodeText(bytes), options).data.slice(1);
  const last = rows.filter(([time]) => time === rows[rows.length - 1][0]);
  if (last.length === 0) return [];
  const [producers, injectors] = [1, 2].map((column) => [...new Set(last.map((row) => row[column]))]);
  const sharesOf = (producer: string): string[] =>
    last.filter((row) => row[1] === producer).map((row) => `${(100 * Number(row[3])).toFixed(1)}%`);
  const [when] = timeNames(scene, [Number(last[0][0])]);
  return [
    paragraph(`The fraction of each producer's flow that comes from each injector, at ${when}.`),
    table(
      ["Producer", ...injectors],
      producers.map((producer) => [producer, ...sharesOf(producer)]),
    ),
  ];
}
