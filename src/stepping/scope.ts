import { monitorReader } from "./monitors.ts";
import { Gauges } from "./readings.ts";
import type { StorageSetting } from "./storage.ts";

/** The volumes whose arrays a state has, which are all or the rim, with what works on them. */
export interface Scope extends StorageSetting {
  readonly gauges: Gauges | undefined;
  readonly readMonitors: ReturnType<typeof monitorReader>;
}

export function scopeOf({ model, network, pressure }: StorageSetting): Scope {
  const setting = { model, network, pressure };
  const gauges = model.deck?.probes && new Gauges(setting, model.deck.probes);
  return { ...setting, gauges, readMonitors: monitorReader(setting) };
}
