// What the probes and regions of a case read at the end of a step.
import type { PhasePair } from "../equations/port-exchange.ts";
import type { Monitor } from "../model/model.ts";
import type { Attempt } from "./attempt.ts";
import { cellReading } from "./readings.ts";
import type { State } from "./state.ts";
import type { StorageSetting } from "./storage.ts";

/** Means over the cells, which a region weights by their pore volume, and the volumes in them. */
export interface MonitorReading {
  readonly saturation: number;
  /** Of the wetting phase, in Pa. */
  readonly pressure: number;
  readonly capillaryPressure: number;
  /** In m³, at the reference state. */
  readonly inPlace: PhasePair;
}

export function monitorReader(setting: StorageSetting): ((from: State, step: Attempt) => MonitorReading[]) | undefined {
  const { monitors } = setting.model;
  if (!monitors?.length) return undefined;
  const { cell } = setting.network.volumes;
  const volumeOf = new Int32Array(setting.model.porosity.length);
  cell.forEach((own, i) => (volumeOf[own] = i));

  const read = ({ kind, cells }: Monitor, from: State, step: Attempt): MonitorReading => {
    let [total, saturation, pressure, capillaryPressure] = [0, 0, 0, 0];
    const inPlace = { wetting: 0, nonwetting: 0 };
    for (const own of cells) {
      const reading = cellReading(setting, volumeOf[own], from, step);
      const weight = kind === "region" ? reading.poreVolume : 1;
      total += weight;
      saturation += weight * reading.saturation;
      pressure += weight * reading.pressure;
      capillaryPressure += weight * reading.capillaryPressure;
      inPlace.wetting += reading.inPlace.wetting;
      inPlace.nonwetting += reading.inPlace.nonwetting;
    }
    return {
      saturation: saturation / total,
      pressure: pressure / total,
      capillaryPressure: capillaryPressure / total,
      inPlace,
    };
  };
  return (from, step) => monitors.map((monitor) => read(monitor, from, step));
}
