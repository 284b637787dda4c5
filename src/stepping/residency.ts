// Keeps a run's state on the GPU from one explicit step to the next, and moves it there and back.
import { WebGpuBackend } from "../backend/webgpu/backend.ts";
import type { Gpu } from "../backend/webgpu/gpu.ts";
import { DeviceFullError } from "../compute/device-full.ts";
import { stagnantRocks } from "../discretization/network.ts";
import { hasCapillarity } from "../physics/rock-table.ts";
import { Device } from "../resident/device.ts";
import { writeFaces, writeModel } from "../resident/model-arrays.ts";
import { DevicePressure } from "../resident/pressure.ts";
import { onRim, rimOf } from "../resident/rim.ts";
import { DeviceTransport } from "../resident/transport.ts";
import { DeviceTree } from "../resident/tree.ts";
import { asReals, fixedWords, pressuresFrom, saturationsFrom, sumWords } from "../resident/words.ts";
import type { PressureStage } from "../solve/pressure.ts";
import type { SubstepRates } from "../solve/substep-rates.ts";
import { volumesByRock } from "./accounts.ts";
import type { StepPasses } from "./attempt.ts";
import { DevicePasses } from "./device-passes.ts";
import type { RunSetting } from "./methods.ts";
import { rimPressureStage } from "./pressure-stage.ts";
import { type Scope, scopeOf } from "./scope.ts";
import type { State } from "./state.ts";

/** Whether the passes on the device have all that a model's explicit steps need. */
function isCovered({ model, network }: RunSetting): boolean {
  const { solver, rocks, tracers, deck } = model;
  const { twoPoint, skew, stencils, ownCurves, thresholds } = network;
  return (
    twoPoint &&
    !(skew ?? stencils ?? ownCurves ?? thresholds ?? tracers ?? deck?.probes?.regions[0]) &&
    solver.formulation === "phase" &&
    solver.pressure === "monolithic" &&
    solver.timeCoupling === "accumulate" &&
    !stagnantRocks(model).includes(true) &&
    rocks.every(({ substeps }) => substeps === undefined)
  );
}

/** For the whole model's pressure stage and rates, unless its backend cannot hold its state. */
export function residencyFor(setting: RunSetting, pressure: PressureStage, rates: SubstepRates): Residency | undefined {
  if (!(setting.backend instanceof WebGpuBackend) || !isCovered(setting)) return undefined;
  try {
    return new Residency(setting, setting.backend.gpu, pressure, rates);
  } catch (error) {
    // The host's passes cut their arrays into tiles, and so still fit.
    if (error instanceof DeviceFullError) return undefined;
    throw error;
  }
}

export class Residency {
  readonly rim: Scope;
  readonly passes: StepPasses;
  private readonly device: Device;
  private readonly tree: DeviceTree;
  /** The faces that were held when the model's were last written. */
  private held: string | undefined;
  /** That of the state last fetched. A state that is loaded takes its place, and so spoils none that is still in use. */
  private turn = 0;

  constructor(
    setting: RunSetting,
    gpu: Gpu,
    private readonly whole: PressureStage,
    private readonly rates: SubstepRates,
  ) {
    const { model, network, backend } = setting;
    const { pieces, law, balancer } = whole;
    const rim = rimOf(model, network, pieces);
    const device = (this.device = new Device({ gpu, model, network, pieces, rim, fluids: law.fluids }));
    writeModel(device, rates.bounds);
    this.tree = new DeviceTree(device, balancer.tree);
    const pressure = new DevicePressure(device, this.tree);
    const transport = new DeviceTransport(device, { ...setting, rates, roundoff: backend.roundoff });
    const onHost = { ...setting, network: rim.network };
    this.rim = scopeOf({ ...onHost, pressure: rimPressureStage(onHost, rim.pieces, pressure) });
    this.passes = new DevicePasses(this.rim, { device, transport, pressure });
  }

