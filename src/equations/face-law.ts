import {
  addSkew,
  copySide,
  type FaceSetting,
  InterfaceSearches,
  isOutlet,
  meanWeight,
  searchedCount,
  shiftOn,
  thresholdSum,
  upwindedShare,
  writeRecord,
} from "../compute/faces.ts";
import { NONWETTING_WEIGHT, WETTING_WEIGHT } from "../compute/fluid-factors.ts";
import type { Network } from "../compute/network.ts";
import type { CellProperties } from "../compute/properties.ts";
import { ALL_TERMS } from "../compute/transport.ts";
import { RECORD_STRIDE } from "../flux/at-total.ts";
import { limitedShift } from "../flux/formulas.ts";
import { CELL_B, type InterfaceSearch } from "../flux/interface-search.ts";
import {
  dropAtTotal,
  Face,
  type FluxKind,
  linearizeAtTotal,
  Linearized,
  phaseFluxes,
  upwindLine,
} from "../flux/laws.ts";
import { outletDrop, outletTotal } from "../flux/outlet.ts";
import { CAPILLARY, KIRCHHOFF, SIDE_STRIDE } from "../flux/sides.ts";
import { thresholdAtTotal, thresholdDrop, thresholdFluxes } from "../flux/threshold.ts";
import { hasCapillarity } from "../physics/rock-table.ts";
import type { CellFluids } from "./cell-fluids.ts";
import type { int } from "../physics/integers.ts";
import { compiled } from "../compute/host.ts";

/**
 * The face law on every connection of a network, at the saturation of `cells` and the pressure of `fluids`. Pressure,
 * transport and Newton's method all read it here. A drop δ is the fall in the wetting potential x = pw − ρw·Φ from a to
 * b, in Pa, with the reference density.
 */
export class FaceLaw {
  /** u and Fw of the connection last evaluated, in m³/s. */
  readonly total = new Linearized();
  readonly wetting = new Linearized();
  private readonly searches: InterfaceSearches;
  private readonly searched: int;
  /** Without capillarity, the traces have no say in the total flux. */
  private readonly searchedForTotal: int;
  private readonly totalKind: FluxKind;
  /** Per half of a connection on a skewed mesh, the shift in α. */
  private readonly shifts: Float64Array | undefined;
  private readonly allOpen: FaceSetting;
  private readonly face = new Face();
  readonly capillary: boolean;
  private readonly record = new Float64Array(RECORD_STRIDE);

  constructor(
    readonly network: Network,
    readonly cells: CellProperties,
    readonly fluids?: CellFluids,
  ) {
    const { host } = cells;
    const capillary = (this.capillary = network.tables.some(hasCapillarity));
    this.searches = new InterfaceSearches(network, host);
    this.searched = searchedCount(network);
    this.searchedForTotal = capillary ? this.searched : 0;
    this.totalKind = capillary && network.fluxKind !== "upwind" ? "balanced" : "upwind";
    this.shifts = network.skew && host.reals(2 * network.connections.count);
    this.allOpen = { terms: ALL_TERMS, held: new Uint8Array(network.volumes.ghostCount).fill(1), fluids };
    host.keep(this);
  }

  /** Moves to a saturation. The derivatives leave the shifts of a skewed mesh out, so Newton's method may keep them. */
  moveTo(saturation: Float64Array, keepShifts = false): void {
    const { shifts, cells } = this;
    cells.evaluate(saturation);
    if (shifts && !keepShifts) cells.host.inParallel(writeShifts, shifts.length, shifts, this.network, cells.values);
  }

  /** Moves compressible fluids to a potential. True if any mobility then lags by more than the share `slack`. */
  pressTo(potential: Float64Array, saturation: Float64Array, slack = 0): boolean {
    const { fluids, cells } = this;
    if (!fluids) return false;
    const lagging = cells.host.inParallel(pressVolumes, potential.length, this, fluids, potential, saturation, slack);
    fluids.setGhosts();
    return lagging > 0;
  }

