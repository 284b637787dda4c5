// Counts the GPU's transport dispatches for a case or deck without a GPU: the run is on the CPU, with the same steps.
import { MOST_FUSED_VOLUMES, stiffRounds, tickBatches, visitingOrder } from "#src/backend/webgpu/schedule";
import { table } from "#src/benchmark/report";
import type { Backend, BackendChoice } from "#src/compute/backend";
import type { Network } from "#src/compute/network";
import type { TimeClasses, TransportKernel, TransportStep } from "#src/compute/transport";
import { loadCase } from "#src/index";
import { openBackend } from "#src/node/backends";
import { lastSnapshot } from "#src/simulation/comparison";
import { simulateOn } from "#src/simulation/simulate";

const [file, ...set] = process.argv.slice(2);
if (!file) throw new Error("Usage: npm run bench -- dispatches CASE [PATH=VALUE ...]");

const model = await loadCase(file, { set });
const limits = [0, 1, 4, 16].map((factor) => factor * MOST_FUSED_VOLUMES);
const counts = limits.map((fusedRows) => ({ fusedRows, dispatches: 0, rounds: 0 }));
let solvingRounds = 0;

function count(network: Network, { duration }: TransportStep, classes: TimeClasses): void {
  const visited = visitingOrder(network, classes).start.subarray(1);
  const stiff = classes.stiff?.volumes.length ?? 0;
  solvingRounds += classes.substeps[0] * stiffRounds(stiff);
  for (const tally of counts) {
    for (const { stretches } of tickBatches(classes.substeps, duration, {
      visited,
      fusedRows: tally.fusedRows,
      stiff,
    })) {
      stretches.forEach(({ fused, rounds }, k) => {
        // Stiff volumes need a dispatch of their own before a wide tick, unless a fused one comes first.
        tally.dispatches += stiff > 0 && !fused && !stretches[k - 1]?.fused ? 2 : 1;
        tally.rounds += rounds;
      });
    }
  }
}

async function openCounting(_: BackendChoice, cells: number): Promise<Backend> {
  const cpu = await openBackend("cpu", cells);
  function transport(network: Network): TransportKernel {
    const kernel = cpu.transport(network);
    return {
      takesStiff: kernel.takesStiff,
      advance: (step, classes, start) => (count(network, step, classes), kernel.advance(step, classes, start)),
      dispose: () => kernel.dispose(),
    };
  }
  return { ...cpu, transport };
}

const { statistics } = await lastSnapshot(simulateOn(openCounting, model, {}));
console.log(`${statistics.steps} steps and ${statistics.work.cellUpdates} cell updates.\n`);
console.log(
  table(
    ["Most cells in a fused tick", "Transport dispatches", "Rounds of the fused workgroup"],
    counts.map(({ fusedRows, dispatches, rounds }) => [
      fusedRows === MOST_FUSED_VOLUMES ? `${fusedRows} (as run)` : String(fusedRows),
      String(dispatches),
      String(rounds),
    ]),
  ),
);
console.log(`\nSolving for the very fast cells adds an estimated ${solvingRounds} rounds.`);
