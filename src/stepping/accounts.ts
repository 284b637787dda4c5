import { compiled, type Host, serialHost } from "../compute/host.ts";
import type { Network } from "../compute/network.ts";
import type { Exchange, PhasePair } from "../equations/port-exchange.ts";
import type { TracerRecord } from "../tracers/transport.ts";
import type { MonitorReading } from "./monitors.ts";
import type { Readings } from "./readings.ts";
import type { State, Totals } from "./state.ts";
import type { int } from "../physics/integers.ts";

/** One coarse step, as `series.csv` reports it. Volumes are in m³, and rates in m³/s and positive inward. */
export interface StepRecord {
  /** The end of the step. */
  readonly time: number;
  readonly inPlace: PhasePair;
  /** Since the start. */
  readonly injected: PhasePair;
  readonly produced: PhasePair;
  /** Means over the step: of each boundary, then each well, then each source. */
  readonly rates: readonly PhasePair[];
  /** Per boundary, the mean over its faces, in Pa. Steps from a checkpoint of version 1 lack it. */
  readonly boundaryPressures?: readonly number[];
  /** Per well, in Pa. */
  readonly wellPressures: readonly number[];
  /** For a deck, the mean pressure of its hydrocarbons, in Pa. */
  readonly meanPressure?: number;
  /** For a compressible deck, b of each phase at that pressure. */
  readonly meanShrinkage?: PhasePair;
  /** Per aquifer, in the order of the sources: its pressure at its datum, in Pa. */
  readonly aquiferPressures?: readonly number[];
  /** Per rock. */
  readonly inRock: readonly PhasePair[];
  /** With hysteresis, the nonwetting volume that imbibition would leave behind. */
  readonly trapped?: number;
  /** Per probe, and then per region, if the case has any. */
  readonly monitors?: readonly MonitorReading[];
  /** The wells that were open by their schedule, but that the run had closed. */
  readonly closedWells?: readonly number[];
  /** Per tracer of the model. */
  readonly tracers?: readonly TracerRecord[];
  /** @internal What a deck's summary vectors need besides. */
  readonly readings?: Readings;
}

export function sumOf(...pairs: readonly PhasePair[]): PhasePair {
  return {
    wetting: pairs.reduce((sum, { wetting }) => sum + wetting, 0),
    nonwetting: pairs.reduce((sum, { nonwetting }) => sum + nonwetting, 0),
  };
}

type Holding = Pick<State, "saturation" | "inventory">;

export function volumesByRock(
  { volumes, tables }: Network,
  { saturation, inventory }: Holding,
  host: Host = serialHost,
): PhasePair[] {
  const { content, share } = inventory ?? { content: volumes.poreVolume, share: saturation };
  const sums = new Float64Array(2 * tables.length);
  host.inOrder(sumPhases, volumes.count, sums, volumes.rock, content, share);
  return tables.map((_, rock) => ({ wetting: sums[2 * rock], nonwetting: sums[2 * rock + 1] }));
}

function sumPhases(
  first: int,
  end: int,
  sums: Float64Array,
  rock: Uint16Array,
  content: Float64Array,
  share: Float64Array,
): void {
  for (let i = first; i < end; i++) {
    sums[2 * rock[i]] += content[i] * share[i];
    sums[2 * rock[i] + 1] += content[i] * (1 - share[i]);
  }
}

export function saturationRange(
  { volumes }: Network,
  saturation: Float64Array,
  host: Host = serialHost,
): [number, number] {
  const range = Float64Array.of(Infinity, -Infinity);
  host.inOrder(widenRange, volumes.count, range, saturation);
  return [range[0], range[1]];
}

function widenRange(first: int, end: int, range: Float64Array, values: Float64Array): void {
  for (let i = first; i < end; i++) {
    if (values[i] < range[0]) range[0] = values[i];
    if (values[i] > range[1]) range[1] = values[i];
  }
}

export function openingTotals(network: Network, holding: Holding): Totals {
  return {
    initial: sumOf(...volumesByRock(network, holding)),
    injected: sumOf(),
    produced: sumOf(),
    balanceError: 0,
    saturationRange: saturationRange(network, holding.saturation),
  };
}

export function totalsAfter(
  totals: Totals,
  exchanged: Exchange,
  inPlace: PhasePair,
  [low, high]: readonly [number, number],
): Totals {
  const { initial } = totals;
  const injected = sumOf(totals.injected, exchanged.injected);
  const produced = sumOf(totals.produced, exchanged.produced);
  const error = (phase: keyof PhasePair): number =>
    Math.abs(inPlace[phase] - initial[phase] - injected[phase] + produced[phase]) /
    (initial.wetting + initial.nonwetting);
  return {
    initial,
    injected,
    produced,
    balanceError: Math.max(totals.balanceError, error("wetting"), error("nonwetting")),
    saturationRange: [Math.min(low, totals.saturationRange[0]), Math.max(high, totals.saturationRange[1])],
  };
}

compiled({ sumPhases, widenRange });
