import type { Backend } from "../../compute/backend.ts";
import type { Network } from "../../compute/network.ts";
import type { TransportKernel } from "../../compute/transport.ts";
import { RunError } from "../../diagnostics/errors.ts";
import { cpuEngine } from "../cpu/backend.ts";
import type { Engine } from "../cpu/engine.ts";
import { GpuAlgebra } from "./algebra.ts";
import { BoxTransport } from "./box-transport.ts";
import { type DeviceWait, Gpu, largestArray, type Limits, tooLarge } from "./gpu.ts";
import { BYTES_PER_VOLUME, NetworkTransport } from "./network-transport.ts";
import { uploadTables } from "./tables.ts";

export class WebGpuBackend implements Backend {
  readonly kind = "gpu";
  readonly roundoff = 5e-7;
  readonly algebra: GpuAlgebra;
  readonly work: Backend["work"];

  constructor(
    readonly gpu: Gpu,
    readonly adapter: string,
    private readonly engine: Engine = cpuEngine(),
  ) {
    this.algebra = new GpuAlgebra(gpu, engine);
    this.work = gpu.work;
  }

  transport(network: Network): TransportKernel {
    const { gpu } = this;
    const tables = uploadTables(gpu, network);
    const box = new BoxTransport(gpu, network, tables);
    const general = new NetworkTransport(gpu, network, tables);
    return {
      takesStiff: gpu.coherent,
      advance: (step, classes, start, pause) =>
        (box.covers(step, classes) ? box : general).advance(step, classes, start, pause),
      dispose: () => [tables.storage, box, general].forEach((held) => held.dispose()),
    };
  }

  dispose(): void {
    this.gpu.dispose();
    this.engine.dispose();
  }
}

export function isSoftware({ info }: GPUAdapter): boolean {
  return (
    info.isFallbackAdapter || /swiftshader|llvmpipe|basic render/i.test(`${info.architecture} ${info.description}`)
  );
}

export const SOFTWARE_NOTE = ", a software adapter";

function describe(adapter: GPUAdapter): string {
  const { vendor, architecture, device } = adapter.info;
  const name =
    [vendor, device.replace(/-+/g, " ").trim() || architecture].filter(Boolean).join(" ") || "unnamed adapter";
  return isSoftware(adapter) ? name + SOFTWARE_NOTE : name;
}

/** What a platform adds to a GPU. */
export interface GpuHost {
  /** Threads for the work that is left to the host. They start only once the device is open. */
  hostEngine?(): Engine;
  readonly deviceWait?: DeviceWait;
}

/** Opens a device for a model of `cells` cells, with the adapter's highest limits unless `lowered` says less. */
export async function webGpuBackend(
  adapter: GPUAdapter,
  cells: number,
  lowered: Partial<Limits> = {},
  host: GpuHost = {},
): Promise<WebGpuBackend> {
  const { maxStorageBufferBindingSize, maxBufferSize, maxComputeWorkgroupsPerDimension } = adapter.limits;
  const requiredLimits = { maxStorageBufferBindingSize, maxBufferSize, maxComputeWorkgroupsPerDimension };
  const limits = { ...requiredLimits, ...lowered };
  if (BYTES_PER_VOLUME * cells > largestArray(limits)) throw tooLarge(BYTES_PER_VOLUME * cells, limits);
  const requiredFeatures = (["timestamp-query"] as const).filter((feature) => adapter.features.has(feature));
  const device = await adapter.requestDevice({ requiredLimits, requiredFeatures }).catch((error: Error) => {
    throw new RunError(`The GPU (${describe(adapter)}) could not be opened: ${error.message}`);
  });
  const gpu = new Gpu(device, limits, isSoftware(adapter), host.deviceWait);
  return new WebGpuBackend(gpu, describe(adapter), host.hostEngine?.());
}
