import type { Network } from "../compute/network.ts";
import { type CellProperties, TRACE } from "../compute/properties.ts";
import { ConvergenceError } from "../diagnostics/errors.ts";
import type { Pause } from "../diagnostics/pause.ts";
import type { Warnings } from "../diagnostics/warnings.ts";
import { duration } from "../diagnostics/wording.ts";
import { type DarcyProblem, type DarcySolver, emptyProblem } from "../discretization/darcy.ts";
import { setGhostFluxes } from "../discretization/ghosts.ts";
import { type FloatingRegion, floatingRegions, type Pieces } from "../discretization/regions.ts";
import type { FaceLaw } from "../equations/face-law.ts";
import type { Formulation } from "../equations/formulation.ts";
import { hydrocarbonPressure, meanFall, wettingPressure } from "../equations/mean-pressure.ts";
import { Ports } from "../equations/ports.ts";
import type { PressureField } from "../equations/pressure-field.ts";
import { Terminals } from "../equations/terminals/terminals.ts";
import { GLOBAL_EXCESS } from "../flux/sides.ts";
import { distance, sumOfMagnitudes } from "../linalg/sparse.ts";
import type { Model } from "../model/model.ts";
import { allTerminals } from "../model/terminals.ts";
import { FluxBalancer } from "./flux-balance.ts";
import type { Interior } from "./interior.ts";
import { PressureEquation } from "./pressure-equation.ts";
import { type SharedStep, STORAGE_TOLERANCE, StorageEquation } from "./storage-equation.ts";
import type { Work } from "./work.ts";
import { compiled } from "../compute/host.ts";
import type { int } from "../physics/integers.ts";

export interface PressureRequest {
  /** The controls are those that hold from this time on. */
  readonly time: number;
  /** The coarse step that the flux will be used for, roughly. */
  readonly step: number;
  /** What the field to start from was solved for: other controls, this saturation, or the saturation given. */
  readonly origin: "other controls" | "this saturation" | Float64Array;
  /** The share by which the flux is expected to change. It need not be solved much more finely than that. */
  readonly expectedChange?: number;
  /** The flux from which its change is counted. Left out, it is that of the field to start from. */
  readonly baseline?: Float64Array;
  /** In a model with storage: the step from `time` on, at whose end the pressure holds. */
  readonly storage?: SharedStep;
}

/** Empirical: the imbalance left by a solve, as a share of the flow through the model. */
export const TOLERANCE = 1e-6;

/** Empirical: a solve may leave an error of this share of the change that it makes in the flux. */
const INEXACTNESS = 0.04;

/** Empirical: the most linear solves for one saturation. */
const MOST_SOLVES = 30;

export interface PressureSetting {
  readonly model: Model;
  readonly law: FaceLaw;
  readonly pieces: Pieces;
  readonly formulation: Formulation;
  readonly solver: DarcySolver;
  /** Present if the law's network is only the rim of the model. */
  readonly interior?: Interior;
  readonly warnings: Warnings;
  readonly work: Work;
  readonly pause: Pause;
}

/** Solves for the pressure at a given saturation: linear solves, repeated until the face law and the wells agree. */
export class PressureStage {
  readonly law: FaceLaw;
  readonly ports: Ports;
  readonly terminals: Terminals;
  readonly storage: StorageEquation | undefined;
  readonly balancer: FluxBalancer;
  readonly pieces: Pieces;
  private readonly network: Network;
  private readonly problem: DarcyProblem;
  private readonly equation: PressureEquation;
  private readonly poreVolume: number;

