// The arrays of the resident step, and its passes over them.
import { type Gpu, type Kernel, type Storage } from "../backend/webgpu/gpu.ts";
import {
  type Arrangement,
  interfaceWords,
  linkTiles,
  planesOf,
  SIDE_BYTES,
  tileWords,
  transportVariant,
} from "../backend/webgpu/link-tiles.ts";
import { type Definitions, floatWord, type ShaderName, WORKGROUP } from "../backend/webgpu/shader.ts";
import { STIFF_LAYOUT, stiffSums } from "../backend/webgpu/stiff-records.ts";
import { SUM_BYTES } from "../backend/webgpu/sums.ts";
import { type DeviceTables, uploadTables } from "../backend/webgpu/tables.ts";
import { wordsOf } from "../backend/webgpu/tiles.ts";
import { halvesByVolume, searchedCount } from "../compute/faces.ts";
import type { Network } from "../compute/network.ts";
import { ALL_TERMS, STIFF_PRICE, type TransportStep } from "../compute/transport.ts";
import type { Pieces } from "../discretization/regions.ts";
import type { CellFluids } from "../equations/cell-fluids.ts";
import { LEAST_MOBILITY } from "../equations/residual.ts";
import { sumOfMagnitudes } from "../linalg/sparse.ts";
import type { Model } from "../model/model.ts";
import { hasCapillarity } from "../physics/rock-table.ts";
import { MOST_STIFF } from "../solve/class-cap.ts";
import { BANDS } from "../solve/rates.ts";
import { Layout, RIM_RECORD, SCAN_BLOCK, type Turn } from "./layout.ts";
import { CURVE_KINDS, packedCurves, type PackedCurves } from "./pressure-curves.ts";
import type { Rim } from "./rim.ts";
import { chunksOf, type Chunks, CLASSES, columnsOf, type SurveyName, Tallies } from "./survey.ts";
import { asReals, pressuresFrom, saturationsFrom, sumWords } from "./words.ts";

export interface DeviceSetting {
  readonly gpu: Gpu;
  readonly model: Model;
  readonly network: Network;
  readonly pieces: Pieces;
  readonly rim: Rim;
  readonly fluids?: CellFluids;
}

/** Mostly offsets in the layout. Each pass says what it makes of them. */
const WORD_PARAMETERS = [
  ...(["present", "next", "potential", "pressedAt", "saturation", "flux", "otherFlux", "nextFlux"] as const),
  ...(["endSwell", "endShare", "source", "output", "isFirst", "sums", "record", "cap"] as const),
];
const REAL_PARAMETERS = ["duration", "reach", "kept", "fewest", "least", "most", "scale"] as const;

export type PassParameters = Partial<Record<(typeof WORD_PARAMETERS | typeof REAL_PARAMETERS)[number], number>>;

type Pass = ShaderName extends infer Name ? (Name extends `resident/${infer Own}` ? Own : never) : never;

/** What a pass has beyond the model's own definitions and arrays, which it may replace by their bindings. */
export interface PassOptions {
  readonly definitions?: Definitions;
  readonly arrays?: Readonly<Record<number, Storage>>;
}

/** Words on the device, and what they mean. */
export interface Reading<Value> {
  readonly array: Storage;
  readonly offset: number;
  readonly words: number;
  readonly parse: (words: Int32Array) => Value;
}

export interface RimValues {
  readonly potential: Float64Array;
  readonly saturation: Float64Array;
  readonly swell: Float64Array;
  readonly timeClass: Int32Array;
}

/** Planes of shaders/resident/cells.wgsl. */
const PROPERTY_PLANES = 5;

/** Derived: exact sums of fluxes count this many units to the model's pores in a step, which leaves room for 2,048 of them. */
const UNITS_PER_PORES = 2 ** 52;

export class Device {
  readonly layout: Layout;
  readonly chunks: Chunks;
  readonly tables: DeviceTables;
  /** In m³. */
  readonly poreVolume: number;
  /** Pressures are counted from this one, in Pa. */
  readonly level: number;
  readonly curves: PackedCurves | undefined;
  readonly variant: Definitions;
  /** Where `sums` has the records of the stiff volumes. */
  readonly stiffStart: number;
  /** By the bindings of shaders/transport.wgsl. */
  readonly arrays: Readonly<
    Record<"fields" | "tile" | "tables" | "ports" | "properties" | "sums" | "interfaces", Storage>
  >;
  private readonly firstInterfaces: Uint32Array;
  private readonly kernels = new Map<Pass, Kernel>();