  /** Starts every interface search afresh. */
  reset(): void {
    this.searches.reset();
  }

  /** Sets `wetting` at a given total flux. */
  wettingAtTotal(setting: FaceSetting, c: int, u: number): Linearized {
    const { network, record, wetting, cells, shifts } = this;
    if (c < this.searched) {
      this.searchOf(setting, c, u).linearizeAtTotal(wetting);
      return wetting;
    }
    writeRecord(record, 0, network, setting, c, u);
    const { a, b } = network.connections;
    const threshold = thresholdSum(network, c);
    if (threshold > 0)
      thresholdAtTotal(wetting, network.fluxKind, record, threshold, cells, SIDE_STRIDE * a[c], SIDE_STRIDE * b[c]);
    else linearizeAtTotal(wetting, network.fluxKind, record, 0, cells, SIDE_STRIDE * a[c], SIDE_STRIDE * b[c]);
    if (shifts && network.skew)
      addSkew(wetting, network, network.skew, record, cells, c, shifts[2 * c], shifts[2 * c + 1]);
    return wetting;
  }

  /** Sets `total` at a given drop. */
  totalAtDrop(c: int, drop: number): Linearized {
    const { total, wetting, cells } = this;
    const { a, b } = this.network.connections;
    const whole = drop + this.head(c);
    if (c < this.searchedForTotal) this.searchOf(this.allOpen, c, 0).totalAtDrop(total, wetting, whole);
    else if (isOutlet(this.network, c))
      outletTotal(total, this.totalKind, this.faceOf(c), whole, cells, SIDE_STRIDE * a[c], SIDE_STRIDE * b[c]);
    else if (thresholdSum(this.network, c) > 0)
      thresholdFluxes(total, wetting, this.faceOf(c), whole, cells, SIDE_STRIDE * a[c], SIDE_STRIDE * b[c]);
    else
      phaseFluxes(total, wetting, this.totalKind, this.faceOf(c), whole, cells, SIDE_STRIDE * a[c], SIDE_STRIDE * b[c]);
    return total;
  }

  /** `totalAtDrop` without the derivatives by the saturations. */
  lineAtDrop(c: int, drop: number): Linearized {
    const { network, total, fluids } = this;
    if (this.totalKind !== "upwind" || network.thresholds) return this.totalAtDrop(c, drop);
    const { connections, volumes } = network;
    const { values } = this.cells;
    const a = connections.a[c];
    const b = connections.b[c];
    const gain = volumes.gravityPotential[b] - volumes.gravityPotential[a];
    let dropW = drop;
    let contrast = network.densityContrast;
    if (fluids && gain !== 0) {
      dropW += fluids.head(a, b, gain);
      contrast = (fluids.contrast(a) + fluids.contrast(b)) / 2;
    }
    const net = contrast * gain - (values[SIDE_STRIDE * a + CAPILLARY] - values[SIDE_STRIDE * b + CAPILLARY]);
    upwindLine(total, connections.transmissibility[c], dropW, dropW - net, values, SIDE_STRIDE * a, SIDE_STRIDE * b);
    return total;
  }

  /** Sets `total` and `wetting` at a given drop. */
  phaseFluxes(c: int, drop: number): void {
    const { network, wetting } = this;
    const total = this.totalAtDrop(c, drop);
    if (c >= this.searchedForTotal) {
      if (network.twoPoint && network.fluxKind !== "godunov" && !isOutlet(network, c)) return;
      // The phases then exchange more than the two cells alone say, at the same total.
      this.wettingAtTotal(this.allOpen, c, total.value);
    }
    const share = wetting.byGiven;
    wetting.set(wetting.value, share * total.byGiven, wetting.byA + share * total.byA, wetting.byB + share * total.byB);
  }

