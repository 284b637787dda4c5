// The models that the benchmark runs: cubes of a million cubic metres, flooded from one side or one corner.
import type { CaseDefinition } from "../case/schema/case.ts";

const FLUIDS = { wetting: { density: 1000, viscosity: "1 cP" }, nonwetting: { density: 800, viscosity: "3 cP" } };
const RELPERM = { model: "corey", wetting: 2, nonwetting: 2 } as const;
const SAND = { porosity: 0.25, permeability: "200 mD", relperm: RELPERM };

const capillary = (entry: string) => ({ model: "brooks-corey", entry, lambda: 2 }) as const;

/** One rock, with neither gravity nor capillarity. */
export function advectionCase(side: number): CaseDefinition {
  return {
    mesh: { box: { size: [100, 100, 100], cells: [side, side, side] } },
    gravity: [0, 0, 0],
    fluids: FLUIDS,
    rocks: { sand: SAND },
    initial: [{ saturation: 0.2 }],
    boundaries: {
      inlet: { where: { side: "xmin" }, rate: "250 m3/day" },
      outlet: { where: { side: "xmax" }, pressure: "100 bar" },
    },
    time: { end: "200 day" },
  };
}

/** Half a pore volume through a quarter five-spot with two rocks, gravity and capillarity. */
export function floodCase(side: number): CaseDefinition {
  return {
    ...advectionCase(side),
    gravity: [0, 0, -9.81],
    rocks: {
      sand: { ...SAND, capillary: capillary("2 kPa") },
      silt: { ...SAND, where: { y: [50, 100] }, permeability: "50 mD", capillary: capillary("4 kPa") },
    },
    boundaries: undefined,
    wells: {
      injector: { at: [0.1, 0.1], radius: 0.05, rate: "250 m3/day" },
      producer: { at: [99.9, 99.9], radius: 0.05, pressure: "100 bar" },
    },
    time: { end: "500 day", step: "50 day" },
  };
}
