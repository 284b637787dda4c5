// Small floods through several rocks, for the interface solvers.
import { capillaryRock, WATER_AND_OIL } from "../support/runs.ts";

const K = 1e-13;

const rock = (permeability, entry, where?) => capillaryRock(entry, { permeability, where });

const FLOOD = {
  version: 1,
  mesh: { box: { size: [12, 8], cells: [12, 8] } },
  gravity: [0, -9.81],
  fluids: WATER_AND_OIL,
  initial: [{ saturation: 0.3 }],
  boundaries: {
    inlet: { where: { side: "xmin" }, pressure: 3e5, datum: [0, 8], saturation: 1 },
    outlet: { where: { side: "xmax" }, pressure: 0, datum: [12, 8] },
  },
  time: { end: 2e5, step: 4e4 },
};

const LENS = { x: [4, 9], y: [2, 5] };

export const CASES = {
  "two rocks": { ...FLOOD, rocks: { sand: rock(K, 1e4), silt: rock(K / 5, 2e4, { y: [3, 8] }) } },
  "three rocks in series, the middle one floating": {
    ...FLOOD,
    rocks: { sand: rock(K, 1e4), silt: rock(K / 5, 2e4, { x: [3, 7] }), gravel: rock(3 * K, 6e3, { x: [7, 12] }) },
  },
  "four rocks that meet at a point": {
    ...FLOOD,
    rocks: {
      sand: rock(K, 1e4),
      silt: rock(K / 10, 3e4, { x: [5, 12], y: [0, 3] }),
      loam: rock(K / 3, 2e4, { x: [0, 5], y: [3, 8] }),
      gravel: rock(2 * K, 8e3, { x: [5, 12], y: [3, 8] }),
    },
  },
  "a floating lens a million times tighter": {
    ...FLOOD,
    rocks: { sand: rock(K, 1e4), clay: rock(K / 1e6, 5e4, LENS) },
  },
  "a floating lens a million times more permeable": {
    ...FLOOD,
    gravity: [0, 0],
    rocks: { sand: rock(K, 1e4), cave: rock(K * 1e6, 10, LENS) },
    initial: [{ saturation: 0.3 }, { where: { rock: "cave" }, saturation: 0.001 }],
  },
  "wells at given rates across the rocks, and no given pressure": {
    ...FLOOD,
    mesh: { box: { size: [6, 4, 6], cells: [6, 4, 6] } },
    gravity: [0, 0, -9.81],
    rocks: { sand: rock(K, 1e4), silt: rock(K / 5, 2e4, { z: [2, 3] }) },
    boundaries: {},
    wells: { injector: { at: [0.5, 0.5], rate: 2e-5 }, producer: { at: [5.5, 3.5], rate: -2e-5 } },
  },
  "a well at a given pressure across the rocks, and one within a rock": {
    ...FLOOD,
    mesh: { box: { size: [6, 4, 6], cells: [6, 4, 6] } },
    gravity: [0, 0, -9.81],
    rocks: { sand: rock(K, 1e4), silt: rock(K / 5, 2e4, { z: [2, 3] }) },
    boundaries: {},
    wells: { injector: { at: [0.5, 0.5, 0.5], rate: 1e-5 }, producer: { at: [5.5, 3.5], pressure: 2e7 } },
  },
};

const FRACTURE = { ...capillaryRock(2e3), permeability: 100 * K, aperture: 0.01 };

export const FRACTURED = {
  "a fracture between two rocks": { ...CASES["two rocks"], fractures: { crack: { ...FRACTURE, where: { y: 3 } } } },
  "a fracture that ends in the rock, crossed by a barrier": {
    ...FLOOD,
    rocks: { sand: rock(K, 1e4) },
    fractures: {
      crack: { ...FRACTURE, where: { y: 4, x: [2, 10] } },
      barrier: { ...FRACTURE, where: { x: 6, y: [1, 7] }, permeability: K / 1e3, normalPermeability: K / 1e3 },
    },
  },
  "a fracture across the face between two rocks": {
    ...CASES["three rocks in series, the middle one floating"],
    fractures: { crack: { ...FRACTURE, where: { y: 4 } } },
  },
};

export const onTriangles = (definition) => ({
  ...definition,
  mesh: { box: { ...definition.mesh.box, element: "simplex" } },
});
