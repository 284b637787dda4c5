import type { Network } from "../compute/network.ts";
import { ConvergenceError, InputError } from "../diagnostics/errors.ts";
import type { Warnings } from "../diagnostics/warnings.ts";
import { duration, figure } from "../diagnostics/wording.ts";
import { type DarcyProblem, type DarcySolution, type DarcySolver, emptyProblem } from "../discretization/darcy.ts";
import { setGhostFluxes } from "../discretization/ghosts.ts";
import { type FloatingRegion, floatingRegions, type Pieces } from "../discretization/regions.ts";
import { sumOfMagnitudes } from "../linalg/sparse.ts";
import type { Model } from "../model/model.ts";
import { allTerminals, controlAt, ratesBalance } from "../model/terminals.ts";
import { hasCapillarity } from "../physics/rock-table.ts";
import { mixInBores } from "./bore-mixture.ts";
import { heldFaceMisfit, holdBoundaries, type PortContext, setBoundariesAndSources } from "./boundaries.ts";
import { keepGlobalPressure } from "./first-guess.ts";
import { FluxBalancer } from "./flux-balance.ts";
import { type Formulation, type PhaseState, phaseState, pressureExcess } from "./formulation.ts";
import { PhaseFormulation } from "./phase-formulation.ts";
import { Responder } from "./response.ts";
import { hydrocarbonPressure, meanFall, wettingPressure } from "./mean-pressure.ts";
import { isAtRest } from "./rest.ts";
import { firstMode, type WellMode } from "./well-modes.ts";
import { Wellbore } from "./wells.ts";

/** The pressure and total flux that go with one saturation. */
export interface PressureField extends DarcySolution {
  readonly wellModes: readonly WellMode[];
  /** Per port, the wetting share of what enters, or `OWN_FRACTION`. */
  readonly portFraction: Float64Array;
  /** For a deck, the mean pressure of its hydrocarbons, in Pa. */
  readonly meanPressure?: number;
}

/** Marks a port through which fluid enters at the saturation of the volume itself. */
export const OWN_FRACTION = -1;

export interface PressureRequest {
  /** The controls are those that hold from this time on. */
  readonly time: number;
  /** The coarse step that the flux will be used for, roughly. */
  readonly step: number;
  /** Whether the controls are new, so that the field to start from says little. */
  readonly restart: boolean;
  /** The saturation that the field to start from was solved at. */
  readonly before?: Float64Array;
}

/** The imbalance left by a solve, as a share of the flow through the model. */
export const TOLERANCE = 1e-6;

/** While automatic steps let the flux change by several per cent, it need not be solved as finely. */
const SLACK = 2000;

/** Fluxes that move less than this share of the pore volume in a step count as small. */
export const QUIET_SHARE = 0.03;

/** A solve is repeated if wrong upstream sides changed the flux by this share, or leaked this much of a cell. */
const WORST_MISFIT = 0.02;
const WORST_LEAK = 1e-5;
const MOST_RECHECKS = 3;
const MOST_RECHECKS_AT_RESTART = 8;

/** A flux that is left wrong on a contact forces a seal however short the step, so it gets more tries. */
const MOST_RECHECKS_OF_LEAKS = 12;

/** The pressure stage: linear solves, repeated until upstream sides and well modes agree with the result. */
export class PressureStage {
  solves = 0;
  private readonly context: PortContext;
  private readonly problem: DarcyProblem;
  private readonly balancer: FluxBalancer;
  private readonly bores: readonly Wellbore[];
  private readonly poreVolume: number;

  constructor(
    private readonly model: Model,
    private readonly network: Network,
    private readonly pieces: Pieces,
    private readonly formulation: Formulation,
    private readonly solver: DarcySolver,
    private readonly warnings: Warnings,
  ) {
    this.context = { model, network, formulation };
    this.problem = emptyProblem(network, solver.host);
    this.balancer = new FluxBalancer(network, pieces);
    this.bores = model.wells.map((well, bore) => new Wellbore(this.context, well, bore));
    this.poreVolume = sumOfMagnitudes(network.volumes.poreVolume);
  }

  /** The field from which the first solve starts: the initial pressure, or at rest at the level of a given one. */
  restingField(): PressureField {
    const { model, network } = this;
    const { volumes, connections, ports } = network;
    const terminal = allTerminals(model).findIndex(({ controls }) => controls[0].pressure !== undefined);
    const given = allTerminals(model)[terminal]?.controls[0].pressure;
    const level = given === undefined ? 0 : given - model.fluids.wetting.density * ports.head[ports.start[terminal]];
    const potential = new Float64Array(volumes.count).fill(level);
    const { initialPressure: initial, fluids } = model;
    for (let i = 0; initial && i < volumes.count; i++) {
      potential[i] = initial[volumes.cell[i]] - fluids.wetting.density * volumes.head[i];
    }
    return {
      potential,
      borePotential: new Float64Array(network.boreCount).fill(potential[0]),
      flux: new Float64Array(connections.count),
      portFlux: new Float64Array(ports.count),
      portFraction: new Float64Array(ports.count),
      wellModes: model.wells.map(({ controls }) => firstMode(controls[0])),
    };
  }