  /** It throws a `DeviceFullError` if an array is larger than the device allows. */
  constructor(readonly setting: DeviceSetting) {
    const { gpu, model, network, pieces, rim, fluids } = setting;
    const { count, ghostCount, poreVolume } = network.volumes;
    const { initialPressure } = model;
    this.poreVolume = sumOfMagnitudes(poreVolume);
    this.level = initialPressure ? initialPressure.reduce((sum, own) => sum + own) / initialPressure.length : 0;
    this.curves = fluids && packedCurves(fluids.curves, this.level, model.fluids.wetting.density);
    this.chunks = chunksOf(network, pieces);
    this.tables = uploadTables(gpu, network);
    this.layout = new Layout(network, {
      rim: rim.volumes.length,
      pieces: pieces.first.length,
      chunks: this.chunks.count,
      strands: this.chunks.firstStrand[this.chunks.count],
      tableEntries: this.tables.storage.buffer.size / SIDE_BYTES,
      curveWords: this.curves?.words.length ?? 0,
    });
    const step = restingStep(network, fluids);
    const arrangement = inOwnOrder(network, step, rim);
    const [tile] = linkTiles(arrangement, Infinity, Infinity);
    gpu.requireRoom(4 * Math.max(this.layout.words, tile.sliceStart.length + wordsOf(tile)));
    this.firstInterfaces = interfaceWords(network, step, this.tables.pathStart);
    this.variant = transportVariant(network, arrangement.planes);
    this.stiffStart = count + ghostCount + rim.volumes.length;
    this.arrays = {
      fields: gpu.storage(4 * this.layout.words),
      tile: gpu.upload(tileWords(network, step, arrangement, tile)),
      tables: this.tables.storage,
      ports: gpu.storage(3 * 4 * rim.volumes.length),
      properties: gpu.storage(PROPERTY_PLANES * SIDE_BYTES * (count + ghostCount)),
      sums: gpu.storage(SUM_BYTES * (this.stiffStart + stiffSums(Math.min(count, MOST_STIFF)))),
      interfaces: gpu.upload(this.firstInterfaces),
    };
  }

  /** The units of an exact sum per m³/s, in a step. */
  fluxScale(duration: number): number {
    return (UNITS_PER_PORES * duration) / this.poreVolume;
  }

  /** Starts every interface search afresh. */
  resetSearches(): void {
    this.setting.gpu.write(this.arrays.interfaces, this.firstInterfaces);
  }

  write(offset: number, data: ArrayBufferView): void {
    this.setting.gpu.write(this.arrays.fields, data, 4 * offset);
  }

  writeReals(offset: number, values: ArrayLike<number>): void {
    this.write(offset, new Float32Array(values));
  }

  /** Gives the ghosts of an array of saturations those of the rim's. */
  writeGhosts(offset: number, saturation: Float64Array): void {
    const { network, rim } = this.setting;
    this.write(offset + 2 * network.volumes.count, sumWords(saturation.subarray(rim.volumes.length)));
  }

  /** Queues a pass. Left out, `threads` is the number of volumes. */
  run(
    pass: Pass,
    parameters: PassParameters,
    threads = this.setting.network.volumes.count,
    options: PassOptions = {},
  ): void {
    const kernel = this.kernel(pass, options.definitions);
    this.setting.gpu.dispatch(kernel, this.bound(kernel, options), threads, wordsFor(threads, parameters));
  }

  /** Queues a pass that adds up. */
  survey<Name extends SurveyName>(
    pass: Name,
    parameters: PassParameters,
    options: PassOptions = {},
  ): Reading<Tallies<Name>> {
    const { gpu, network } = this.setting;
    const { count, firstStrand } = this.chunks;
    const [offset, columns, strands] = [this.layout.surveys[pass], columnsOf(pass), firstStrand[count]];
    const kernel = this.kernel(pass, { ...columns, SURVEY: true, ...options.definitions });
    const [arrays, groups] = [this.bound(kernel, options), Math.ceil(strands / WORKGROUP)];
    gpu.dispatchGroups(kernel, arrays, groups, wordsFor(strands, parameters), network.volumes.count);
    this.run("total", { output: offset, sums: columns.SUMS, record: columns.RECORD }, count * columns.RECORD);
    return this.reading(offset, count * columns.RECORD, (words) => new Tallies(pass, asReals(words)));
  }