  /** The inverse of `totalAtDrop`. */
  dropAtTotal(c: int, u: number): number {
    if (c < this.searchedForTotal) return this.searchOf(this.allOpen, c, u).dropAtTotal() - this.head(c);
    const { a, b } = this.network.connections;
    const from = SIDE_STRIDE * a[c];
    const to = SIDE_STRIDE * b[c];
    if (isOutlet(this.network, c))
      return outletDrop(this.totalKind, this.faceOf(c), u, this.cells, from, to) - this.head(c);
    if (thresholdSum(this.network, c) === 0)
      return dropAtTotal(this.totalKind, this.faceOf(c), u, this.cells, from, to) - this.head(c);
    const { value } = this.wettingAtTotal(this.allOpen, c, u);
    return thresholdDrop(this.faceOf(c), value, u - value, this.cells, from, to) - this.head(c);
  }

  /** What the true density of the wetting phase adds to a drop, in Pa. */
  private head(c: int): number {
    if (!this.fluids) return 0;
    const { a, b } = this.network.connections;
    const { gravityPotential } = this.network.volumes;
    return this.fluids.head(a[c], b[c], gravityPotential[b[c]] - gravityPotential[a[c]]);
  }

  /** G = (ρw − ρn)·(Φb − Φa) */
  private faceOf(c: int): Face {
    const { face, fluids } = this;
    const { connections, volumes, densityContrast, thresholds } = this.network;
    const a = connections.a[c];
    const b = connections.b[c];
    face.transmissibility = connections.transmissibility[c];
    face.gravity = densityContrast * (volumes.gravityPotential[b] - volumes.gravityPotential[a]);
    face.upwindedA = upwindedShare(this.network, a, b);
    face.upwindedB = upwindedShare(this.network, b, a);
    face.forwardThreshold = thresholds ? thresholds[2 * c] : 0;
    face.backwardThreshold = thresholds ? thresholds[2 * c + 1] : 0;
    face.wettingWeight = meanWeight(fluids, a, b, WETTING_WEIGHT);
    face.nonwettingWeight = meanWeight(fluids, a, b, NONWETTING_WEIGHT);
    if (fluids) face.gravity = fluids.pull(c, face.gravity, 1);
    return face;
  }

  private searchOf(setting: FaceSetting, c: int, u: number): InterfaceSearch {
    const { network, cells, shifts } = this;
    const search = this.searches.load(setting, c, u);
    for (let side = 0; side < 2; side++) {
      const i = side === 0 ? network.connections.a[c] : network.connections.b[c];
      const buoyancy = network.interfaces.halfBuoyancy[2 * c + side];
      search.gravity[side] = this.fluids ? this.fluids.pull(c, buoyancy, 1 / 2) : buoyancy;
      copySide(search.values, side * CELL_B, cells.values, i);
      copySide(search.slopes, side * CELL_B, cells.slopes, i);
      if (!shifts || !network.skew) continue;
      const largest = network.skew.largest[network.volumes.rock[i]];
      search.values[side * CELL_B + KIRCHHOFF] += limitedShift(cells.of(i, KIRCHHOFF), shifts[2 * c + side], largest);
    }
    return search;
  }
}

function writeShifts(first: int, end: int, shifts: Float64Array, network: Network, values: Float64Array): void {
  for (let half = first; half < end; half++) shifts[half] = shiftOn(network, values, half >> 1, half & 1);
}

/** Returns how many volumes' mobilities change by more than `slack`. */
function pressVolumes(
  first: int,
  end: int,
  { cells, capillary }: FaceLaw,
  fluids: CellFluids,
  potential: Float64Array,
  saturation: Float64Array,
  slack: number,
): number {
  let lagging = 0;
  for (let i = first; i < end; i++) {
    lagging += +(fluids.set(i, potential[i], capillary ? cells.valueAt(i, saturation[i], CAPILLARY) : 0) > slack);
  }
  return lagging;
}

compiled({ writeShifts, pressVolumes });