  /** Solves for the field at `saturation`, whose ghosts it sets. `from` is left as it is. */
  async solve(saturation: Float64Array, from: PressureField, request: PressureRequest): Promise<PressureField> {
    const { model, network, problem, formulation } = this;
    const { time, step, restart, before } = request;
    holdBoundaries(saturation, model, network, time);
    const phases = phaseState(network, saturation);
    const modes = restart ? model.wells.map((well) => firstMode(controlAt(well, time))) : [...from.wellModes];
    const field: PressureField = {
      potential: from.potential.slice(),
      borePotential: from.borePotential.slice(),
      flux: new Float64Array(from.flux.length),
      portFlux: from.portFlux.slice(),
      portFraction: new Float64Array(from.portFraction.length),
      wellModes: modes,
    };
    const quiet = (QUIET_SHARE * this.poreVolume) / step;

    if (before && !formulation.excessOverWetting && network.tables.some(hasCapillarity)) {
      keepGlobalPressure(field.potential, network, before, phases);
    }
    formulation.setConnections(problem, phases, field.potential);
    let floating: FloatingRegion[];
    for (let rechecks = 0, switches = 0; ;) {
      floating = this.setPorts(field, modes, phases, time);
      const tolerance = this.tolerance(field, quiet);
      await this.solver
        .solve(problem, field, tolerance, restart || model.time.step !== undefined ? 1 : SLACK)
        .catch((error: unknown) => Promise.reject(this.located(error, field, time)));
      this.solves++;
      this.level(field, from, phases, floating);
      const settled = tolerance <= 10 * this.tolerance(field, quiet);

      if (this.switchWells(field, modes, time, tolerance, switches)) {
        if (++switches > 10 + 4 * modes.length) throw new ConvergenceError("the wells keep switching their controls");
        continue;
      }
      rechecks++;
      const { flux, contactLeak } = formulation.setConnections(problem, phases, field.potential);
      const misfit = flux + heldFaceMisfit(problem, this.context, phases, field, time);
      if (contactLeak * step > WORST_LEAK) {
        if (rechecks <= MOST_RECHECKS_OF_LEAKS) continue;
        this.warnings.add(
          `At ${duration(time)}, the direction of flow between two rocks did not settle in ${rechecks} pressure ` +
            "solves. Check the seals for a leak.",
          "unsettled contacts",
        );
      }
      if (rechecks > (restart ? MOST_RECHECKS_AT_RESTART : MOST_RECHECKS)) break;
      const fits = misfit <= WORST_MISFIT * (sumOfMagnitudes(field.flux) + quiet);
      const kept = this.bores.every((bore, k) => bore.keptControl(field, modes[k], time, tolerance));
      // The first solve knows neither the fluid in the wells nor the upstream side of a held face.
      if (fits && kept && settled && !(restart && rechecks === 1)) break;
    }
    this.finish(field, phases, time);
    return model.deck ? { ...field, meanPressure: hydrocarbonPressure(this.context, phases, field.potential) } : field;
  }

  /** The flux near a solved field, under its controls. Only the phase formulation has one. */
  responder(saturation: Float64Array, field: PressureField, time: number): Responder | undefined {
    const { network, formulation, problem, balancer } = this;
    if (!(formulation instanceof PhaseFormulation)) return undefined;
    const setPorts = (phases: PhaseState, at: PressureField): void =>
      void this.setPorts(at, [...field.wellModes], phases, time);
    setPorts(phaseState(network, saturation), { ...field, borePotential: field.borePotential.slice() });
    const pinned = floatingRegions(network, this.pieces, problem).flatMap(({ pieces }) =>
      pieces.map((piece) => this.pieces.first[piece]),
    );
    const twoPoint = this.model.solver.discretization === "two-point";
    return new Responder({ network, formulation, problem, balancer, setPorts, pinned, twoPoint }, saturation, field);
  }

  /** Per volume, the wetting phase's pressure, in Pa. */
  pressure(saturation: Float64Array, { potential }: PressureField): Float64Array {
    return wettingPressure(this.context, saturation, potential);
  }

  /** Krylov iterations so far. */
  get iterations(): number {
    return this.solver.iterations ?? 0;
  }

  wellPressures(field: PressureField): number[] {
    return this.bores.map((bore) => bore.pressure(field));
  }

  forget(): void {
    this.solver.forget();
  }

  /** A solve that overflowed says where. */
  private located(error: unknown, { potential }: PressureField, time: number): unknown {
    const i = error instanceof ConvergenceError ? potential.findIndex((value) => !Number.isFinite(value)) : -1;
    if (i < 0) return error;
    return new ConvergenceError(
      `the pressure of cell ${this.network.volumes.cell[i] + 1} is not finite at ${duration(time)}`,
    );
  }

