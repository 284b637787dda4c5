// Small cases that the GPU runs in Node and in the browser.
import { capillaryRock, SAND, WATER_AND_OIL, withEmptyCells } from "./runs.ts";
import { GAS_STORE, LIVE_FLOOD } from "./storage.ts";

const TWO_ROCKS = {
  mesh: { box: { size: [8, 6, 3], cells: [8, 6, 3] } },
  fluids: WATER_AND_OIL,
  rocks: { sand: capillaryRock(2000), silt: capillaryRock(3000, { where: { x: [4, 8] }, permeability: 3e-13 }) },
  initial: [{ saturation: 0.2 }],
};

export const FLOOD = {
  ...TWO_ROCKS,
  wells: {
    injector: { at: [0.5, 0.5], radius: 0.05, rate: 1e-4 },
    producer: { at: [7.5, 5.5], radius: 0.05, pressure: 1e6 },
  },
  time: { end: 2e5, step: 4e4 },
};

export const HELD_FACES = {
  ...TWO_ROCKS,
  boundaries: {
    inlet: { where: { side: "xmin" }, pressure: 1.5e5, datum: [0, 0, 3], saturation: 1 },
    outlet: { where: { side: "xmax" }, pressure: 1e5, datum: [8, 0, 3], saturation: 0.2 },
  },
  time: { end: 2e5, step: 4e4, substeps: { sand: 35, silt: 22 } },
};

const explicit = { scheme: "explicit" };

/** Between them, they reach every branch of the resident step. */
export const RESIDENT_CASES = {
  "gas under a seal": { ...GAS_STORE, time: { end: 1.2e5, step: 1e4 }, solver: explicit },
  "held faces under Godunov's flux": {
    ...HELD_FACES,
    time: { end: 2e5, step: 4e4 },
    solver: { ...explicit, flux: "godunov" },
  },
  "automatic steps of a live flood": { ...LIVE_FLOOD, time: { end: 1e7 }, solver: explicit },
  "nearly empty cells in a live flood": {
    ...LIVE_FLOOD,
    rocks: {
      ...LIVE_FLOOD.rocks,
      sand: { ...LIVE_FLOOD.rocks.sand, porosity: withEmptyCells(200, [1, 11, 12, 111, 199]) },
    },
    time: { end: 1.6e6, step: 4e5 },
    solver: explicit,
  },
  "two floating pieces": {
    ...FLOOD,
    rocks: { sand: SAND, wall: { ...SAND, where: { y: [2, 3] }, permeability: 0 } },
    wells: Object.fromEntries(
      [0.5, 5.5].flatMap((y, k) => [
        [`injector${k}`, { at: [0.5, y], radius: 0.05, rate: 2e-5 }],
        [`producer${k}`, { at: [7.5, y], radius: 0.05, rate: -2e-5 }],
      ]),
    ),
    initialPressure: 1e7,
    solver: explicit,
  },
};
