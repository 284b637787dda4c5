import type { Algebra, SparseMatrix } from "../../compute/algebra.ts";
import { gatherSides } from "../../compute/connection-flux.ts";
import { lookUp, PROPERTY_STRIDE } from "../../compute/properties.ts";
import { Convergence } from "../../decomposition/convergence.ts";
import { type Part, volumeAt } from "../../decomposition/partition.ts";
import { picked } from "../../decomposition/vectors.ts";
import { LinearSolver } from "../../linalg/linear-solver.ts";
import { linkedMatrix, residualOf, sumOfMagnitudes } from "../../linalg/sparse.ts";
import type { SolverOptions } from "../../model/solver-options.ts";
import { INTERVALS, type RockTable, steepest, tablePosition } from "../../physics/rock-table.ts";
import { withinBounds } from "../bounds.ts";
import { kirchhoffFloor } from "../implicit.ts";
import { Chop } from "./chop.ts";
import type { Condition, DiffusionField, DiffusionSubdomain } from "./diffusion-field.ts";

const MOST_ITERATIONS = 60;

/** A residual that amounts to less saturation than this is none. */
const NEGLIGIBLE = 1e-12;

/** α′(s), in 1/s */
export function kirchhoffSlope(table: RockTable, saturation: number): number {
  if (saturation < table.low || saturation > table.high) return 0;
  const node = Math.min(INTERVALS - 1, Math.floor(tablePosition(table, saturation)));
  return ((table.kirchhoff[node + 1] - table.kirchhoff[node]) * INTERVALS) / (table.high - table.low);
}

/** V·(s − s*)/τ + Σ T·(α − α_neighbour) = Σ inflow, in one part of the network. */
export class TwoPointDiffusion implements DiffusionSubdomain {
  private readonly jacobian: SparseMatrix;
  private readonly entries: Int32Array;
  private readonly linear: LinearSolver;
  /** Per volume of the part: α′ as the Jacobian has it, its rock's largest α′, and the sum of its fluxes' sizes. */
  private readonly slope: Float64Array;
  private readonly steepest: Float64Array;
  private readonly gross: Float64Array;
  private readonly chop: Chop;
  private readonly sides = new Float64Array(2 * PROPERTY_STRIDE);
  /** Newton iterations in this step. */
  private taken = 0;
  /** Which Jacobian the linear solver holds. */
  private assembled: "joined" | "free" | undefined;

  constructor(
    private readonly field: DiffusionField,
    readonly part: Part,
    private readonly placeOf: Int32Array,
    algebra: Algebra,
    private readonly tolerances: SolverOptions["tolerances"],
  ) {
    const { connections, volumes, tables } = field.network;
    const inner = part.connections.filter((c) => c < connections.interiorCount);
    const [a, b] = [connections.a, connections.b].map((side) => inner.map((c) => placeOf[side[c]]));
    const size = part.volumes.length;
    ({ matrix: this.jacobian, entries: this.entries } = linkedMatrix(size, { count: inner.length, a, b }));
    this.linear = new LinearSolver(algebra, this.jacobian, "gcr");
    this.slope = new Float64Array(size);
    this.chop = new Chop(size);
    this.gross = new Float64Array(size);
    const largest = tables.map((table) => steepest(table, table.kirchhoff));
    this.steepest = Float64Array.from(part.volumes, (i) => largest[volumes.rock[i]]);
  }

  begin(): void {
    this.taken = 0;
    this.chop.reset();
  }

  async solve(condition: Condition): Promise<number> {
    const convergence = new Convergence("Newton's method for the diffusion in a subdomain", MOST_ITERATIONS);
    this.chop.reset();
    const initial = this.evaluate(condition);
    const goal = Math.max(NEGLIGIBLE, this.field.enough, this.tolerances.subdomainNewton * Math.min(1, initial));
    for (let worst = initial; !(worst <= goal); worst = this.evaluate(condition)) {
      convergence.note(worst / initial);
      convergence.next();
      this.linearize(kirchhoffFloor(this.taken++), true);
      this.move(await this.solveLinear(this.residual()));
    }
    return convergence.iterations;
  }

  async respond(rise: Float64Array, drive: Float64Array, joined: boolean): Promise<void> {
    const { placeOf, slope } = this;
    const { network } = this.field;
    if (this.assembled !== (joined ? "joined" : "free")) this.linearize(0, joined);
    this.assembled = joined ? "joined" : "free";
    const entering = new Float64Array(slope.length);
    for (const half of this.part.halves) entering[placeOf[volumeAt(network, half)]] += drive[half];
    const change = await this.solveLinear(entering);
    for (const half of this.part.halves) {
      const place = placeOf[volumeAt(network, half)];
      rise[half] = slope[place] * change[place];
    }
  }

