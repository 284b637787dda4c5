// The balances of every volume, as rates that enter and are not stored, in m³/s:
//   total:    Σ u + Σ q − ΔW/Δt
//   wetting:  Σ (Fw − u·f) + Σ (qw − q·f) − (ΔMw − f·ΔW)/Δt
// with ΔMw = V·Δs and ΔW = 0 unless the model is compressible: see storage.ts.
// The second is the wetting balance less f times the first, so what leaves at the volume's own f drops out.
// Transport evaluates it under a frozen u. The coupled step evaluates both, with the global pressure x + χ as unknown.
import type { SparseMatrix } from "../compute/algebra.ts";
import { type FaceSetting, isLevel, isOpen } from "../compute/faces.ts";
import { NONE } from "../compute/network.ts";
import { groupBy, type Grouping } from "../compute/substeps.ts";
import { ALL_TERMS, type TransportStep } from "../compute/transport.ts";
import { ghostConnection, inwardSign } from "../discretization/ghosts.ts";
import { Linearized } from "../flux/laws.ts";
import { CAPILLARY, FRACTION, GLOBAL_EXCESS, NONWETTING, SIDE_STRIDE, WETTING } from "../flux/sides.ts";
import { entryAt } from "../linalg/sparse.ts";
import type { FaceLaw } from "./face-law.ts";
import { injects } from "./port-exchange.ts";
import type { Ports } from "./ports.ts";
import type { PressureField } from "./pressure-field.ts";
import type { StorageTerm } from "./storage.ts";
import type { int } from "../physics/integers.ts";
import { compiled } from "../compute/host.ts";
import { interiorRounds, type Rounds } from "../compute/ranges.ts";

/** The derivatives of the balances, negated. All four have one pattern. */
export interface Jacobian {
  /** Per interior connection c, its entry in row a at 2c and in row b at 2c + 1. */
  readonly entries: Int32Array;
  readonly wettingBySaturation: SparseMatrix;
  readonly coupling?: Coupling;
}

export interface Coupling {
  readonly wettingByPressure: SparseMatrix;
  readonly totalByPressure: SparseMatrix;
  readonly totalBySaturation: SparseMatrix;
}

/** Empirical: a face that neither phase can cross keeps this share of the smaller cell's mobility in a Jacobian. */
export const LEAST_MOBILITY = 1e-6;

/** ∂u/∂δ of a connection, kept above 0 so that the pressure's matrix is regular. */
export function regularConductance({ network, cells }: FaceLaw, c: int, conductance: number): number {
  const { a, b, transmissibility } = network.connections;
  const { values } = cells;
  const mobilityA = values[SIDE_STRIDE * a[c] + WETTING] + values[SIDE_STRIDE * a[c] + NONWETTING];
  const mobilityB = values[SIDE_STRIDE * b[c] + WETTING] + values[SIDE_STRIDE * b[c] + NONWETTING];
  return Math.max(conductance, LEAST_MOBILITY * transmissibility[c] * Math.min(mobilityA, mobilityB));
}

/** Adds the derivatives of a row by its own unknown and by the one at `entry`. */
function add({ weight, rowSum }: SparseMatrix, row: int, entry: int, own: number, other: number): void {
  if (entry === NONE) rowSum[row] += own;
  else {
    weight[entry] -= other;
    rowSum[row] += own + other;
  }
}

/** What else `ofVolume` finds of its volume at a given pressure: the total balance, and derivatives, negated. */
class OwnBalance {
  volume: int = NONE;
  total = NaN;
  totalByPressure = NaN;
  totalBySaturation = NaN;
  wettingByPressure = NaN;
}

export class Residual {
  /** Per volume. Per ghost, the wetting rate that it receives. */
  readonly wetting: Float64Array;
  /** Per volume, −∂wetting/∂s of its own saturation without the storage, in m³/s. */
  readonly damping: Float64Array;
  /** Per volume and then per well. Only `atPressure` sets it. */
  total: Float64Array;
  readonly own = new OwnBalance();
  private readonly frozen = new Linearized();
  private jacobian: Jacobian | undefined;
  /** Per volume, what its storage alone adds to that, as it was last evaluated. */
  private storage: Float64Array;
  private incident: Grouping | undefined;
  /** The interior connections, as threads share them. */
  readonly rounds: Rounds;

  constructor(readonly law: FaceLaw) {
    const { host } = law.cells;
    this.wetting = host.reals(law.network.volumes.rock.length);
    this.damping = host.reals(law.network.volumes.count);
    this.total = this.storage = host.reals(0);
    this.rounds = interiorRounds(law.network, host.threads);
  }

