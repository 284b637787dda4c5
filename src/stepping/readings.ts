// What a deck's summary vectors need of a step, beyond its accounts. Volumes are in m³, and pressures in Pa.
import { wettingPressure } from "../equations/mean-pressure.ts";
import { passedFraction, type PhasePair } from "../equations/port-exchange.ts";
import { potentialYield } from "../equations/terminals/management/closures.ts";
import { wellDirection } from "../equations/terminals/well-modes.ts";
import { CAPILLARY } from "../flux/sides.ts";
import type { Probes, RegionSet } from "../model/deck-facts.ts";
import type { Model } from "../model/model.ts";
import { vectorKind } from "../model/summary-keywords.ts";
import type { Attempt } from "./attempt.ts";
import type { State } from "./state.ts";
import type { StorageSetting } from "./storage.ts";
import { cellTrapping, NOTHING_TRAPPED, type Trapping } from "./trapping.ts";

export interface CellReading {
  readonly saturation: number;
  /** With hysteresis, the least that it had before the step. */
  readonly turning?: number;
  /** Of the wetting phase. */
  readonly pressure: number;
  readonly capillaryPressure: number;
  /** At its pressure. */
  readonly poreVolume: number;
  /** At the reference state. */
  readonly inPlace: PhasePair;
}

export interface RegionReading {
  readonly inPlace: PhasePair;
  /** The same at the start of the step. */
  readonly before: PhasePair;
  /** The pore volume that each phase fills. */
  readonly pores: PhasePair;
  /** Those volumes, each times its cell's pressure of oil, or else of gas. */
  readonly moments: PhasePair;
  /** Through the connections of wells, in m³/s. */
  readonly produced: PhasePair;
  readonly injected: PhasePair;
  /** Parts of the nonwetting phase in place, if a vector needs them. */
  readonly trapping?: Trapping;
}

export interface ConnectionReading extends PhasePair {
  /** The connection factor, in m³. The phases' rates are means over the step, in m³/s and positive inward. */
  readonly factor: number;
}

export interface WellReading {
  /** What it would give or take at its pressure limit, in m³/s and positive inward. */
  readonly potential: PhasePair;
  /** m³/(s·Pa) */
  readonly productivity: PhasePair;
}

/** Each is listed by the model's cell, the name of the set of regions, or the name of the well. */
export interface Readings {
  readonly cells: Readonly<Record<number, CellReading>>;
  readonly regions: Readonly<Record<string, readonly RegionReading[]>>;
  readonly connections: Readonly<Record<string, readonly ConnectionReading[]>>;
  readonly wells: Readonly<Record<string, WellReading>>;
}

type Sums = Record<Exclude<keyof RegionReading, "trapping">, { wetting: number; nonwetting: number }> & {
  trapping?: Record<keyof Trapping, number>;
};

function add(sum: Sums["inPlace"], whole: number, share: number): void {
  sum.wetting += whole * share;
  sum.nonwetting += whole * (1 - share);
}

function addTrapped(sum: Record<keyof Trapping, number>, model: Model, cell: number, reading: CellReading): void {
  const { saturation, turning, inPlace } = reading;
  if (saturation >= 1) return;
  const held = cellTrapping(model, cell, saturation, turning);
  for (const key of Object.keys(held) as (keyof Trapping)[])
    sum[key] += inPlace.nonwetting * (held[key] / (1 - saturation));
}

/** Of volume i, at the end of the step. The face law must stand there. */
export function cellReading(
  setting: StorageSetting,
  i: number,
  { poreVolume, driest }: State,
  { outcome, field, inventory }: Attempt,
): CellReading {
  const { model, network } = setting;
  const { cells, fluids } = setting.pressure.law;
  const saturation = outcome.saturation[i];
  const pressure = wettingPressure(model, network, outcome.saturation, field.potential, i);
  const capillaryPressure = cells.of(i, CAPILLARY);
  const content = inventory?.content[i] ?? poreVolume[i];
  const share = inventory?.share[i] ?? saturation;
  return {
    saturation,
    turning: driest?.[i],
    pressure,
    capillaryPressure,
    poreVolume: poreVolume[i] * (fluids?.compactionIn(i).poreVolume.at(pressure + capillaryPressure) ?? 1),
    inPlace: { wetting: content * share, nonwetting: content * (1 - share) },
  };
}

/** Takes the readings that a deck asks for. */
export class Gauges {
  /** Of the probed cells. */
  private readonly volumes: readonly number[];
  /** The names of the sets of regions whose trapping is asked for. */
  private readonly trappingIn: ReadonlySet<string | undefined>;