  /** Brings the field up to date with the saturation, and returns the most saturation that a surplus amounts to. */
  evaluate(condition: Condition): number {
    const { field, placeOf, gross } = this;
    const { network, surplus, shown, inflow, saturation, start, duration } = field;
    const { connections, volumes } = network;
    this.assembled = undefined;
    gross.fill(0);
    for (const i of this.part.volumes) surplus[i] = (volumes.poreVolume[i] * (start[i] - saturation[i])) / duration;
    for (const c of this.part.connections) {
      const a = connections.a[c];
      const b = connections.b[c];
      const kirchhoffA = this.shownAt(c, a, 0);
      const kirchhoffB = this.shownAt(c, b, 1);
      let flux = connections.transmissibility[c] * (kirchhoffA - kirchhoffB);
      if (c < connections.contactCount) flux = this.crossContact(c, kirchhoffA, kirchhoffB);
      else if (c >= connections.interiorCount) surplus[Math.max(a, b)] = 0;
      surplus[a] -= flux;
      surplus[b] += flux;
      if (a < volumes.count) gross[placeOf[a]] += connections.transmissibility[c];
      if (b < volumes.count) gross[placeOf[b]] += connections.transmissibility[c];
    }
    for (const half of this.part.halves) {
      const i = volumeAt(network, half);
      shown[half] = this.shownAt(half >> 1, i, half & 1);
      condition(half);
      surplus[i] += inflow[half];
      gross[placeOf[i]] += field.conductance[half];
    }
    let worst = 0;
    this.part.volumes.forEach((i, place) => {
      const rounding = 16 * Number.EPSILON * gross[place] * this.steepest[place];
      worst = Math.max(worst, field.effect(i, Math.abs(surplus[i]) - rounding));
    });
    return worst;
  }

  /** Per volume of the part, its surplus. */
  residual(): Float64Array {
    return picked(this.field.surplus, this.part.volumes);
  }

  /** Sets the Jacobian, negated, with α′ kept above `floor` times its largest value. */
  linearize(floor: number, joined: boolean): void {
    const { field, placeOf, slope, entries } = this;
    const { network, conductance } = field;
    const { connections, volumes, tables } = network;
    const { weight, rowSum } = this.jacobian;
    weight.fill(0);
    this.part.volumes.forEach((i, place) => {
      slope[place] = Math.max(
        kirchhoffSlope(tables[volumes.rock[i]], field.saturation[i]),
        floor * this.steepest[place],
      );
      rowSum[place] = volumes.poreVolume[i] / field.duration;
    });
    this.part.connections.forEach((c, link) => {
      const own = connections.transmissibility[c];
      if (c >= connections.interiorCount) {
        const place = placeOf[Math.min(connections.a[c], connections.b[c])];
        rowSum[place] += own * slope[place];
        return;
      }
      const a = placeOf[connections.a[c]];
      const b = placeOf[connections.b[c]];
      const byA = slope[a] * (c < connections.contactCount ? conductance[2 * c] : own);
      const byB = slope[b] * (c < connections.contactCount ? conductance[2 * c + 1] : own);
      weight[entries[2 * link]] += byB;
      weight[entries[2 * link + 1]] += byA;
      rowSum[a] += byA - byB;
      rowSum[b] += byB - byA;
    });
    for (const half of joined ? this.part.halves : []) {
      const place = placeOf[volumeAt(network, half)];
      rowSum[place] += conductance[half] * slope[place];
    }
    this.linear.refresh();
  }

  /** The change in saturation that takes up the rates `entering`. */
  async solveLinear(entering: Float64Array): Promise<Float64Array> {
    const change = new Float64Array(entering.length);
    await this.linear.solve(change, entering, this.tolerances.subdomainGmres * sumOfMagnitudes(entering));
    return change;
  }

  /** The rates that a change in saturation takes up. It also sets the `rise` in α* of each half. */
  takenUp(change: Float64Array, rise: Float64Array): Float64Array {
    const rates = new Float64Array(change.length);
    residualOf(rates, this.jacobian, change, new Float64Array(change.length));
    for (const half of this.part.halves) {
      const place = this.placeOf[volumeAt(this.field.network, half)];
      rise[half] = this.slope[place] * change[place];
    }
    return rates.map((rate) => -rate);
  }

  /** Applies a Newton update, chopped and kept in bounds. */
  move(change: Float64Array): void {
    const { network, saturation, start, properties, table } = this.field;
    this.part.volumes.forEach((i, place) => {
      const before = saturation[i];
      saturation[i] = withinBounds(network, i, start[i], before + this.chop.limited(place, change[place]));
      this.chop.moved(place, saturation[i] - before);
      lookUp(properties, i, table, network.volumes.rock[i], saturation[i], 1);
    });
  }

  forget(): void {
    this.linear.forget();
  }

  dispose(): void {
    this.linear.dispose();
  }

  private shownAt(c: number, volume: number, side: number): number {
    const { field, sides } = this;
    if (!field.network.skew) return field.kirchhoff(volume);
    if (side === 0 || c < field.network.connections.contactCount)
      gatherSides(sides, field.network, field.properties, c);
    return sides[PROPERTY_STRIDE * side + 2];
  }

  /** The flux through a contact within the part, as where two fractures meet. */
  private crossContact(c: number, kirchhoffA: number, kirchhoffB: number): number {
    const { field } = this;
    field.shown[2 * c] = kirchhoffA;
    field.shown[2 * c + 1] = kirchhoffB;
    field.faceNeighbour(2 * c);
    field.faceNeighbour(2 * c + 1);
    field.inflow[2 * c] = -field.inflow[2 * c + 1];
    return field.inflow[2 * c + 1];
  }
}
