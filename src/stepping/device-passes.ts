// The passes of an explicit step whose state a device holds. Every state, field and outcome here is that of the rim.
import { portRecords } from "../backend/webgpu/ports.ts";
import type { Storage } from "../backend/webgpu/gpu.ts";
import { isWellPort, NONE } from "../compute/network.ts";
import { type PhasePair, transportStep } from "../equations/port-exchange.ts";
import type { PortFlow } from "../equations/pressure-field.ts";
import { sumOfMagnitudes } from "../linalg/sparse.ts";
import type { Device, Reading } from "../resident/device.ts";
import type { Turn } from "../resident/layout.ts";
import type { DevicePressure } from "../resident/pressure.ts";
import type { Tallies } from "../resident/survey.ts";
import type { DeviceOutcome, DeviceTransport, FrozenStep } from "../resident/transport.ts";
import type { SubstepRange } from "../solve/explicit.ts";
import { sumOf } from "./accounts.ts";
import type { Solved, StepPasses, Survey } from "./attempt.ts";
import { fewestSubsteps } from "./controller.ts";
import { explicitCostRate } from "./cost.ts";
import { type CellErrors, FORCED_SHARE, relativeChange } from "./errors.ts";
import { cosine, extrapolationReach } from "./extrapolation.ts";
import type { Method, MethodOutcome } from "./methods.ts";
import type { State } from "./state.ts";
import { aquiferVolumes, storedChanges } from "./storage-error.ts";
import { midstepShare, type Opening, openStep, removedShare, type StorageSetting } from "./storage.ts";

export interface DeviceParts {
  readonly device: Device;
  readonly transport: DeviceTransport;
  readonly pressure: DevicePressure;
}

export class DevicePasses implements StepPasses {
  /** The ports under the flux at a step's end. */
  private readonly endingPorts: Storage;
  /** The classes for the extrapolated flux, if `open` has had to find them. */
  private planned: Tallies<"census"> | undefined;
  private outcome!: DeviceOutcome;

  constructor(
    private readonly rim: StorageSetting,
    private readonly parts: DeviceParts,
  ) {
    const { setting, arrays } = parts.device;
    this.endingPorts = setting.gpu.storage(arrays.ports.buffer.size);
  }

  async open(state: State, method: Method, step: number): Promise<Opening> {
    const { device, transport, pressure } = this.parts;
    const { at } = device.layout;
    const { history } = state;
    const turn = this.turnOf(state);
    const from = this.present(turn);
    const kept = 1 - removedShare(step, history);
    const baseline = history ? turn.earlierFlux : turn.flux;
    const ending = { endSwell: turn.present + at.SWELL, endShare: at.EXPECTED_SHARE, kept };
    pressure.aimAt({ turn, from, saturation: at.EXPECTED, baseline, ...ending }, true);
    this.planned = undefined;
    if (!state.inventory) return openStep(this.rim, state, method, step);

    device.evaluate(from.potential, from.saturation, from.saturation);
    const reach = step / (history?.step ?? step);
    const opened = device.survey("open", { ...turn, reach, kept: midstepShare(this.rim.network, step, history) });
    return openStep(this.rim, state, method, step, async (flow) => {
      // The classes are chosen in the same wait, in the hope that this flux will do.
      const [misfit, census] = await device.read(opened, transport.plan(this.frozen(state, flow, false, step)));
      this.planned = census;
      return misfit.sum("MISFIT_VOLUME") + census.sum("STORED_VOLUME");
    });
  }

  async advance(_: Method, state: State, opening: Opening, step: number, range: SubstepRange): Promise<MethodOutcome> {
    const { device, transport, pressure } = this.parts;
    const { at } = device.layout;
    const { flow, storage } = opening;
    const isSolved = opening.field !== state.field;
    const frozen = this.frozen(state, flow, isSolved, step);
    const [census] = this.planned && !isSolved ? [this.planned] : await device.read(transport.plan(frozen));
    const outcome = (this.outcome = await transport.advance(frozen, census, range.affordable));

    const { turn } = frozen;
    const from = { potential: frozen.potential, flux: frozen.flux.flux, saturation: frozen.pressedAt };
    const kept = isSolved ? 1 - removedShare(step, state.history) : 1;
    const ending = { endSwell: turn.next + at.SWELL, endShare: turn.next + at.SHARE, kept };
    pressure.aimAt({ turn, from, saturation: turn.next + at.SATURATION, baseline: turn.flux, ...ending }, false);
    const { fluids } = this.rim.pressure.law;
    const endContent = outcome.swell.map((swell, i) => state.poreVolume[i] * (1 + swell));
    return { ...outcome, flow, storage: storage && fluids && { ...storage.start, fluids, endContent } };
  }

