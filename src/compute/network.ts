// What the solvers know of a model: control volumes, the connections between them, and ports to the outside.
import type { ContactPath } from "../physics/contact-path.ts";
import type { PeakHull } from "../physics/flux-peak.ts";
import type { RockTable } from "../physics/rock-table.ts";

/** Marks a missing index. */
export const NONE = -1;

/** The arrays go on past `count` with a ghost volume for each boundary face that can be held at a saturation. */
export interface Volumes {
  readonly count: number;
  readonly ghostCount: number;
  /** The model's cell. Volumes need not be in the cells' order. */
  readonly cell: Int32Array;
  /** m³. Ghosts have none. */
  readonly poreVolume: Float64Array;
  readonly rock: Uint16Array;
  readonly capillaryScale: Float64Array;
  /** g·x, in m²/s². It grows with depth. */
  readonly head: Float64Array;
}

/**
 * First come the contacts, which join different rocks. The other interior connections follow, and from `interiorCount`
 * on, one for each ghost. Gravity never pulls the wetting phase from b to a.
 */
export interface Connections {
  readonly count: number;
  readonly contactCount: number;
  readonly interiorCount: number;
  readonly a: Int32Array;
  readonly b: Int32Array;
  /** The mesh's face, or `NONE`. */
  readonly face: Int32Array;
  /** T, in m³. A ghost's is 0 while its face is not held. */
  readonly transmissibility: Float64Array;
  /** γ = T·(ρw − ρn)·(head_b − head_a) ≥ 0, in m³·Pa. A ghost's is 0 while its face is not held. */
  readonly gravity: Float64Array;
}

/** Contact k is connection k. Its halves are 2k, on side a, and 2k + 1. */
export interface Contacts {
  readonly halfTransmissibility: Float64Array;
  readonly halfGravity: Float64Array;
  /** Per contact, its index in `paths`. Both are empty under the upwind flux, which has no traces. */
  readonly path: Int32Array;
  readonly paths: readonly ContactPath[];
  /** The halves that lie within a fracture, between its middle and a wall. */
  readonly walls?: readonly number[];
}

/** A port joins a volume to a terminal: a boundary face, a well connection or a cell's share of a source. */
export interface Ports {
  readonly count: number;
  /** Terminal t has the ports from `start[t]` up to `start[t + 1]`. */
  readonly start: Int32Array;
  readonly volume: Int32Array;
  /** The mesh's face, or `NONE`. */
  readonly face: Int32Array;
  /** The well, or `NONE`. */
  readonly bore: Int32Array;
  /** The ghost, counted from 0, or `NONE`. */
  readonly ghost: Int32Array;
  /** The half transmissibility or connection factor, in m³. */
  readonly transmissibility: Float64Array;
  /** γ from the volume to the face, of either sign. */
  readonly gravity: Float64Array;
  /** The port's share of a rate given for a whole boundary or source. */
  readonly share: Float64Array;
  readonly head: Float64Array;
}

/**
 * Corrections for a centroid that lies off a face's normal line. On half h of the connections (2c on side a of
 * connection c, 2c + 1 on side b), α is moved by Σ weight·(α_neighbour − α), over `start[h]` up to `start[h + 1]`.
 */
export interface Skew {
  readonly start: Int32Array;
  readonly neighbour: Int32Array;
  readonly weight: Float64Array;
}

export interface Network {
  readonly volumes: Volumes;
  readonly connections: Connections;
  readonly contacts: Contacts;
  readonly ports: Ports;
  readonly boreCount: number;
  /** Per rock. */
  readonly tables: readonly RockTable[];
  readonly hulls: readonly PeakHull[];
  readonly fluxKind: "godunov" | "upwind";
  readonly skew?: Skew;
  /** Cells per axis, if the volumes are the boxes of a grid, x fastest. */
  readonly box?: readonly number[];
}