  constructor(private readonly setting: PressureSetting) {
    const { model, law, formulation, pieces } = setting;
    const network = (this.network = law.network);
    this.law = law;
    this.pieces = pieces;
    this.ports = new Ports(network, law.cells, formulation.isGlobal, law.fluids);
    this.storage = law.fluids && new StorageEquation(this.ports, law.fluids);
    this.problem = { ...emptyProblem(network, law.cells.host), storage: this.storage };
    this.terminals = new Terminals(model, this.ports, formulation);
    this.equation = new PressureEquation(law, formulation, this.ports, this.problem);
    this.balancer = new FluxBalancer(network, pieces, law.cells.host);
    this.poreVolume = setting.interior?.poreVolume ?? sumOfMagnitudes(network.volumes.poreVolume);
  }

  /** The field from which the first solve starts: the initial pressure, or at rest at the level of a given one. */
  restingField(): PressureField {
    const { model } = this.setting;
    const { volumes, connections, ports, boreCount } = this.network;
    const { initialPressure: initial, fluids } = model;
    const terminal = allTerminals(model).findIndex(({ controls }) => controls[0].pressure !== undefined);
    const given = allTerminals(model)[terminal]?.controls[0].pressure;
    const level =
      given === undefined ? 0 : given - fluids.wetting.density * ports.gravityPotential[ports.start[terminal]];
    const potential = new Float64Array(volumes.count).fill(level);
    for (let i = 0; initial && i < volumes.count; i++) {
      potential[i] = initial[volumes.cell[i]] - fluids.wetting.density * volumes.gravityPotential[i];
    }
    return {
      potential,
      borePotential: new Float64Array(boreCount).fill(potential[0]),
      flux: new Float64Array(connections.count),
      portFlux: new Float64Array(ports.count),
      portFraction: new Float64Array(ports.count),
      held: new Uint8Array(volumes.ghostCount),
      wellModes: [],
    };
  }

  /** Solves for the field at `saturation`, whose ghosts it sets. The face law is left at that saturation. */
  async solve(saturation: Float64Array, from: PressureField, request: PressureRequest): Promise<PressureField> {
    const { network, problem, equation, terminals } = this;
    const { model, law, formulation, solver, interior, work, warnings } = this.setting;
    const { time, step, origin, expectedChange = 0, baseline = from.flux, storage } = request;
    const isNew = origin === "other controls";
    if (origin === "this saturation" && network.twoPoint && terminals.wells.length === 0)
      return this.adopt(from, saturation, time);
    const field = copyOf(from, isNew ? terminals.firstModes(time) : from.wellModes);
    terminals.hold(saturation, field.held, time);
    if (origin instanceof Float64Array && formulation.startsFromFlux)
      law.cells.host.inParallel(
        keepGlobalPressure,
        network.volumes.count,
        field.potential,
        law.cells,
        origin,
        saturation,
      );
    this.moveTo(field.potential, saturation);
    if (storage) {
      this.storage?.linearize(field.potential, storage);
      terminals.begin(storage, time);
    }
    terminals.apply(field, time);
    equation.start(field, origin === "this saturation" ? undefined : from.flux, isNew);
    interior?.start(field, saturation, step);

    const negligible = (TRACE * this.poreVolume) / step;
    const slack = Math.max(1, (INEXACTNESS * expectedChange) / TOLERANCE);
    for (let solves = 1, switches = 0, searching = false; ; solves++) {
      await this.setting.pause();
      const floating = this.settlePorts(field, time);
      const tolerance = this.tolerance(field, negligible);
      const before = solver.iterations ?? 0;
      await solver
        .solve(problem, field, tolerance, slack)
        .catch((error: unknown) => Promise.reject(this.located(error, field, time)))
        .finally(() => (work.pressureIterations += (solver.iterations ?? 0) - before));
      work.pressureSolves++;
      this.level(field, from, saturation, floating);

      if (terminals.switchWells(field, time, tolerance, switches)) {
        // A well that joins or leaves the unknowns changes which of them belong together.
        solver.reset();
        [solves, switches, searching] = [solves - 1, switches + 1, false];
        terminals.apply(field, time);
        continue;
      }
      // Mobilities that lag by less than this change nothing that the checks below could see.
      if (law.pressTo(field.potential, saturation, STORAGE_TOLERANCE / 10)) law.moveTo(saturation);
      const within = interior?.findings;
      const excess = within?.storageExcess ?? (storage && this.storage?.excess(field.potential, storage));
      const stores = excess === undefined || this.storage?.fits(field, problem, excess, tolerance);
      const mismatch = equation.mismatch(field) + (within?.mismatch ?? 0);
      const flow = sumOfMagnitudes(field.flux) + (within?.flow ?? 0);
      const change = Math.min(
        origin === "this saturation" ? Infinity : distance(field.flux, baseline) + (within?.change ?? 0),
        2 * INEXACTNESS * flow,
      );
      const fits = mismatch <= 3 * INEXACTNESS * change + TOLERANCE * flow + negligible && stores;
      // The first solve under new controls knows neither the size of the flow nor the fluid in the wells.
      const informed = !(isNew && solves === 1) && tolerance <= 10 * this.tolerance(field, negligible);
      const sealed = (): boolean =>
        origin === "this saturation" ||
        !formulation.startsFromFlux ||
        !(within?.forcesSeal ?? equation.forcesSeal(field, step));
      if (
        fits &&
        informed &&
        (solves > MOST_SOLVES / 3 || (terminals.keptControls(field, time, tolerance) && sealed()))
      )
        break;
      if (solves === MOST_SOLVES) {
        if (!stores) throw new ConvergenceError(`the pressure and what it stores did not agree in ${solves} solves`);
        const message = `At ${duration(time)}, the directions of flow did not settle in ${solves} pressure solves.`;
        if (origin !== "this saturation")
          warnings.add(`${message} The flux may be inaccurate there.`, "unsettled pressure");
        break;
      }
      await equation.advance(field, searching, interior);
      if (storage) this.storage?.linearize(field.potential, storage);
      searching = true;
      terminals.apply(field, time);
    }
    const skewDrop = network.twoPoint ? undefined : equation.skewDrop(field);
    this.balance(field, saturation, time);
    terminals.finish(field, time, warnings);
    const meanPressure =
      model.deck &&
      (interior?.meanPressure() ?? hydrocarbonPressure(model, network, law.cells, saturation, field.potential));
    return { ...field, skewDrop, meanPressure };
  }

