import { join } from "node:path";
import { expect, test } from "vitest";
import { loadCase, simulate } from "../../src/index.ts";
import { ROOT } from "../support/runs.ts";

async function days(model) {
  const snapshots = [];
  for await (const snapshot of simulate(model, { backend: "cpu" })) snapshots.push(snapshot);
  return snapshots;
}

const outflow = ({ series: [{ rates }] }) => rates[1].wetting + rates[1].nonwetting;

test("the flux through a held face depends on the saturation, and not on the pressure solved before", async () => {
  const set = ["mesh.box.cells=[12, 6]", "time={end: 2 day, step: 1 day}", "output.every=1 day"];
  const model = await loadCase(join(ROOT, "examples/two-rocks/case.yaml"), { set });
  const [, first, second] = await days(model);
  const [, afresh] = await days({ ...model, initialSaturation: first.saturation });
  expect(outflow(second) / outflow(afresh)).toBeCloseTo(1, 3);
});
