// Where each array of the resident step lies in its one buffer, in words. The shaders have these names as constants.
import { searchedCount } from "../compute/faces.ts";
import type { Network } from "../compute/network.ts";
import { BANDS } from "../solve/rates.ts";
import { CLASSES, COLUMNS, columnsOf, type SurveyName } from "./survey.ts";

/** The terms that one thread of the prefix sum adds up. */
export const SCAN_BLOCK = 32;

/** Words per volume of the rim: its potential, its saturation, its swell and its time class. */
export const RIM_RECORD = 6;

export interface Sizes {
  readonly rim: number;
  readonly pieces: number;
  readonly chunks: number;
  readonly strands: number;
  /** Of the tables, in four-vectors, and of the packed pressure curves, in words. */
  readonly tableEntries: number;
  readonly curveWords: number;
}

/** Per level of the prefix sum, its blocks. The last level only takes the total. */
export function scanBlocks(count: number): number[] {
  const blocks = Math.ceil(count / SCAN_BLOCK);
  return count < SCAN_BLOCK ? [1, 1] : [blocks, ...scanBlocks(blocks)];
}

/** The lengths of the arrays of a state. A `Sum` or a `Fixed` takes two words. */
function stateLengths({ volumes: { count, ghostCount }, hasStorage }: Network): Record<StateArray, number> {
  const storing = hasStorage ? count : 0;
  const shared = { SATURATION: 2 * (count + ghostCount), POTENTIAL: 2 * count, CHANGE: count };
  return { ...shared, SHARE: 2 * storing, SWELL: storing, STORED: storing, DISPLACED: storing };
}

type StateArray = "SATURATION" | "POTENTIAL" | "CHANGE" | "SHARE" | "SWELL" | "STORED" | "DISPLACED";

// oxlint-disable-next-line typescript/explicit-function-return-type -- Its keys are the type of the layout.
function otherLengths(network: Network, { rim, pieces, chunks, strands, tableEntries, curveWords }: Sizes) {
  const { volumes, connections, tables, hulls, hasStorage } = network;
  const { count, ghostCount } = volumes;
  const [total, storing, halves] = [count + ghostCount, hasStorage ? count : 0, 2 * searchedCount(network)];
  const corners = hulls.reduce((sum, { fraction }) => sum + fraction.length, 0);
  const blocks = scanBlocks(count);
  return {
    // The model
    DENSITY_CONTRAST: 1,
    MEAN_PORES: 1,
    PRESSURE_CURVES: curveWords,
    EXCESSES: tableEntries,
    MOBILE_RANGES: 2 * tables.length,
    SLOPES: 2 * BANDS * tables.length,
    HULL_STARTS: hulls.length + 1,
    HULLS: 3 * corners,
    ROCK_OF: total,
    SCALE_OF: total,
    GHOST_VOLUMES: ghostCount,
    PORES: count,
    PIECE_OF: count,
    HYDROSTATIC: 2 * count,
    REGIONS_OF: 2 * storing,
    INITIAL_PRESSURE: storing,
    BUOYANCY_RATE: count,
    DIFFUSION_RATE: count,
    MEMBERS: count,
    CHUNK_START: chunks + 1,
    FACE_TRANSMISSIBILITY: connections.count,
    FACE_GAIN: connections.count,
    HALF_VOLUMES: halves,
    HALF_ROCKS: halves,
    HALF_GAINS: halves,
    // The total flux of three states in turn, and what transport makes of it
    FLUXES: 3 * connections.count,
    FROZEN_FLUX: connections.count,
    START: 2 * (hasStorage ? total : 0),
    EXPECTED: 2 * (hasStorage ? total : 0),
    EXPECTED_SHARE: 2 * storing,
    MISFIT: storing,
    FIRST_RATIO: storing,
    RANGES: 4 * count,
    STEEPEST: count,
    RATE: count,
    DAMPING: count,
    CLASS_OF: count,
    FINEST_AROUND: count,
    VISITING_ORDER: count,
    VISITED: CLASSES,
    CLASS_PLACES: CLASSES * chunks,
    FROZEN_BALANCE: count,
    ENDING_BALANCE: count,
    // The pressure
    LINE_DROP: connections.count,
    LINE_FLUX: connections.count,
    LINE_CONDUCTANCE: connections.count,
    FIRST_POTENTIAL: 2 * count,
    RELEASED: storing,
    FIRST_RELEASED: storing,
    STORING: storing,
    TREE_PLACE: count,
    TREE_END: count,
    TREE_BRANCH: count,
    TREE_SHARE: count,
    TREE_MOBILITY: count,
    PIECE_START: pieces + 1,
    BY_PIECE: 2 * pieces,
    SCAN_STARTS: blocks.length,
    RUNNING_SUMS: 2 * SCAN_BLOCK * blocks.reduce((sum, own) => sum + own),
    // To and from the host
    FIRST_STRAND: chunks + 1,
    CHUNK_OF_STRAND: strands,
    STRAND_RECORDS: strands * columnsOf("census").RECORD,
    RIM_VOLUMES: rim,
    RIM_INFLOW: rim,
    RIM_WELL_FLOW: rim,
    RIM_POTENTIALS: 2 * rim,
    RIM_RECORDS: RIM_RECORD * rim,
  };
}

export type Offsets = Readonly<Record<StateArray | keyof ReturnType<typeof otherLengths>, number>>;

/** Where the arrays of the step from one state to the next are. */
export interface Turn {
  /** To be added to the offset of a state's array. */
  readonly present: number;
  readonly next: number;
  /** The total flux before the present state, at it, and at the next. */
  readonly earlierFlux: number;
  readonly flux: number;
  readonly nextFlux: number;
}

export class Layout {
  readonly at: Offsets;
  readonly surveys: Readonly<Record<SurveyName, number>>;
  /** Of one state, and of all. */
  readonly stateWords: number;
  readonly words: number;

  constructor(
    private readonly network: Network,
    sizes: Sizes,
  ) {
    let end = 0;
    const placed = <Name extends string>(lengths: Record<Name, number>): Record<Name, number> => {
      const offsets = Object.entries<number>(lengths).map(([name, length]) => [name, (end += length) - length]);
      return Object.fromEntries(offsets) as Record<Name, number>;
    };
    const state = placed(stateLengths(network));
    this.stateWords = end;
    end *= 2;
    // Without storage, the wetting share is the saturation.
    const SHARE = network.hasStorage ? state.SHARE : state.SATURATION;
    this.at = { ...state, SHARE, ...placed(otherLengths(network, sizes)) };
    const records = (Object.keys(COLUMNS) as SurveyName[]).map((name) => [name, sizes.chunks * columnsOf(name).RECORD]);
    this.surveys = placed(Object.fromEntries(records) as Record<SurveyName, number>);
    this.words = end;
  }

  /** A step writes nothing that its own state has, so it can be taken again. */
  turn(count: number): Turn {
    const [earlierFlux, flux, nextFlux] = [2, 0, 1].map(
      (ahead) => this.at.FLUXES + ((count + ahead) % 3) * this.network.connections.count,
    );
    return {
      present: (count % 2) * this.stateWords,
      next: ((count + 1) % 2) * this.stateWords,
      earlierFlux,
      flux,
      nextFlux,
    };
  }
}