  /** The wetting balance under a frozen total flux, without its storage. */
  atTotalFlux(step: TransportStep, jacobian?: Jacobian): void {
    const { cells, network } = this.law;
    const { count, interiorCount } = network.connections;
    this.begin(jacobian);
    cells.host.inParallel(addInflows, network.volumes.count, this, step);
    cells.host.inRounds(addAtTotalFluxes, [...this.rounds, [[interiorCount, count]]], this, step, !jacobian);
  }

  /** Both balances at the potentials of `field`, without storage. It sets the field's fluxes. */
  atPressure(field: PressureField, ports: Ports, jacobian: Required<Jacobian>): void {
    const { volumes, boreCount } = this.law.network;
    const { host } = this.law.cells;
    if (this.total.length === 0) this.total = host.reals(volumes.count + boreCount);
    this.begin(jacobian);
    host.inRounds(addAtPotentials, this.rounds, this, field);
    ports.boreFree.forEach((free, bore) => (this.total[volumes.count + bore] = free ? ports.boreRate[bore] : 0));
    for (let port = 0; port < field.portFlux.length; port++) this.addPort(field, ports, port);
  }

  /** Takes off what the volumes have stored over a step. */
  addStorage(term: StorageTerm, saturation: Float64Array): void {
    const { host } = this.law.cells;
    if (this.storage.length === 0) this.storage = host.reals(this.damping.length);
    host.inParallel(addStoredVolumes, this.damping.length, this, term, saturation);
  }

  /** The change in a volume's saturation that would cancel its wetting balance, were all else to stay. */
  ownUpdate(i: int): number {
    return this.wetting[i] / (this.storage[i] + Math.max(0, this.damping[i]));
  }

  /** Evaluates one volume's wetting balance again, with its storage. It spoils those of its neighbours. */
  ofVolume(
    i: int,
    term: StorageTerm,
    saturation: number,
    given: TransportStep | { field: PressureField; ports: Ports },
  ): void {
    const { count, interiorCount } = this.law.network.connections;
    const { order, start } = this.incidence();
    const { own } = this;
    own.volume = i;
    own.total = own.totalByPressure = own.totalBySaturation = own.wettingByPressure = 0;
    this.jacobian = undefined;
    this.wetting[i] = this.damping[i] = 0;
    this.addStored(term, i, saturation);
    if (!("field" in given)) this.addInflow(given, i);
    for (let k = start[i]; k < start[i + 1]; k++) {
      const c = order[k] >> 1;
      if (!("field" in given)) {
        if (c < count) this.addAtTotal(given, c, given.flux[c]);
      } else if (c < interiorCount) this.addInterior(given.field, c);
      else if (c >= count) this.addPort(given.field, given.ports, order[k] - 2 * count);
    }
  }

  forNeighbours(i: int, visit: (neighbour: number) => void): void {
    const { a, b, count } = this.law.network.connections;
    const { order, start } = this.incidence();
    for (let k = start[i]; k < start[i + 1] && order[k] < 2 * count; k++) visit((order[k] & 1 ? a : b)[order[k] >> 1]);
  }

  /** Per volume, its halves of connections, and then its ports. */
  private incidence(): Grouping {
    if (this.incident) return this.incident;
    const { connections, ports, volumes } = this.law.network;
    const halves = 2 * connections.count;
    const owner = new Int32Array(halves + ports.count).map((_, k) =>
      k < halves ? (k & 1 ? connections.b : connections.a)[k >> 1] : ports.volume[k - halves],
    );
    const { order, start } = groupBy(owner, volumes.rock.length, 0, owner.length);
    const { host } = this.law.cells;
    return (this.incident = { order: host.share(order), start: host.share(start) });
  }

  addStored(term: StorageTerm, i: int, saturation: number): void {
    const { jacobian } = this;
    const { cells } = this.law;
    const stored = term.at(i, saturation);
    const f = cells.of(i, FRACTION);
    const damping = -stored.total * cells.slopeOf(i, FRACTION);
    const byPressure = stored.wettingByPressure - f * stored.totalByPressure;
    this.storage[i] = stored.wettingBySaturation - f * stored.totalBySaturation;
    this.wetting[i] -= stored.wetting - f * stored.total;
    this.damping[i] += damping;
    if (i === this.own.volume) this.addOwn(-stored.total, stored.totalByPressure, stored.totalBySaturation, byPressure);
    if (!jacobian) return;
    jacobian.wettingBySaturation.rowSum[i] += this.storage[i] + damping;
    if (!jacobian.coupling) return;
    this.total[i] -= stored.total;
    jacobian.coupling.totalByPressure.rowSum[i] += stored.totalByPressure;
    jacobian.coupling.totalBySaturation.rowSum[i] += stored.totalBySaturation;
    jacobian.coupling.wettingByPressure.rowSum[i] += byPressure;
  }

