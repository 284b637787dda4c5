import type { Algebra } from "../../compute/algebra.ts";
import type { Backend } from "../../compute/backend.ts";
import { noGpuWork } from "../../compute/gpu-work.ts";
import type { Threads } from "./thread-pool.ts";
import { cpuAlgebra } from "./algebra.ts";
import { Engine } from "./engine.ts";
import { CpuTransport } from "./transport.ts";
import { WasmEngine } from "./wasm-engine.ts";

/** The fastest engine that the platform has. */
export function cpuEngine(threads?: Threads): Engine {
  try {
    return new WasmEngine(threads);
  } catch {
    return new Engine();
  }
}

export function cpuBackend(adapter = "CPU", engine: Engine = cpuEngine()): Backend {
  return {
    kind: "cpu",
    adapter: engine instanceof WasmEngine ? adapter : `${adapter}, without WebAssembly`,
    roundoff: 1e-9,
    algebra: cpuAlgebra(engine),
    work: noGpuWork(),
    transport: (network) => new CpuTransport(network, engine),
    dispose: () => engine.dispose(),
  };
}

/** For the iterations that stay on the host, in f64, whatever the backend. */
export function hostAlgebra({ algebra: { host } }: Backend): Algebra {
  return cpuAlgebra(host instanceof Engine ? host : new Engine());
}
