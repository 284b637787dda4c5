import { WebGpuBackend } from "../backend/webgpu/backend.ts";
import type { DeviceTimer } from "../backend/webgpu/timer.ts";
import type { Backend } from "../compute/backend.ts";
import type { GpuWork } from "../compute/gpu-work.ts";
import type { Model } from "../model/model.ts";
import { lastSnapshot } from "../simulation/comparison.ts";
import { Simulation } from "../simulation/simulation.ts";
import type { Snapshot } from "../simulation/snapshot.ts";

/** What one coarse step asks of a GPU, on average. */
export interface StepCounts {
  /** On the bus, both ways. */
  readonly bytes: number;
  readonly waits: number;
  readonly dispatches: number;
  readonly serialRounds: number;
  /** The device's time in each phase, in s, if it has timestamp queries. */
  readonly deviceSeconds?: Readonly<Record<Phase, number>>;
}

/** Each has the shaders that no earlier one has. */
const SHADERS_OF = {
  substeps: /^(box-)?transport /,
  iterations: /^(resident\/(multigrid|invert)|sparse|restrict|prolong|dense|vector|reduce) /,
  assembly:
    /^resident\/(evaluate|weigh-halves|guess|linearize|assemble|scatter|correct|check|shift|excess|scan|balance) /,
  control: /^/,
};

export type Phase = keyof typeof SHADERS_OF;

export const PHASES = Object.keys(SHADERS_OF) as Phase[];

function phaseOf(label: string): Phase {
  return PHASES.find((phase) => SHADERS_OF[phase].test(label)) ?? "control";
}

/** Runs a model. The counts go from the end of the first step to that of the last, so that loading drops out. */
export async function countedRun(model: Model, backend: Backend): Promise<{ last: Snapshot; perStep?: StepCounts }> {
  const totals: GpuWork[] = [];
  let timer: DeviceTimer | undefined;
  const onStep = (): void => {
    if (totals.push({ ...backend.work }) === 1 && backend instanceof WebGpuBackend)
      timer = backend.gpu.startTimer(phaseOf);
  };
  const last = await lastSnapshot(new Simulation(model, backend, { onStep }).snapshots());
  const steps = totals.length - 1;
  if (backend.kind === "cpu" || steps < 1) return { last };
  const mean = (count: keyof GpuWork): number => (totals[steps][count] - totals[0][count]) / steps;
  const seconds = await timer?.totals();
  const byPhase = seconds && PHASES.map((phase) => [phase, (seconds[phase] ?? 0) / steps]);
  const perStep = {
    bytes: mean("gpuBytes"),
    waits: mean("gpuWaits"),
    dispatches: mean("gpuDispatches"),
    serialRounds: mean("gpuSerialRounds"),
    deviceSeconds: byPhase && (Object.fromEntries(byPhase) as Record<Phase, number>),
  };
  return { last, perStep };
}
