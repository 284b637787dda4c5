import { csvRow } from "../formats/csv.ts";
import type { ResultWriter, WriterContext } from "./writer.ts";

/** Writes `residuals.csv`: the course of each interface solver's last solve before each output. */
export function residualWriter({ model, sink, memory }: WriterContext): ResultWriter | undefined {
  const { pressure, diffusion, timeCoupling } = model.solver;
  if (pressure === "monolithic" && diffusion === "monolithic" && timeCoupling === "accumulate") return undefined;
  let text = typeof memory === "string" ? memory : csvRow(["time", "solver", "iteration", "residual"]);
  return {
    output({ time, statistics }) {
      for (const [solver, { residuals = [] }] of Object.entries(statistics.iterations)) {
        text += residuals.map((residual, iteration) => csvRow([time, solver, iteration, residual])).join("");
      }
    },
    finish: () => sink.write("residuals.csv", [text]),
    memory: () => text,
  };
}