  private pressureIn(i: number, phases: PhaseState, potential: Float64Array): number {
    const hydrostatic = this.model.fluids.wetting.density * this.network.volumes.head[i];
    return potential[i] + hydrostatic + pressureExcess(this.formulation, phases, i, "wetting");
  }

  private tolerance({ portFlux }: DarcySolution, quiet: number): number {
    const given = sumOfMagnitudes(this.problem.portRate) + sumOfMagnitudes(this.problem.boreRate);
    return TOLERANCE * (Math.max(given, sumOfMagnitudes(portFlux) / 2) + 1e-3 * quiet);
  }

  /** Sets every port. Where rates cannot balance, the pressure runs away until the first well meets its limit. */
  private setPorts(field: PressureField, modes: WellMode[], phases: PhaseState, time: number): FloatingRegion[] {
    const { problem, bores } = this;
    setBoundariesAndSources(problem, this.context, phases, field.potential, time);
    bores.forEach((bore, k) => bore.set(problem, field, phases, modes[k], time));
    const floating = floatingRegions(this.network, this.pieces, problem);
    const unbalanced = floating.find(({ netRate, grossRate }) => !ratesBalance(netRate, grossRate));
    if (!unbalanced) return floating;

    const room = unbalanced.bores.map((k) => bores[k].headroom(field, modes[k], time, Math.sign(unbalanced.netRate)));
    const least = Math.min(...room);
    if (least === Infinity) {
      const cell = this.network.volumes.cell[this.pieces.first[unbalanced.pieces[0]]];
      throw new InputError(
        `at ${duration(time)}, the rates into the region around cell ${cell + 1} do not balance ` +
          `(net ${figure(unbalanced.netRate)} m3/s), and no fixed pressure reaches it. The fluids are ` +
          "incompressible: balance the rates, or give a well or boundary there a pressure.",
      );
    }
    modes[unbalanced.bores[room.indexOf(least)]] = "pressure";
    return this.setPorts(field, modes, phases, time);
  }

  /** Shifts each floating region: to keep its mean pressure if the model gives one, or else to 0 in its first volume. */
  private level(
    field: PressureField,
    from: PressureField,
    phases: PhaseState,
    floating: readonly FloatingRegion[],
  ): void {
    if (floating.length === 0) return;
    const { pieceOf, first } = this.pieces;
    const shifts = new Float64Array(first.length);
    const fall = this.model.initialPressure && meanFall(this.network, this.pieces, from.potential, field.potential);
    for (const { pieces, bores } of floating) {
      const shift = fall ? fall(pieces) : -this.pressureIn(first[pieces[0]], phases, field.potential);
      for (const piece of pieces) shifts[piece] = shift;
      for (const bore of bores) field.borePotential[bore] += shift;
    }
    for (let i = 0; i < pieceOf.length; i++) field.potential[i] += shifts[pieceOf[i]];
  }

  /** True if a well changed its mode. Wells switch together at first, and then one at a time, which ends cycles. */
  private switchWells(field: PressureField, modes: WellMode[], time: number, noise: number, round: number): boolean {
    let switched = false;
    for (const [k, bore] of this.bores.entries()) {
      const mode = bore.review(field, modes[k], time, noise);
      // The fluid in a bore changes its weight, so a well on the verge of flowing can start and stop without end.
      if (mode === modes[k] || (modes[k] === "stopped" && round >= 6 + 3 * modes.length)) continue;
      modes[k] = mode;
      switched = true;
      if (round >= 3) break;
    }
    // A well that joins or leaves the unknowns changes which of them belong together.
    if (switched) this.solver.forget();
    return switched;
  }

  private finish(field: PressureField, phases: PhaseState, time: number): void {
    const { model, network, problem } = this;
    const { ports } = network;
    if (isAtRest(field, network, problem)) for (const fluxes of [field.flux, field.portFlux]) fluxes.fill(0);
    else this.balancer.balance(field, problem);

    allTerminals(model).forEach((terminal, t) => {
      const { fraction, rate } = controlAt(terminal, time);
      field.portFraction.fill(rate === undefined ? OWN_FRACTION : fraction, ports.start[t], ports.start[t + 1]);
    });
    mixInBores(field, this.context, phases.saturation, time);
    this.bores.forEach((bore, k) => {
      if (field.wellModes[k] === "shut") bore.followRock(problem, field);
      if (field.wellModes[k] !== "stopped") return;
      const message = `Well "${bore.well.name}" stopped at ${duration(time)}: at its pressure it would flow backwards.`;
      this.warnings.add(`${message} It starts again when it can.`, `stopped ${k}`);
    });
    setGhostFluxes(field, network);
  }
}
