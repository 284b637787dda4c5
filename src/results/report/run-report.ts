import { facts, notices, page, part } from "../../plot/page.ts";
import type { Summary } from "../summary.ts";
import type { ResultWriter, RunRecord, WriterContext } from "../writer.ts";
import { allocationTable } from "./allocation.ts";
import { Atlas, type Plate, shownOutputs } from "./atlas.ts";
import { rockCharts, solverCharts } from "./charts.ts";
import { runFacts } from "./facts.ts";
import { flowCharts } from "./flow-charts.ts";
import { fieldsOf, fieldValues, readOutput } from "./output.ts";
import { bodyOf, type Scene, SCENE_FILE, sceneOf, titleOf } from "./scene.ts";
import { chartsPart, inputsPart, REPORT_FILE } from "./sections.ts";
import { SOLVER_FILE, SolverLog } from "./solver-log.ts";
import { historyTable, type Table, tableText } from "./table.ts";
import { timeNames } from "./units.ts";

/** Writes `report.html`, and the two files that let the app show the same. */
export async function reportWriter(context: WriterContext): Promise<ResultWriter> {
  const { model, sink, memory, report } = context;
  const scene = sceneOf(model, report);
  const log = new SolverLog(memory);
  await sink.write(SCENE_FILE, [`${JSON.stringify(scene)}\n`]);
  return {
    step: ({ time }, statistics) => log.add(time, statistics),
    memory: () => log.columns,
    async finish(run) {
      await sink.write(SOLVER_FILE, [tableText(log.table)]);
      await sink.write(REPORT_FILE, [await runReport(context, scene, run, log.table)]);
    },
  };
}

async function runReport(context: WriterContext, scene: Scene, run: RunRecord, log: Table): Promise<string> {
  const { model, report } = context;
  const { summary, steps } = run;
  const reference = report?.reference;
  const reached = steps.at(-1)?.time ?? 0;
  const series = await historyTable(model, steps);
  const [until, end] = timeNames(scene, [reached, scene.end]);
  const changes = scene.settings.length > 0 ? `, with ${scene.settings.join(" and ")}` : "";
  return page(
    titleOf(scene),
    `Two-phase flow, simulated by Wetfront to ${until}${reached < scene.end ? ` of ${end}` : ""}${changes}`,
    [
      facts(runFacts(summary)),
      part("Why the run failed", [notices(summary.error ? [summary.error] : [])]),
      part("Warnings", [notices([...summary.warnings, ...(reference?.warnings ?? [])])]),
      part(
        "Fields",
        context.fields === false ? [] : await fieldPictures(context, scene, reached, leadingField(summary)),
      ),
      chartsPart("Rates and volumes", flowCharts(scene, series, reference)),
      part("Well allocation", await allocationTable(context, scene)),
      chartsPart("Solver", solverCharts(scene, series, log)),
      chartsPart("Rock curves", rockCharts(scene, reference)),
      inputsPart(scene, summary.solver),
    ],
  );
}

/** A saturation that stays within this range gives maps of one colour. */
const FLAT_SATURATION = 0.01;

/** The field that is shown at several times. In depletion or a well test, only the pressure moves. */
function leadingField({ saturationRange: [low, high] }: Summary): string {
  return high - low < FLAT_SATURATION ? "pressure" : "saturation";
}

/** Reading the outputs back, one at a time, keeps memory small and makes a resumed run's report whole. */
async function fieldPictures(
  { model, sink, report }: WriterContext,
  scene: Scene,
  reached: number,
  leading: string,
): Promise<string[]> {
  const times = [0, ...model.time.outputs.filter((time) => time <= reached * (1 + 1e-12))];
  const sequence: Plate[] = [];
  const others: Plate[] = [];
  const atlas = new Atlas(bodyOf(model, scene), scene);
  const names = timeNames(scene, times);
  for (const index of shownOutputs(times.length)) {
    const output = await readOutput(
      (path) => sink.readInParts?.(path) ?? sink.read(path),
      index,
      model.fractures !== undefined,
    );
    if (!output) continue;
    const when = names[index];
    sequence.push(atlas.plate(leading, when, fieldValues(output, leading)));
    if (index < times.length - 1) continue;
    for (const field of fieldsOf(output, scene).filter((own) => own !== leading))
      others.push(atlas.plate(field, when, fieldValues(output, field)));
  }
  return sequence.length > 0 ? atlas.html([sequence], others, report?.reference) : [];
}