  constructor(
    private readonly setting: StorageSetting,
    private readonly probes: Probes,
  ) {
    const probed = new Set(probes.cells);
    const { cell } = setting.network.volumes;
    this.volumes = probed.size > 0 ? [...cell.keys()].filter((i) => probed.has(cell[i])) : [];
    const asked = setting.model.deck?.vectors.filter(({ keyword }) => vectorKind(keyword) === "co2Trapped");
    this.trappingIn = new Set(asked?.map(({ regions }) => regions));
  }

  /** Of the step from a state on. The face law must stand at its end. */
  read(from: State, step: Attempt): Readings {
    const { model, network } = this.setting;
    const { regions, connectionsOf, potentialsOf } = this.probes;
    const byName = <Reading>(wells: readonly number[], read: (well: number) => Reading): Record<string, Reading> =>
      Object.fromEntries(wells.map((k) => [model.wells[k].name, read(k)]));
    return {
      cells: Object.fromEntries(
        this.volumes.map((i) => [network.volumes.cell[i], cellReading(this.setting, i, from, step)]),
      ),
      regions: Object.fromEntries(regions.map((set) => [set.name, this.regions(set, from, step)])),
      connections: byName(connectionsOf, (k) => this.connections(k, from, step)),
      wells: byName(potentialsOf, (k) => this.well(k, from, step)),
    };
  }

  /** Entry 0 is for the cells of no region. */
  private regions({ name, regionOf, count }: RegionSet, from: State, step: Attempt): RegionReading[] {
    const { model, network } = this.setting;
    const { ports, volumes } = network;
    const none = (): Sums["inPlace"] => ({ wetting: 0, nonwetting: 0 });
    const sums = Array.from({ length: count + 1 }, (): Sums => ({
      inPlace: none(),
      before: none(),
      pores: none(),
      moments: none(),
      produced: none(),
      injected: none(),
      trapping: this.trappingIn.has(name) ? { ...NOTHING_TRAPPED } : undefined,
    }));
    const around = (i: number): Sums => sums[regionOf?.[volumes.cell[i]] ?? 1];
    const hasWater = model.deck?.phases.wetting.substance === "water";
    const { content, share } = from.inventory ?? { content: from.poreVolume, share: from.saturation };
    for (let i = 0; i < volumes.count; i++) {
      const sum = around(i);
      const reading = cellReading(this.setting, i, from, step);
      const { saturation, pressure, capillaryPressure, poreVolume, inPlace } = reading;
      if (sum.trapping) addTrapped(sum.trapping, model, volumes.cell[i], reading);
      sum.inPlace.wetting += inPlace.wetting;
      sum.inPlace.nonwetting += inPlace.nonwetting;
      add(sum.before, content[i], share[i]);
      add(sum.pores, poreVolume, saturation);
      add(sum.moments, poreVolume * (pressure + (hasWater ? capillaryPressure : 0)), saturation);
    }
    const { outcome } = step;
    const first = model.boundaries.length;
    for (let port = ports.start[first]; port < ports.start[first + model.wells.length]; port++) {
      const rate = outcome.flow.portFlux[port];
      const { injected, produced } = around(ports.volume[port]);
      add(rate > 0 ? injected : produced, Math.abs(rate), passedFraction(network, outcome.flow, outcome, port));
    }
    return sums;
  }

  private connections(well: number, { time }: State, { outcome }: Attempt): ConnectionReading[] {
    const { model, network, pressure } = this.setting;
    const { connectionScale, efficiency = 1 } = pressure.terminals.wells[well].ownControl(time);
    return Array.from(model.wells[well].connectionFactors, (first, k) => {
      const port = network.ports.start[model.boundaries.length + well] + k;
      const reading = { wetting: 0, nonwetting: 0, factor: (first * (connectionScale?.[k] ?? 1)) / efficiency };
      add(reading, outcome.flow.portFlux[port], passedFraction(network, outcome.flow, outcome, port));
      return reading;
    });
  }

  private well(k: number, { time }: State, { field }: Attempt): WellReading {
    const well = this.setting.pressure.terminals.wells[k];
    const control = well.ownControl(time);
    const direction = wellDirection(control);
    const potential = { wetting: 0, nonwetting: 0 };
    if (direction === 0) return { potential, productivity: potential };
    if (direction < 0) {
      const { wetting, nonwetting } = potentialYield(well, field, control).total;
      return { potential: { wetting: -wetting, nonwetting: -nonwetting }, productivity: well.productivity(control) };
    }
    const rate = well.potentialRates(field, control).reduce((sum, own) => sum + own, 0);
    add(potential, Math.max(0, rate), control.fraction);
    return { potential, productivity: well.productivity(control, control.fraction) };
  }
}
