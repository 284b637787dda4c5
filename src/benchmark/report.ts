import { counted, figure } from "../diagnostics/wording.ts";
import type { Benchmark } from "./benchmark.ts";
import { PHASES } from "./step-counts.ts";

const shown = (value: number | undefined, unit = 1): string => (value === undefined ? "-" : figure(value / unit));

/** A Markdown table that also reads well as plain text. */
export function table(head: readonly string[], rows: readonly (readonly string[])[]): string {
  const widths = head.map((name, k) => Math.max(name.length, ...rows.map((row) => row[k].length)));
  const line = (row: readonly string[]): string => `| ${row.map((text, k) => text.padEnd(widths[k])).join(" | ")} |`;
  return [head, widths.map((width) => "-".repeat(width)), ...rows].map(line).join("\n");
}

/** The figures as text to paste into a report. */
export function describeBenchmark(figures: Benchmark): string {
  const { adapter, copyBandwidth, gpuAbsent, softwareGpu } = figures;
  const kernels = table(
    ["Kernel", "CPU", "GPU", "GPU bytes per cell", "Share of copy bandwidth"],
    figures.kernels.map(({ name, cellsPerSecond, gpuBytesPerCell, shareOfBandwidth }) => [
      name,
      shown(cellsPerSecond.cpu, 1e6),
      shown(cellsPerSecond.gpu, 1e6),
      shown(gpuBytesPerCell),
      shareOfBandwidth === undefined ? "-" : `${figure(100 * shareOfBandwidth, 2)}%`,
    ]),
  );
  const runs = table(
    ["Cells", "CPU s", "GPU s", "CPU M updates/s", "GPU M updates/s", "Mean difference", "Largest"],
    figures.runs.map(({ cells, cpu, gpu, difference }) => [
      String(cells),
      shown(cpu?.seconds),
      shown(gpu?.seconds),
      shown(cpu?.cellUpdatesPerSecond, 1e6),
      shown(gpu?.cellUpdatesPerSecond, 1e6),
      shown(difference?.mean),
      shown(difference?.max),
    ]),
  );
  const counts = figures.runs.flatMap(({ cells, gpu }) => {
    if (!gpu?.perStep) return [];
    const { bytes, waits, dispatches, serialRounds } = gpu.perStep;
    return [[String(cells), ...[bytes, bytes / cells, waits, dispatches, serialRounds].map((count) => shown(count))]];
  });
  const perStep = table(["Cells", "Bytes on the bus", "Per cell", "Waits", "Dispatches", "Serial rounds"], counts);
  const times = figures.runs.flatMap(({ cells, gpu }) => {
    const seconds = gpu?.perStep?.deviceSeconds;
    return seconds ? [[String(cells), ...PHASES.map((phase) => shown(seconds[phase], 1e-3))]] : [];
  });
  const byPhase = table(["Cells", "Transport", "Pressure iterations", "Assembly and fluxes", "Step control"], times);
  return [
    `CPU: ${adapter.cpu}`,
    `GPU: ${adapter.gpu ?? `none. ${gpuAbsent}`}`,
    ...(softwareGpu ? ["A software adapter runs on the CPU. Its times say nothing about a GPU's."] : []),
    ...(copyBandwidth ? [`Copy bandwidth: ${shown(copyBandwidth, 1e9)} GB/s`] : []),
    `\nKernels on ${counted(figures.kernelCells, "cell")}, in million cell updates per second:\n\n${kernels}`,
    `\nWhole runs of a two-rock flood, with the difference between their final saturations:\n\n${runs}`,
    ...(counts.length > 0 ? [`\nPer step of those runs on the GPU, whatever its speed:\n\n${perStep}`] : []),
    ...(times.length > 0 ? [`\nThe device's time per step, in ms:\n\n${byPhase}`] : []),
  ].join("\n");
}