  addInflow({ inflow, wettingInflow }: TransportStep, i: int): void {
    const { cells } = this.law;
    const damping = inflow[i] * cells.slopeOf(i, FRACTION);
    this.wetting[i] += wettingInflow[i] - inflow[i] * cells.of(i, FRACTION);
    this.damping[i] += damping;
    if (this.jacobian) this.jacobian.wettingBySaturation.rowSum[i] += damping;
  }

  addAtTotal(setting: FaceSetting, c: int, u: number): void {
    const { law, frozen } = this;
    if (!isOpen(law.network, setting.held, c)) return;
    const wetting = law.wettingAtTotal(setting, c, u);
    frozen.set(u, 0, 0, 0);
    wetting.byGiven = 0;
    this.addConnection(c, frozen, wetting);
  }

  addInterior({ potential, skewDrop, flux }: PressureField, c: int): void {
    const { a, b } = this.law.network.connections;
    flux[c] = this.addAtDrop(c, potential[a[c]] - potential[b[c]] - (skewDrop ? skewDrop[c] : 0));
  }

  private begin(jacobian: Jacobian | undefined): void {
    this.jacobian = jacobian;
    this.own.volume = NONE;
    for (const rates of [this.wetting, this.damping, this.total]) rates.fill(0);
    if (!jacobian) return;
    for (const { weight, rowSum } of [jacobian.wettingBySaturation, ...Object.values(jacobian.coupling ?? {})]) {
      weight.fill(0);
      rowSum.fill(0);
    }
  }

  /** Adds a connection at a drop and returns its u. A saturation moves x by −χ′ at a fixed global pressure. */
  private addAtDrop(c: int, drop: number): number {
    const { law } = this;
    const { total, wetting, cells } = law;
    const { a, b } = law.network.connections;
    law.phaseFluxes(c, drop);
    const slopeA = cells.slopeOf(a[c], GLOBAL_EXCESS);
    const slopeB = cells.slopeOf(b[c], GLOBAL_EXCESS);
    const floor = regularConductance(law, c, total.byGiven) - total.byGiven;
    total.set(
      total.value,
      total.byGiven + floor,
      total.byA - total.byGiven * slopeA,
      total.byB + total.byGiven * slopeB,
    );
    wetting.byA -= wetting.byGiven * slopeA;
    wetting.byB += wetting.byGiven * slopeB;
    this.addConnection(c, total, wetting);
    return total.value;
  }

  private addHeldFace({ potential, skewDrop, held }: PressureField, ports: Ports, port: number, c: int): number {
    const { law } = this;
    const { connections, volumes } = law.network;
    const sign = inwardSign(law.network, c);
    const [ghost, i] = [volumes.count + c - connections.interiorCount, law.network.ports.volume[port]];
    if (ports.opening[port] > 0) {
      return this.addAtDrop(c, sign * (ports.potentialIn(port, ghost) - potential[i]) - (skewDrop?.[c] ?? 0));
    }
    this.addAtTotal({ terms: ALL_TERMS, held, fluids: law.fluids }, c, sign * ports.rate[port]);
    return sign * ports.rate[port];
  }

  /** Adds u and Fw, which leave a and enter b. Their `byGiven` counts only in the coupled step, as that by the drop. */
  private addConnection(c: int, total: Linearized, wetting: Linearized): void {
    const { jacobian, law } = this;
    const { connections, volumes } = law.network;
    const { values, slopes } = law.cells;
    for (let side = 0; side < 2; side++) {
      const i = side === 0 ? connections.a[c] : connections.b[c];
      const outward = side === 0 ? 1 : -1;
      if (i >= volumes.count) {
        this.wetting[i] -= outward * wetting.value;
        continue;
      }
      const f = values[SIDE_STRIDE * i + FRACTION];
      const totalByOwn = outward * (side === 0 ? total.byA : total.byB);
      const wettingByOwn =
        outward * ((side === 0 ? wetting.byA : wetting.byB) - total.value * slopes[SIDE_STRIDE * i + FRACTION]) -
        f * totalByOwn;
      this.wetting[i] -= outward * (wetting.value - total.value * f);
      this.damping[i] += wettingByOwn;
      const wettingByDrop = wetting.byGiven - f * total.byGiven;
      if (i === this.own.volume) this.addOwn(-outward * total.value, total.byGiven, totalByOwn, wettingByDrop);
      if (!jacobian) continue;

      const entry = c < connections.interiorCount ? jacobian.entries[2 * c + side] : NONE;
      const totalByOther = outward * (side === 0 ? total.byB : total.byA);
      const wettingByOther = outward * (side === 0 ? wetting.byB : wetting.byA) - f * totalByOther;
      add(jacobian.wettingBySaturation, i, entry, wettingByOwn, wettingByOther);
      const { coupling } = jacobian;
      if (!coupling) continue;
      this.total[i] -= outward * total.value;
      add(coupling.totalBySaturation, i, entry, totalByOwn, totalByOther);
      add(coupling.totalByPressure, i, entry, total.byGiven, -total.byGiven);
      add(coupling.wettingByPressure, i, entry, wettingByDrop, -wettingByDrop);
    }
  }

