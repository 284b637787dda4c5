import { transportStep } from "../equations/port-exchange.ts";
import { sumOfMagnitudes } from "../linalg/sparse.ts";
import type { SubstepRange } from "../solve/explicit.ts";
import { saturationRange, volumesByRock } from "./accounts.ts";
import type { Solved, StepPasses, Survey } from "./attempt.ts";
import { explicitCostRate, rateSums } from "./cost.ts";
import { eulerError, fluxChange, missedReversal, splittingError } from "./errors.ts";
import { trendOf } from "./extrapolation.ts";
import type { Method, MethodOutcome, Methods } from "./methods.ts";
import type { State } from "./state.ts";
import { storedInStep } from "./storage-error.ts";
import { type Opening, openStep, type StorageSetting } from "./storage.ts";

/** The passes of a step whose state the host holds. Its backend takes the substeps and the Krylov iterations. */
export class HostPasses implements StepPasses {
  constructor(
    private readonly setting: StorageSetting,
    private readonly methods: Methods,
  ) {}

  open(state: State, method: Method, step: number): Promise<Opening> {
    return openStep(this.setting, state, method, step);
  }

  advance(method: Method, state: State, opening: Opening, step: number, range: SubstepRange): Promise<MethodOutcome> {
    return this.methods.advance(method, state, opening, step, range);
  }

  async survey(state: State, { step, outcome, saturationChange, field, inventory }: Solved): Promise<Survey> {
    const { setting, methods } = this;
    const { network, pressure } = setting;
    const { history: last, poreVolume } = state;
    const { saturation } = outcome;
    const { host } = pressure.law.cells;
    const pores = sumOfMagnitudes(poreVolume);
    const [used, ending] = [outcome.flow, field].map((flow) => transportStep(network, flow, step, pressure.law.fluids));
    return {
      pores,
      fluxChange: fluxChange(field.flux, state.field.flux, pores, step),
      trend: last ? trendOf(last.flow.flux, state.field.flux, field.flux) : 0,
      stored: state.inventory && inventory && storedInStep(setting, state, [state.inventory, inventory], field, step),
      euler: eulerError(state, saturationChange, step, host),
      reversal: missedReversal(state, saturationChange, step, host),
      splitting: outcome.field
        ? undefined
        : splittingError(network, methods.residual, [used, ending], saturation, saturationChange, field.portFlux),
      explicitRate: explicitCostRate(
        network,
        rateSums(network, outcome.rate ?? methods.explicit.rates(ending, saturation)),
      ),
      inRock: volumesByRock(network, { saturation, inventory }, host),
      saturationRange: saturationRange(network, saturation, host),
    };
  }
}