  /** Sets the ports as a solved field had them, at the face law's saturation. Returns its copy, and the rows to pin. */
  resume(from: PressureField, time: number): { field: PressureField; floating: FloatingRegion[]; pinned: number[] } {
    const { network, ports } = this;
    const { first } = this.setting.pieces;
    const field = copyOf(from, from.wellModes);
    this.terminals.apply(field, time);
    // Which ports are open is all that counts here, so every one is taken as a plain port.
    this.equation.writePorts(new Uint8Array(field.held.length));
    const regions = floatingRegions(network, this.setting.pieces, this.problem);
    const fixedWells = [...ports.boreFree.keys()].filter((bore) => !ports.boreFree[bore]);
    const pinned = [
      ...regions.map(({ pieces }) => first[pieces[0]]),
      ...fixedWells.map((bore) => network.volumes.count + bore),
    ];
    return { field, floating: regions, pinned };
  }

  /** Moves the face law to a state. */
  moveTo(potential: Float64Array, saturation: Float64Array): void {
    this.law.pressTo(potential, saturation);
    this.law.moveTo(saturation);
  }

  /** Frees a field's flux of any divergence that is not stored, and sets what its wells inject. */
  balance(field: PressureField, saturation: Float64Array, time: number): void {
    const { interior } = this.setting;
    const problem = interior?.lumped(this.problem, field) ?? this.problem;
    do this.balancer.balance(field, problem, this.law.cells);
    while (this.terminals.stopBackflow(field, this.problem.portMobility, time));
    setGhostFluxes(field, this.network, field.held);
    interior?.balance(field);
    this.terminals.mix(field, saturation, time);
  }

