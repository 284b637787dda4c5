import type { Backend } from "../../compute/backend.ts";
import { cpuAlgebra } from "./algebra.ts";
import { CpuTransport } from "./transport.ts";

export function cpuBackend(adapter = "CPU"): Backend {
  return {
    kind: "cpu",
    adapter,
    roundoff: 1e-9,
    algebra: cpuAlgebra,
    work: { gpuDispatches: 0, gpuReadbacks: 0 },
    transport: (network) => new CpuTransport(network),
    dispose: () => undefined,
  };
}
