import { counted, roughDuration } from "../../diagnostics/wording.ts";
import type { Model } from "../../model/model.ts";
import { facts, notices, page, paragraph, part } from "../../plot/page.ts";
import { type Difference, saturationDifference, type Saturations } from "../../simulation/comparison.ts";
import type { Statistics } from "../../simulation/snapshot.ts";
import { Atlas, type Plate, shownOutputs } from "./atlas.ts";
import { differenceChart } from "./charts.ts";
import { differenceFacts } from "./facts.ts";
import { flowCharts } from "./flow-charts.ts";
import { differenceOf } from "./output.ts";
import { bodyOf, type Provenance, type Scene, sceneOf, titleOf } from "./scene.ts";
import { chartsPart, inputsPart } from "./sections.ts";
import type { Table } from "./table.ts";
import { timeNames } from "./units.ts";

/** One backend's finished run. */
export interface ComparedRun extends Pick<Statistics, "adapter" | "warnings"> {
  readonly seconds: number;
  readonly history: Table;
}

/** Gathers the outputs of a run on both backends, keeping only what its page will show. */
export class ComparisonReport {
  readonly scene: Scene;
  private readonly atlas: Atlas;
  private readonly times: readonly number[];
  private readonly saturations: Plate[] = [];
  private readonly differences: Plate[] = [];
  private readonly history: (Difference & { time: number })[] = [];

  constructor(
    private readonly model: Model,
    provenance: Provenance,
  ) {
    this.scene = sceneOf(model, provenance);
    this.atlas = new Atlas(bodyOf(model, this.scene), this.scene);
    this.times = [0, ...model.time.outputs];
  }

  /** That of the last output so far. */
  get difference(): Difference {
    const { mean, max } = this.history[this.history.length - 1];
    return { mean, max };
  }

  /** Takes the next output, the initial state first. */
  add(cpu: Saturations, gpu: Saturations): void {
    const { times } = this;
    const index = this.history.length;
    this.history.push({ time: times[index], ...saturationDifference(this.model, cpu, gpu) });
    if (!shownOutputs(times.length).includes(index)) return;
    const [onCpu, onGpu] = [cpu, gpu].map((own) => ({ cells: own.saturation, fractures: own.fractures?.saturation }));
    const when = timeNames(this.scene, times)[index];
    this.saturations.push(this.atlas.plate("saturation", when, onCpu));
    this.differences.push(this.atlas.plate("difference", when, differenceOf(onGpu, onCpu)));
  }

  html(cpu: ComparedRun, gpu: ComparedRun): string {
    const { model, scene, atlas } = this;
    const curves = flowCharts(scene, cpu.history, { name: "GPU", against: "time", table: gpu.history, warnings: [] });
    return page(titleOf(scene), `The CPU against the GPU, on ${counted(model.mesh.cellCount, "cell")}`, [
      facts([
        ...differenceFacts(this.difference),
        [`CPU (${cpu.adapter})`, roughDuration(cpu.seconds)],
        [`GPU (${gpu.adapter})`, roughDuration(gpu.seconds)],
      ]),
      part("Warnings", [notices([...new Set([...cpu.warnings, ...gpu.warnings])])]),
      part("Fields", [
        paragraph("The difference in saturation, and then the saturation on the CPU."),
        ...atlas.html([this.differences, this.saturations], []),
      ]),
      chartsPart("Differences and curves", [differenceChart(scene, this.history), ...curves]),
      inputsPart(scene, model.solver),
    ]);
  }
}
