// Explicit transport of the volumes that a device holds, as src/solve/explicit.ts takes it on the host.
import { ghostGains, portRecords } from "../backend/webgpu/ports.ts";
import { stiffOutcome, stiffSums } from "../backend/webgpu/stiff-records.ts";
import { NONE } from "../compute/network.ts";
import type { TransportOutcome } from "../compute/transport.ts";
import type { Pause } from "../diagnostics/pause.ts";
import { netInflow } from "../discretization/darcy.ts";
import { emptied, injectedRange, transportStep } from "../equations/port-exchange.ts";
import type { PortFlow } from "../equations/pressure-field.ts";
import { sumOfMagnitudes } from "../linalg/sparse.ts";
import { cappedLevel } from "../solve/class-cap.ts";
import { didNotSettle, MOST_REDOS, stayedUnstable, tooManySubsteps } from "../solve/explicit.ts";
import { WIDENINGS } from "../solve/fraction-range.ts";
import { EXCHANGE_MARGIN, FEWEST_SUBSTEPS, type SubstepRates } from "../solve/substep-rates.ts";
import { level } from "../solve/time-classes.ts";
import type { Work } from "../solve/work.ts";
import type { Device, PassOptions, PassParameters, Reading } from "./device.ts";
import type { Turn } from "./layout.ts";
import { CLASSES, type Tallies } from "./survey.ts";
import { sortVolumes, takeTicks } from "./ticks.ts";
import { saturationsFrom } from "./words.ts";

/** A step under a frozen total flux. Numbers name arrays, unless they have a unit or are shares. */
export interface FrozenStep {
  readonly turn: Turn;
  /** In s. */
  readonly duration: number;
  /** The flux on the rim, and the arrays and the share from which `carriedFlux` makes it everywhere. */
  readonly flow: PortFlow;
  readonly flux: { readonly flux: number; readonly otherFlux: number; readonly reach: number };
  /** The fluids stand at this potential, with the pc of this saturation. */
  readonly potential: number;
  readonly pressedAt: number;
  /** On the rim, ghosts included: the saturation, and each volume's content in m³. */
  readonly saturation: Float64Array;
  readonly content: Float64Array;
  readonly fewest: number;
}

/** On the rim, with the sums over the whole model. */
export interface DeviceOutcome extends TransportOutcome {
  readonly swell: Float64Array;
  readonly census: Tallies<"census">;
  readonly review: Tallies<"review">;
}

export interface TransportSetting {
  readonly rates: SubstepRates;
  readonly roundoff: number;
  readonly work: Work;
  readonly pause: Pause;
}

/** No class of shaders/resident/rates.wgsl lies beyond this one. */
const UNCAPPED = 30;

export class DeviceTransport {
  private readonly options: PassOptions;

  constructor(
    private readonly device: Device,
    private readonly setting: TransportSetting,
  ) {
    const { isLocal, damping, certain } = setting.rates;
    const shares = { EXCHANGE_MARGIN: { real: EXCHANGE_MARGIN }, CERTAIN_SHARE: { real: certain } };
    this.options = { definitions: { LOCAL: isLocal, MEASURED: damping !== undefined, FEWEST_SUBSTEPS, ...shares } };
  }

  /** Queues the choice of the time classes. */
  plan(step: FrozenStep): Reading<Tallies<"census">> {
    const { device } = this;
    const { gpu, network, rim } = device.setting;
    const { at } = device.layout;
    const { flow, duration } = step;
    const parameters = this.parameters(step);
    const inflow = new Float64Array(rim.volumes.length);
    netInflow(inflow, rim.network, flow);
    device.writeReals(at.RIM_INFLOW, inflow);
    gpu.write(device.arrays.ports, portRecords([...rim.volumes.keys()], transportStep(rim.network, flow, duration)));
    device.writeGhosts(parameters.saturation, step.saturation);
    device.writeGhosts(step.turn.next + at.SATURATION, step.saturation);

    device.evaluate(step.potential, step.pressedAt, parameters.saturation);
    device.run("freeze", {
      ...parameters,
      ...step.flux,
      ...injectedRange(rim.network, flow),
      scale: device.fluxScale(duration),
    });
    if (network.fluxKind === "godunov") device.weighHalves();
    const ranges = [at.RANGES, at.RANGES + 2 * network.volumes.count];
    for (let k = 0; this.setting.rates.isLocal && k < WIDENINGS; k++)
      device.run("widen", { source: ranges[k % 2], output: ranges[1 - (k % 2)] });
    this.measure(parameters.saturation);
    device.run("foresee", parameters, undefined, this.options);
    return device.survey("census", parameters);
  }