  async survey(state: State, solved: Solved): Promise<Survey> {
    const { device } = this.parts;
    const { network } = device.setting;
    const { step, field, inventory } = solved;
    const { census, review } = this.outcome;
    const [errors] = await device.read(this.errors(state, solved));
    const pores = device.poreVolume;
    const cellErrors = (name: "EULER" | "SPLITTING"): CellErrors => {
      const { value, volume } = errors.peak(`${name}_SQUARE`);
      return { mean: errors.sum(`${name}_SUM`) / pores, largest: Math.sqrt(value), worst: volume };
    };
    const forced = errors.peak("FORCED");
    const [wetting, content] = (["WETTING_GAIN", "CONTENT_GAIN"] as const).map((column) =>
      review.sumsBy(column, device.chunks.rock, network.tables.length),
    );
    const inRock = (state.resident?.inRock ?? []).map((before, rock) =>
      sumOf(before, { wetting: wetting[rock], nonwetting: content[rock] - wetting[rock] }),
    );
    const rates = {
      sum: census.sum("RATES"),
      fastest: census.peak("FASTEST").value,
      searched: census.sum("SEARCHED_RATES"),
    };
    const given = state.inventory && inventory && Float32Array.from(aquiferVolumes([state.inventory, inventory]));
    return {
      pores,
      fluxChange: relativeChange(errors.sum("FLUX_CHANGE"), errors.sum("FLOW"), pores, step),
      trend: cosine(errors.sum("TREND_PRODUCT"), errors.sum("EARLIER_SQUARES"), errors.sum("LATER_SQUARES")),
      stored: given && storedWith(given, errors, sumOf(...inRock), state, step),
      euler: cellErrors("EULER"),
      splitting: {
        ...cellErrors("SPLITTING"),
        feedback: Math.sqrt(errors.sum("SPLITTING_SQUARES") / errors.sum("CHANGE_SQUARES")),
        forced: forced.value > 0 ? forced.volume : NONE,
        atWells: errors.sum("AT_WELLS") / sumOfMagnitudes(field.portFlux) || 0,
      },
      explicitRate: explicitCostRate(network, rates),
      inRock,
      saturationRange: [-review.peak("DRIEST").value, review.peak("WETTEST").value],
      isStale: errors.sum("BLOCKED_BRANCHES") > 0,
    };
  }

  private errors(state: State, { step, field }: Solved): Reading<Tallies<"errors">> {
    const { device } = this.parts;
    const { at } = device.layout;
    const { network } = this.rim;
    const { ports, volumes } = network;
    const turn = this.turnOf(state);
    const throughWells = new Float32Array(volumes.count);
    field.portFlux.forEach(
      (flux, port) => isWellPort(ports, port) && (throughWells[ports.volume[port]] += Math.abs(flux)),
    );
    device.write(at.RIM_WELL_FLOW, throughWells);
    device.setting.gpu.write(
      this.endingPorts,
      portRecords([...volumes.cell.keys()], transportStep(network, field, step)),
    );

    const saturation = turn.next + at.SATURATION;
    device.run("residual", { saturation, flux: at.FROZEN_FLUX, output: at.FROZEN_BALANCE });
    device.run("residual", { saturation, flux: turn.nextFlux, output: at.ENDING_BALANCE }, undefined, {
      arrays: { 4: this.endingPorts },
    });
    const parameters = {
      ...turn,
      otherFlux: state.history ? turn.earlierFlux : turn.flux,
      duration: step,
      reach: step / (state.history?.step ?? step),
      scale: (step * device.setting.network.volumes.count) / device.poreVolume,
    };
    return device.survey("errors", parameters, { definitions: { FORCED_SHARE: { real: FORCED_SHARE } } });
  }

  /** Under the flux that `open` has solved for, or else under the extrapolated one. */
  private frozen(state: State, flow: PortFlow, isSolved: boolean, duration: number): FrozenStep {
    const { model, network, pressure } = this.rim;
    const { at } = this.parts.device.layout;
    const { saturation, history } = state;
    const turn = this.turnOf(state);
    const from = isSolved
      ? { potential: turn.next + at.POTENTIAL, flux: turn.nextFlux, saturation: at.EXPECTED }
      : this.present(turn);
    const reach = isSolved ? 0 : extrapolationReach(model, network, state, duration);
    pressure.terminals.mix(flow, saturation, state.time);
    return {
      turn,
      duration,
      flow,
      flux: { flux: from.flux, otherFlux: reach === 0 ? from.flux : turn.earlierFlux, reach },
      potential: from.potential,
      pressedAt: from.saturation,
      saturation,
      content: state.inventory?.content ?? state.poreVolume,
      fewest: fewestSubsteps(model, duration, history),
    };
  }

  private present({ present, flux }: Turn): { potential: number; flux: number; saturation: number } {
    const { at } = this.parts.device.layout;
    return { potential: present + at.POTENTIAL, flux, saturation: present + at.SATURATION };
  }

  private turnOf({ resident }: State): Turn {
    return this.parts.device.layout.turn(resident?.turn ?? 0);
  }
}

/** What the volumes stored, with what the aquifers have `given`. The host keeps the history of the aquifers alone. */
function storedWith(
  given: Float32Array,
  errors: Tallies<"errors">,
  inPlace: PhasePair,
  state: State,
  step: number,
): Survey["stored"] {
  const { own, missed } = storedChanges(given, step, state.history);
  const sums = {
    own: own + errors.sum("STORED_NOW"),
    missed: missed + errors.sum("STORED_MISSED"),
    sinceStart: errors.sum("STORED_SO_FAR"),
    content: inPlace.wetting + inPlace.nonwetting,
  };
  return { sums, history: { displaced: new Float32Array(state.poreVolume.length), stored: given } };
}