  private addOwn(total: number, totalByPressure: number, totalBySaturation: number, wettingByPressure: number): void {
    const { own } = this;
    own.total += total;
    own.totalByPressure += totalByPressure;
    own.totalBySaturation += totalBySaturation;
    own.wettingByPressure += wettingByPressure;
  }

  private addPort(field: PressureField, ports: Ports, port: number): void {
    const { network, cells } = this.law;
    const c = ghostConnection(network, field.held, port);
    if (c !== NONE) {
      field.flux[c] = this.addHeldFace(field, ports, port, c);
      field.portFlux[port] = inwardSign(network, c) * field.flux[c];
      return;
    }
    const { volume, bore, transmissibility } = network.ports;
    const i = volume[port];
    const drop = ports.drop(port, field) - (field.skewDrop?.[network.connections.count + port] ?? 0);
    const conductance = transmissibility[port] * ports.mobility(port);
    const rate = (field.portFlux[port] = ports.rate[port] + conductance * drop);
    const slope = ports.slope(port, drop) + conductance * cells.slopeOf(i, GLOBAL_EXCESS);
    const isFed = injects(network, field, port);
    const share = isFed ? field.portFraction[port] - cells.of(i, FRACTION) : 0;
    const damping = isFed ? rate * cells.slopeOf(i, FRACTION) - share * slope : 0;
    this.wetting[i] += rate * share;
    this.damping[i] += damping;
    if (i === this.own.volume) this.addOwn(rate, conductance, -slope, share * conductance);
    if (!this.jacobian?.coupling) return;

    const { wettingBySaturation, coupling } = this.jacobian;
    const node = bore[port] !== NONE && ports.boreFree[bore[port]] ? network.volumes.count + bore[port] : NONE;
    const entry = node === NONE ? NONE : entryAt(wettingBySaturation, i, node);
    this.total[i] += rate;
    add(coupling.totalByPressure, i, entry, conductance, -conductance);
    add(coupling.totalBySaturation, i, NONE, -slope, 0);
    add(coupling.wettingByPressure, i, entry, share * conductance, -share * conductance);
    add(wettingBySaturation, i, NONE, damping, 0);
    if (node === NONE) return;
    const back = entryAt(wettingBySaturation, node, i);
    this.total[node] -= rate;
    add(coupling.totalByPressure, node, back, conductance, -conductance);
    add(coupling.totalBySaturation, node, back, 0, slope);
  }
}

/** Whether two volumes hold the same single phase at the same pc, so that Fw = u·f between them. */
function isOnePhase(values: Float64Array, a: int, b: int): boolean {
  const f = values[SIDE_STRIDE * a + FRACTION];
  return (
    (f === 0 || f === 1) &&
    f === values[SIDE_STRIDE * b + FRACTION] &&
    values[SIDE_STRIDE * a + CAPILLARY] === values[SIDE_STRIDE * b + CAPILLARY]
  );
}

function addInflows(first: int, end: int, residual: Residual, step: TransportStep): void {
  const { inflow } = step;
  for (let i = first; i < end; i++) if (inflow[i] !== 0) residual.addInflow(step, i);
}

/** Where no Jacobian is wanted, the connections on which every law gives Fw = u·f upstream take a short cut. */
function addAtTotalFluxes(first: int, end: int, residual: Residual, step: TransportStep, valuesOnly: boolean): void {
  const { law, wetting, damping } = residual;
  const { network, capillary } = law;
  const { values, slopes } = law.cells;
  const { a, b, interiorCount } = network.connections;
  const { flux } = step;
  for (let c = first; c < end; c++) {
    const isPlain = valuesOnly && c < interiorCount;
    if (isPlain && !capillary && isLevel(network, c)) {
      const down = b[c] + (a[c] - b[c]) * +(flux[c] < 0);
      const at = SIDE_STRIDE * down + FRACTION;
      wetting[down] += Math.abs(flux[c]) * (values[SIDE_STRIDE * (a[c] + b[c] - down) + FRACTION] - values[at]);
      damping[down] += Math.abs(flux[c]) * slopes[at];
    } else if (!isPlain || !isOnePhase(values, a[c], b[c])) residual.addAtTotal(step, c, flux[c]);
  }
}

function addAtPotentials(first: int, end: int, residual: Residual, field: PressureField): void {
  for (let c = first; c < end; c++) residual.addInterior(field, c);
}

function addStoredVolumes(first: int, end: int, residual: Residual, term: StorageTerm, saturation: Float64Array): void {
  for (let i = first; i < end; i++) residual.addStored(term, i, saturation[i]);
}

compiled({ addInflows, addAtTotalFluxes, addAtPotentials, addStoredVolumes });