  /** Puts a whole state on the device, and returns its rim. */
  load(state: State): State {
    const { device, whole } = this;
    const { network, rim } = device.setting;
    const { saturation, field, inventory, history } = state;
    const { interiorCount } = network.connections;
    if (this.held !== field.held.join()) writeFaces(device, this.rates.bounds, field.held);
    this.held = field.held.join();
    if (network.tables.some(hasCapillarity)) whole.moveTo(field.potential, saturation);
    this.tree.choose(whole.law.cells);
    device.resetSearches();
    this.writeArrays(state);
    return {
      ...state,
      poreVolume: rim.network.volumes.poreVolume,
      saturation: onRim(rim, saturation),
      field: { ...field, potential: onRim(rim, field.potential), flux: field.flux.slice(interiorCount) },
      inventory: inventory && {
        ...inventory,
        content: onRim(rim, inventory.content),
        share: onRim(rim, inventory.share),
      },
      history: history && {
        ...history,
        flow: { ...history.flow, flux: history.flow.flux.slice(interiorCount) },
        saturationChange: onRim(rim, history.saturationChange),
        storage: history.storage && {
          displaced: new Float32Array(rim.volumes.length),
          stored: history.storage.stored.slice(network.volumes.count),
        },
      },
      resident: { turn: this.turn, inRock: volumesByRock(network, state) },
    };
  }

  /** The whole of a state that the device holds. It holds the latest, and the one from which that was reached. */
  async fetch({ resident, ...state }: State): Promise<State> {
    const { device } = this;
    const { at, stateWords } = device.layout;
    const { volumes, connections } = device.setting.network;
    const { count, poreVolume } = volumes;
    const { field, inventory, history } = state;
    const turn = device.layout.turn((this.turn = resident?.turn ?? 0));
    const [words, flux, earlierFlux] = await device.read(
      device.reading(turn.present, stateWords, (own) => own),
      device.reading(turn.flux, connections.interiorCount, asReals),
      device.reading(turn.earlierFlux, connections.interiorCount, asReals),
    );
    const reals = (offset: number): Float32Array => asReals(words.subarray(offset, offset + count));
    const saturation = saturationsFrom(words.subarray(at.SATURATION), volumes.rock.length);
    saturation.set(state.saturation.subarray(state.poreVolume.length), count);
    return {
      ...state,
      poreVolume,
      saturation,
      field: {
        ...field,
        potential: pressuresFrom(words.subarray(at.POTENTIAL), count),
        flux: joined(Float64Array, flux, field.flux),
      },
      inventory: inventory && {
        ...inventory,
        content: new Float64Array(reals(at.SWELL)).map((swell, i) => poreVolume[i] * (1 + swell)),
        share: saturationsFrom(words.subarray(at.SHARE), count),
      },
      history: history && {
        ...history,
        flow: { ...history.flow, flux: joined(Float64Array, earlierFlux, history.flow.flux) },
        saturationChange: new Float64Array(reals(at.CHANGE)),
        storage: history.storage && {
          displaced: reals(at.DISPLACED).slice(),
          stored: joined(Float32Array, reals(at.STORED), history.storage.stored),
        },
      },
    };
  }

  private writeArrays({ saturation, field, inventory, history, poreVolume }: State): void {
    const { device } = this;
    const { at, stateWords } = device.layout;
    const turn = device.layout.turn(this.turn);
    const words = new Int32Array(stateWords);
    const reals = asReals(words);
    words.set(sumWords(saturation), at.SATURATION);
    words.set(fixedWords(field.potential), at.POTENTIAL);
    reals.set(history?.saturationChange ?? [], at.CHANGE);
    if (inventory) {
      words.set(sumWords(inventory.share), at.SHARE);
      reals.set(
        inventory.content.map((content, i) => content / poreVolume[i] - 1),
        at.SWELL,
      );
      reals.set(history?.storage?.stored.subarray(0, inventory.share.length) ?? [], at.STORED);
      reals.set(history?.storage?.displaced ?? [], at.DISPLACED);
    }
    device.write(turn.present, words);
    device.writeReals(turn.flux, field.flux);
    if (history) device.writeReals(turn.earlierFlux, history.flow.flux);
  }
}

function joined<Values extends Float32Array | Float64Array>(
  Kind: new (length: number) => Values,
  first: ArrayLike<number>,
  second: ArrayLike<number>,
): Values {
  const values = new Kind(first.length + second.length);
  values.set(first);
  values.set(second, first.length);
  return values;
}