  /** Takes a planned step into the next state, with no more than `affordable` substeps per volume on average. */
  async advance(step: FrozenStep, planned: Tallies<"census">, affordable = Infinity): Promise<DeviceOutcome> {
    const { device } = this;
    const { work, roundoff } = this.setting;
    const { gpu, network, rim, fluids } = device.setting;
    const { count, ghostCount, cell } = network.volumes;
    const parameters = this.parameters(step);
    const end = step.turn.next + device.layout.at.SATURATION;
    const emptiest = planned.peak("EMPTIEST");
    if (fluids && !(emptiest.value < 1)) throw emptied(cell[emptiest.volume]);
    for (let redos = 0, uncapped = planned; ; redos++) {
      const { census, cap } = await this.capped(step, uncapped);
      const [updates, fastest] = [census.sum("UPDATES"), census.peak("FASTEST")];
      const needed = 2 ** Math.min(cap, level(fastest.value * step.duration));
      if (updates > affordable * count || needed >= 2 ** (CLASSES - 1))
        throw tooManySubsteps(needed, cell[fastest.volume]);
      const finest = await this.takeSubsteps(step, census, cap);
      device.evaluate(step.potential, step.pressedAt, end);
      this.measure(end);
      const tallied = ghostCount + rim.volumes.length;
      const [values, review, sums, stiff] = await device.read(
        device.gather(step.turn, end),
        device.survey("review", { ...parameters, cap, scale: roundoff }, this.options),
        {
          array: device.arrays.sums,
          offset: 2 * count,
          words: 2 * tallied,
          parse: (words) => saturationsFrom(words, tallied),
        },
        {
          array: device.arrays.sums,
          offset: 2 * device.stiffStart,
          words: 2 * stiffSums(0),
          parse: (words) => stiffOutcome(words, gpu.work),
        },
      );
      work.cellUpdates += updates + stiff.evaluations;
      if (stiff.unsettled !== NONE) throw didNotSettle(cell[stiff.unsettled]);
      const raised = review.peak("RAISED");
      if (raised.value > 0) {
        if (redos === MOST_REDOS) throw stayedUnstable(cell[raised.volume]);
        [uncapped] = await device.read(this.replan(step));
        continue;
      }
      const [ticks, content] = [2 ** finest, this.contentOf(step)];
      const saturation = step.saturation.slice();
      saturation.set(values.saturation);
      const meanFraction = sums
        .slice(ghostCount)
        .map((sum, i) => (sum * ticks) / 2 ** Math.min(finest, values.timeClass[i]));
      const given = (ghost: number): number => sums[ghost - rim.volumes.length] * content * ticks;
      const ghostGain = ghostGains(rim.network, { ...step.flow, duration: step.duration }, meanFraction, given);
      return { saturation, meanFraction, ghostGain, swell: values.swell, census, review };
    }
  }

  /** The census anew, if some volumes are stiff. Those in a census's finer classes include their neighbours. */
  private async capped(
    step: FrozenStep,
    census: Tallies<"census">,
  ): Promise<{ census: Tallies<"census">; cap: number }> {
    const { device } = this;
    const finest = level(census.peak("FASTEST").value * step.duration);
    const beyond = (own: number): number => (own + 1 < CLASSES ? census.sum("BY_CLASS", own + 1) + beyond(own + 1) : 0);
    const cap = cappedLevel(finest, (census.sum("PORE_RATES") / device.poreVolume) * step.duration, beyond);
    if (cap === finest || !device.setting.gpu.coherent) return { census, cap: UNCAPPED };
    const [anew] = await device.read(device.survey("census", { ...this.parameters(step), cap }));
    return { census: anew, cap };
  }

  /** Queues them, and returns the finest class. */
  private async takeSubsteps(step: FrozenStep, census: Tallies<"census">, cap: number): Promise<number> {
    const { device } = this;
    const parameters = this.parameters(step);
    const records = { ...parameters, cap, output: device.stiffStart };
    const visits = sortVolumes(device, census, cap);
    device.run("start-substeps", parameters, device.stiffStart + stiffSums(0));
    if (visits.stiffCount > 0) device.run("stiff-records", { ...records, isFirst: 1 }, visits.stiffCount);
    await takeTicks(device, visits, { duration: step.duration, content: this.contentOf(step) }, this.setting.pause);
    if (visits.stiffCount > 0) device.run("stiff-records", records, visits.stiffCount);
    device.run("end-substeps", parameters);
    return visits.visited.length - 1;
  }

  /** At least that of the rim, and of the order of the whole model's, in m³. */
  private contentOf({ content }: FrozenStep): number {
    return Math.max(this.device.poreVolume, sumOfMagnitudes(content));
  }

  /** Goes back to the start of a step, and keeps its raised rates. */
  private replan(step: FrozenStep): Reading<Tallies<"census">> {
    const parameters = this.parameters(step);
    this.device.evaluate(step.potential, step.pressedAt, parameters.saturation);
    return this.device.survey("census", parameters);
  }

  /** Sets the damping at the saturation at which the properties stand, if it counts. */
  private measure(saturation: number): void {
    const { FROZEN_FLUX, FROZEN_BALANCE } = this.device.layout.at;
    if (this.setting.rates.damping)
      this.device.run("residual", { saturation, flux: FROZEN_FLUX, output: FROZEN_BALANCE });
  }

  private parameters({ turn, duration, fewest }: FrozenStep): PassParameters & { readonly saturation: number } {
    const { at } = this.device.layout;
    return {
      ...turn,
      duration,
      fewest,
      cap: UNCAPPED,
      saturation: this.device.setting.fluids ? at.START : turn.present + at.SATURATION,
    };
  }
}