  /** Moves the properties to the array `saturation`, and the fluids to `potential` with the pc of `pressedAt`. */
  evaluate(potential: number, pressedAt: number, saturation: number): void {
    const { network, fluids } = this.setting;
    this.run("evaluate", { potential, pressedAt, saturation }, network.volumes.rock.length);
    if (fluids) this.weighHalves();
  }

  weighHalves(): void {
    const searched = searchedCount(this.setting.network);
    if (searched > 0) this.run("weigh-halves", {}, searched);
  }

  /** The next state on the rim, with the array `saturation`. */
  gather({ next }: Turn, saturation: number): Reading<RimValues> {
    const count = this.setting.rim.volumes.length;
    this.run("gather", { next, saturation }, count);
    return this.reading(this.layout.at.RIM_RECORDS, RIM_RECORD * count, (words) => ({
      potential: pressuresFrom(words, count, RIM_RECORD),
      saturation: saturationsFrom(words.subarray(2), count, RIM_RECORD),
      swell: Float64Array.from(asReals(words).filter((_, k) => k % RIM_RECORD === 4)),
      timeClass: words.filter((_, k) => k % RIM_RECORD === 5),
    }));
  }

  reading<Value>(offset: number, words: number, parse: (words: Int32Array) => Value): Reading<Value> {
    return { array: this.arrays.fields, offset, words, parse };
  }

  /** Waits for the device, once. */
  async read<Values extends unknown[]>(...readings: { [K in keyof Values]: Reading<Values[K]> }): Promise<Values> {
    const parts = readings.map(({ array, offset, words }) => [array, 4 * words, 4 * offset] as const);
    const all = new Int32Array(await this.setting.gpu.read(...parts));
    let end = 0;
    return readings.map(({ words, parse }) => parse(all.subarray(end, (end += words)))) as Values;
  }

  private kernel(pass: Pass, definitions: Definitions = {}): Kernel {
    const kernel =
      this.kernels.get(pass) ?? this.setting.gpu.kernel(`resident/${pass}`, { ...this.definitions(), ...definitions });
    this.kernels.set(pass, kernel);
    return kernel;
  }

  private definitions(): Definitions {
    const { model, network } = this.setting;
    const { at } = this.layout;
    return {
      ...this.variant,
      ...at,
      ...CURVE_KINDS,
      ...STIFF_LAYOUT,
      BANDS,
      CLASSES,
      STIFF_PRICE: { real: STIFF_PRICE },
      RIM_RECORD,
      SCAN_BLOCK,
      LEAST_MOBILITY: { real: LEAST_MOBILITY },
      COUNT: network.volumes.count,
      TOTAL: network.volumes.rock.length,
      SEARCHED: searchedCount(network),
      INTERFACE_COUNT: network.connections.interfaceCount,
      HULLS: network.fluxKind === "godunov" && at.HULLS,
      CAPILLARY: network.tables.some(hasCapillarity),
      WATER: model.deck?.phases.wetting.substance === "water",
    };
  }

  private bound({ bindings }: Kernel, { arrays: others }: PassOptions): Storage[] {
    const own = Object.values(this.arrays);
    return bindings.slice(1).map((binding) => others?.[binding] ?? own[binding - 1]);
  }
}

function wordsFor(threads: number, parameters: PassParameters): number[] {
  return [
    threads,
    ...WORD_PARAMETERS.map((name) => parameters[name] ?? 0),
    ...REAL_PARAMETERS.map((name) => floatWord(parameters[name] ?? 0)),
  ];
}

/** A step without flow, which gives a tile its planes. The passes fill in all that changes. */
function restingStep({ volumes, connections }: Network, fluids?: CellFluids): TransportStep {
  const [none, content] = [new Float64Array(volumes.count), volumes.poreVolume];
  return {
    duration: 0,
    terms: ALL_TERMS,
    held: new Uint8Array(volumes.ghostCount).fill(1),
    flux: new Float64Array(connections.count),
    inflow: none,
    wettingInflow: none,
    fluids,
    storage: fluids && { fluids, content, endContent: content, share: none },
  };
}

function inOwnOrder(network: Network, step: TransportStep, { placeOf }: Rim): Arrangement {
  const { count, rock } = network.volumes;
  const rowOf = new Int32Array(rock.length).map((_, i) => i);
  return {
    planes: planesOf(network, step, true),
    halves: halvesByVolume(network),
    order: rowOf.subarray(0, count),
    rowOf,
    classOf: new Uint16Array(count),
    portOf: placeOf,
  };
}