  /** Drops the multigrid hierarchy, and all else that earlier solves left. */
  reset(): void {
    this.setting.solver.reset();
    this.law.reset();
  }

  /** Without wells or mixed elements, a coupled step has held nothing fixed, and its field stands. */
  private adopt(field: PressureField, saturation: Float64Array, time: number): PressureField {
    const { model } = this.setting;
    this.terminals.hold(saturation, field.held, time);
    this.moveTo(field.potential, saturation);
    return {
      ...field,
      meanPressure: model.deck && hydrocarbonPressure(model, this.network, this.law.cells, saturation, field.potential),
    };
  }

  /** A solve that overflowed says where. */
  private located(error: unknown, { potential }: PressureField, time: number): unknown {
    const i = error instanceof ConvergenceError ? potential.findIndex((value) => !Number.isFinite(value)) : -1;
    if (i < 0) return error;
    return new ConvergenceError(
      `the pressure of cell ${this.network.volumes.cell[i] + 1} is not finite at ${duration(time)}`,
    );
  }

  private tolerance({ portFlux }: PressureField, negligible: number): number {
    const given = sumOfMagnitudes(this.ports.rate) + sumOfMagnitudes(this.ports.boreRate);
    const through = Math.max(given, sumOfMagnitudes(portFlux) / 2);
    // A rate that no saturation would show still moves the pressure of a large reservoir.
    const floor = this.storage && through > 0 ? Math.min(negligible, through) : negligible;
    return TOLERANCE * through + floor / 1000;
  }

  /** Writes the ports into the problem. Where rates cannot balance, the pressure runs away until a well meets its limit. */
  private settlePorts(field: PressureField, time: number): FloatingRegion[] {
    const { pieces } = this.setting;
    for (;;) {
      this.equation.writePorts(field.held);
      const floating = floatingRegions(this.network, pieces, this.problem);
      if (!this.terminals.limitRunaway(field, floating, pieces, time)) return floating;
    }
  }

  /** Shifts each floating region: to keep its mean pressure if the model gives one, or else to 0 in its first volume. */
  level(
    field: PressureField,
    from: PressureField,
    saturation: Float64Array,
    floating: readonly FloatingRegion[],
  ): void {
    if (floating.length === 0) return;
    const { model, pieces: all, interior } = this.setting;
    const shifts = new Float64Array(all.first.length);
    const fall =
      model.initialPressure && (interior?.fall ?? meanFall(this.network, all, from.potential, field.potential));
    for (const { pieces, bores } of floating) {
      const shift = fall
        ? fall(pieces)
        : -wettingPressure(model, this.network, saturation, field.potential, all.first[pieces[0]]);
      for (const piece of pieces) shifts[piece] = shift;
      for (const bore of bores) field.borePotential[bore] += shift;
    }
    for (let i = 0; i < all.pieceOf.length; i++) field.potential[i] += shifts[all.pieceOf[i]];
    interior?.shift(shifts);
  }
}

function copyOf(field: PressureField, wellModes: PressureField["wellModes"]): PressureField {
  return {
    potential: field.potential.slice(),
    borePotential: field.borePotential.slice(),
    flux: new Float64Array(field.flux.length),
    portFlux: field.portFlux.slice(),
    portFraction: field.portFraction.slice(),
    held: field.held.slice(),
    wellModes: [...wellModes],
    skewDrop: field.skewDrop,
  };
}

/** pw jumps wherever pc changes, so the global pressure x + χ is the better start. */
function keepGlobalPressure(
  first: int,
  end: int,
  potential: Float64Array,
  cells: CellProperties,
  before: Float64Array,
  after: Float64Array,
): void {
  for (let i = first; i < end; i++) {
    potential[i] += cells.valueAt(i, before[i], GLOBAL_EXCESS) - cells.valueAt(i, after[i], GLOBAL_EXCESS);
  }
}

compiled({ keepGlobalPressure });
