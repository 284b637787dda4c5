// Small cases that the GPU runs in Node and in the browser.
import { capillaryRock, WATER_AND_OIL } from "./runs.ts";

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
