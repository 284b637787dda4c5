// How the cost of a pressure solve and of a transport sweep grows with the cells, on the CPU.
// usage: npm run bench -- scaling [THREADS]
import { floodCase } from "../dist/benchmark/cases.js";
import { table } from "../dist/benchmark/report.js";
import { secondsOf } from "../dist/benchmark/timing.js";
import { IterationLog } from "../dist/diagnostics/iterations.js";
import { Warnings } from "../dist/diagnostics/warnings.js";
import { figure } from "../dist/diagnostics/wording.js";
import { buildNetwork } from "../dist/discretization/network.js";
import { buildModel } from "../dist/index.js";
import { threadedCpuBackend } from "../dist/node/threads.js";
import { transportStep } from "../dist/simulation/port-exchange.js";
import { buildStages } from "../dist/simulation/stages.js";

const SWEEPS = 64;
const REPEATS = 5;
const threads = process.argv[2] ? Number(process.argv[2]) : undefined;

async function fastest(work) {
  let best = Infinity;
  for (let k = 0; k < REPEATS; k++) best = Math.min(best, await secondsOf(work));
  return best;
}

async function measure(side) {
  const model = await buildModel(floodCase(side));
  const network = buildNetwork(model);
  const backend = threadedCpuBackend(network.volumes.count, threads);
  const { pressure } = buildStages(model, network, backend, new Warnings(), new IterationLog());
  const saturation = model.initialSaturation.slice();
  const request = { time: 0, step: model.time.step, restart: true };
  const field = await pressure.solve(saturation, pressure.restingField(), request);

  // Water has filled the corner around the injector since the last solve.
  const { cellCentroid } = model.mesh;
  const flooded = saturation.map((s, i) => (Math.max(cellCentroid[3 * i], cellCentroid[3 * i + 1]) < 35 ? 0.6 : s));
  const [solvesBefore, iterationsBefore] = [pressure.solves, pressure.iterations];
  const seconds = await fastest(() => pressure.solve(flooded, field, { ...request, restart: false }));
  const solves = pressure.solves - solvesBefore;

  const kernel = backend.transport(network);
  const classes = { substeps: [SWEEPS], classOf: new Uint16Array(network.volumes.count) };
  const sweeps = await fastest(() => kernel.advance(transportStep(network, field, 1), classes, flooded));
  backend.dispose();
  return [side ** 3, (seconds * REPEATS) / solves, (pressure.iterations - iterationsBefore) / solves, sweeps / SWEEPS];
}

const rows = [];
for (const side of [22, 46, 100]) rows.push(await measure(side));
const perTenfold = (k, column) =>
  k === 0 ? "" : figure((10 * (rows[k][column] / rows[k - 1][column])) / (rows[k][0] / rows[k - 1][0]));
console.log(
  table(
    ["Cells", "Pressure solve ms", "Iterations", "Per tenfold", "Transport sweep ms", "Per tenfold"],
    rows.map(([cells, solve, iterations, sweep], k) => [
      String(cells),
      figure(1000 * solve),
      figure(iterations),
      perTenfold(k, 1),
      figure(1000 * sweep),
      perTenfold(k, 3),
    ]),
  ),
);
