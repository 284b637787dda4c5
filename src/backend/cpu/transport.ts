import { InterfaceSearches } from "../../compute/faces.ts";
import type { Network } from "../../compute/network.ts";
import { sharedPropertyTable } from "../../compute/properties.ts";
import { neverPause } from "../../diagnostics/pause.ts";
import { KIRCHHOFF, SIDE_STRIDE, WETTING } from "../../flux/sides.ts";
import type { TimeClasses, SubstepOutcome, TransportKernel, TransportStep } from "../../compute/transport.ts";
import { connectionKinds } from "./face-batches.ts";
import type { Engine } from "./engine.ts";
import { Sweep, type SweepSetting } from "./sweep.ts";

/** Explicit transport in f64. It holds its large arrays only during a step, so that the pressure solve can reuse them. */
export class CpuTransport implements TransportKernel {
  readonly takesStiff = true;
  private readonly setting: SweepSetting;

  constructor(network: Network, engine: Engine) {
    const kinds = connectionKinds(network, engine);
    const allPlain = kinds.plain.length === network.connections.count;
    const allUpwind = network.fluxKind === "upwind" && kinds.special.length === 0 && !network.stencils;
    const stride = network.ownCurves || !(allPlain || allUpwind) ? SIDE_STRIDE : allPlain ? WETTING : KIRCHHOFF;
    const table = sharedPropertyTable(network, engine);
    const hasPort = new Uint8Array(network.volumes.count);
    for (const volume of network.ports.volume) hasPort[volume] = 1;
    this.setting = {
      network,
      engine,
      kinds,
      stride,
      table,
      hasPort,
      searches: engine.keep(new InterfaceSearches(network, engine)),
    };
  }

  async advance(
    step: TransportStep,
    classes: TimeClasses,
    start: Float64Array,
    pause = neverPause,
  ): Promise<SubstepOutcome> {
    const sweep = new Sweep(this.setting, step, classes, start);
    try {
      return await sweep.run(pause);
    } finally {
      sweep.dispose();
    }
  }

  reset(): void {
    this.setting.searches.reset();
  }

  dispose(): void {
    const { engine, kinds } = this.setting;
    engine.free(...Object.values(kinds));
  }
}
