// What the solvers know of a model: control volumes, the connections between them, and ports to the outside.
// Nothing writes to a network once it is built.
import type { RockPair } from "../flux/interface-search.ts";
import type { FluxKind } from "../flux/laws.ts";
import type { PeakHull } from "../flux/peak.ts";
import type { Branch } from "../physics/end-points.ts";
import type { Scanning } from "../physics/hysteresis.ts";
import type { RockTable } from "../physics/rock-table.ts";
import type { int } from "../physics/integers.ts";

/** Marks a missing index. */
export const NONE = -1;

/** The arrays go on past `count` with a ghost volume for each boundary face that can be held at a saturation. */
export interface Volumes {
  readonly count: int;
  readonly ghostCount: int;
  /** The model's cell. Volumes need not be in the cells' order. */
  readonly cell: Int32Array;
  /** m³. Ghosts have none. */
  readonly poreVolume: Float64Array;
  readonly rock: Uint16Array;
  readonly capillaryScale: Float64Array;
  /** Φ = g·x, in m²/s². It grows with depth. */
  readonly gravityPotential: Float64Array;
}

/**
 * First come the interfaces, which join different rocks, led by those with traces. The other interior connections follow, and from `interiorCount`
 * on, one for each ghost. Gravity never pulls the wetting phase from b to a.
 */
export interface Connections {
  readonly count: int;
  readonly interfaceCount: int;
  readonly interiorCount: int;
  readonly a: Int32Array;
  readonly b: Int32Array;
  /** The mesh's face, or `NONE`. */
  readonly face: Int32Array;
  /** T, in m³. */
  readonly transmissibility: Float64Array;
  /** γ = T·(ρw − ρn)·(Φ_b − Φ_a) ≥ 0, in m³·Pa. */
  readonly gravity: Float64Array;
}

/** Interface k is connection k. Its halves are 2k, on side a, and 2k + 1. */
export interface Interfaces {
  readonly halfTransmissibility: Float64Array;
  readonly halfGravity: Float64Array;
  /** G = (ρw − ρn)·ΔΦ across the half, in Pa. */
  readonly halfBuoyancy: Float64Array;
  /** How many have traces, which the interface search finds. */
  readonly searchedCount: int;
  /** Per interface with traces, its index in `pairs`. The upwind flux has none, nor has pc that is a cell's own. */
  readonly pair: Int32Array;
  readonly pairs: readonly RockPair[];
  /** The halves that lie within a fracture, between its middle and a wall. */
  readonly walls?: readonly number[];
}

/** A port joins a volume to a terminal: a boundary face, a well connection or a cell's share of a source. */
export interface Ports {
  readonly count: int;
  /** Terminal t has the ports from `start[t]` up to `start[t + 1]`. */
  readonly start: Int32Array;
  readonly volume: Int32Array;
  /** The mesh's face, or `NONE`. */
  readonly face: Int32Array;
  /** The well, or `NONE`. Platens, the boundaries with one unknown pressure, are numbered on from the wells. */
  readonly bore: Int32Array;
  /** The ghost, counted from 0, or `NONE`. */
  readonly ghost: Int32Array;
  /** The half transmissibility or connection factor, in m³. */
  readonly transmissibility: Float64Array;
  /** γ from the volume to the face, of either sign. */
  readonly gravity: Float64Array;
  /** The port's share of a rate given for a whole boundary or source. */
  readonly share: Float64Array;
  readonly gravityPotential: Float64Array;
  /** 1 for a port of an aquifer. It passes the wetting phase alone, and its flux has no mobility in it. */
  readonly ofAquifer?: Uint8Array;
}

/**
 * Corrections for a centroid that lies off a face's normal line. On half h of the connections (2c on side a of
 * connection c, 2c + 1 on side b), α is moved by Σ weight·(α_neighbour − α), over `start[h]` up to `start[h + 1]`.
 */
export interface Skew {
  readonly start: Int32Array;
  readonly neighbour: Int32Array;
  readonly weight: Float64Array;
  /** Per rock, the largest α. */
  readonly largest: Float64Array;
}

/** Per half of a connection, a stencil of flux/reconstruction.ts. Its weights add up to 1, or are all 0. */
export interface Stencils {
  readonly width: int;
  readonly values: Float64Array;
  /** Per volume, how many times as much as on an even grid its faces can move with it: 2 on triangles, and at least 1. */
  readonly leverage: Float64Array;
}

/** The curves of volumes with end-point scaling or hysteresis. Arrays and functions take ghosts too. */
export interface OwnCurves {
  /** Per rock, whether its volumes' curves differ from its table. */
  readonly inRock: readonly boolean[];
  readonly imbibitionTables: readonly RockTable[];
  /** The range beyond which a phase cannot flow out. */
  readonly low: Float64Array;
  readonly high: Float64Array;
  /** About how many times steeper than its rock's a volume's fluxes are. */
  readonly stretch: Float64Array;
  /** Itself, or the volume beside a ghost. */
  readonly volumeOf: (i: int) => number;
  /** Where drainage's krn reaches 0. */
  readonly residualOf: (i: int) => number;
  readonly branchesOf: (i: int) => Record<"wetting" | "nonwetting" | "capillary", Branch> & {
    /** Of pc, with its E. */
    readonly imbibition?: Branch;
    readonly curvature?: number;
  };
  /** Present with hysteresis. */
  readonly scanningOf?: (i: int, turning: number) => (Scanning & { readonly wetting: Branch }) | undefined;
}

export interface Network {
  readonly volumes: Volumes;
  readonly connections: Connections;
  readonly interfaces: Interfaces;
  readonly ports: Ports;
  readonly boreCount: number;
  /** Per rock. */
  readonly tables: readonly RockTable[];
  readonly hulls: readonly PeakHull[];
  readonly ownCurves?: OwnCurves;
  /** Whether `balanced` takes some of the capillarity upwind, since neighbours differ in their curves. */
  readonly isBlended?: boolean;
  readonly fluxKind: FluxKind;
  /** ρw − ρn, in kg/m³ */
  readonly densityContrast: number;
  /** False with mixed elements, whose γ follows the line of the flux and not that between the centroids. */
  readonly twoPoint: boolean;
  /** Whether the pressure depends on the past, through compressibility or an aquifer. */
  readonly hasStorage?: boolean;
  /** Per connection, the threshold pressure from a to b and then that from b to a, in Pa. */
  readonly thresholds?: Float64Array;
  readonly skew?: Skew;
  /** Present if explicit transport is of second order. */
  readonly stencils?: Stencils;
  /** Cells per axis, if the volumes are the boxes of a grid, x fastest. */
  readonly box?: readonly number[];
}

/** The saturation at and below which a volume's wetting phase cannot flow. */
export function lowOf({ ownCurves, tables, volumes }: Network, i: int): number {
  return ownCurves ? ownCurves.low[i] : tables[volumes.rock[i]].low;
}

/** The saturation at and above which its nonwetting phase cannot flow, whatever its history. */
export function highOf({ ownCurves, tables, volumes }: Network, i: int): number {
  return ownCurves ? ownCurves.high[i] : tables[volumes.rock[i]].high;
}

/** Whether a port opens into a well, where all that enters mixes. A platen shares only its pressure. */
export function isWellPort({ bore, face }: Ports, port: number): boolean {
  return bore[port] !== NONE && face[port] === NONE;
}
