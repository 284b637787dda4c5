// The vectors of what the field and its regions hold.
import type { PhasePair } from "../../equations/port-exchange.ts";
import type { VectorRequest } from "../../model/deck-facts.ts";
import { regionKeyword } from "../../model/summary-keywords.ts";
import { measured } from "../../model/terminals.ts";
import type { RegionReading } from "../../stepping/readings.ts";
import { NOTHING_TRAPPED } from "../../stepping/trapping.ts";
import { type Column, type DeckRun, PLAIN } from "./run.ts";
import { phaseStream, streamColumn } from "./streams.ts";
import { UNRECORDED } from "./wells.ts";

function uniform(pair: PhasePair): RegionReading {
  return { inPlace: pair, before: pair, pores: pair, moments: pair, produced: pair, injected: pair };
}

const EMPTY: RegionReading = { ...uniform({ wetting: 0, nonwetting: 0 }), trapping: NOTHING_TRAPPED };
const BOTH: PhasePair = { wetting: 1, nonwetting: 1 };

/** Per step. A region that has no cells is empty. */
export function regionReadings(run: DeckRun, set: string, region: number): RegionReading[] {
  return run.steps.map(({ readings }) => {
    const all = readings?.regions[set];
    return all ? (all.at(region) ?? EMPTY) : uniform(UNRECORDED);
  });
}

/** The mean of the cells' pressures, each counted by the pore volume of the phases in `weights`. */
export function meanPressure({ moments, pores }: RegionReading, weights = BOTH): number {
  const volume = measured(weights, pores);
  if (volume === 0) return weights === BOTH ? 0 : meanPressure({ ...EMPTY, moments, pores });
  return measured(weights, moments) / volume;
}

/** OIP, WIP or GIP, perhaps with L or G for the part in the liquid or the gas. Gas is all free or all dissolved. */
function inPlaceColumn(run: DeckRun, quantity: string, inPlace: (n: number) => PhasePair): Column {
  const weights = run.weights(quantity[0]);
  const isElsewhere = quantity === "OIPG" || quantity === (run.phaseOf("G") ? "GIPL" : "GIPG");
  return {
    unit: run.unitOf(quantity[0]).name,
    values: run.each((_, n) => (isElsewhere ? 0 : measured(weights, inPlace(n)))),
  };
}

/** The share of the initial oil that is gone. */
function recoveryColumn(run: DeckRun, initial: PhasePair, inPlace: (n: number) => PhasePair): Column {
  const oil = run.weights("O");
  const whole = measured(oil, initial);
  return run.column(PLAIN, (_, n) => (whole === 0 ? 0 : 1 - measured(oil, inPlace(n)) / whole));
}

/** A vector of the field that needs no readings. */
export function accountColumn(run: DeckRun, { keyword }: VectorRequest): Column {
  if (keyword === "FPR") return run.column(run.deck.units.pressure, (step) => step.meanPressure ?? 0);
  const inPlace = (n: number): PhasePair => run.steps[n].inPlace;
  if (keyword !== "FOE") return inPlaceColumn(run, keyword.slice(1), inPlace);
  const [first] = run.steps;
  const [wetting, nonwetting] = (["wetting", "nonwetting"] as const).map(
    (phase) => first.inPlace[phase] + first.produced[phase] - first.injected[phase],
  );
  return recoveryColumn(run, { wetting, nonwetting }, inPlace);
}

export function contentsColumn(run: DeckRun, { keyword, number = 1, regions = "" }: VectorRequest): Column {
  const { units, phases } = run.deck;
  const quantity = regionKeyword(keyword).base.slice(1);
  const readings = regionReadings(run, regions, number);
  const inPlace = (n: number): PhasePair => readings[n].inPlace;
  const hydrocarbons = { wetting: phases.wetting.substance === "water" ? 0 : 1, nonwetting: 1 };
  if (quantity === "OE") return recoveryColumn(run, readings[0].before, inPlace);
  if (quantity.includes("IP")) return inPlaceColumn(run, quantity, inPlace);
  if (quantity.startsWith("PR"))
    return run.column(units.pressure, (_, n) => meanPressure(readings[n], quantity === "PRP" ? BOTH : hydrocarbons));
  const [letter] = quantity;
  const phase = "OWG".includes(letter) ? run.phaseOf(letter) : undefined;
  const own = { wetting: Number(phase === "wetting"), nonwetting: Number(phase === "nonwetting") };
  const pores = (n: number): number => measured({ R: BOTH, H: hydrocarbons }[letter] ?? own, readings[n].pores);
  if (quantity.endsWith("PV")) return run.column(units.reservoir, (_, n) => pores(n));
  return run.column(PLAIN, (_, n) => pores(n) / (measured(BOTH, readings[n].pores) || 1));
}

/** What passes the wells' connections in a region. */
export function regionFlowColumn(run: DeckRun, { keyword, number = 1, regions = "" }: VectorRequest): Column {
  const readings = regionReadings(run, regions, number);
  const stream = phaseStream(run, (n, way) => (way === "P" ? readings[n].produced : readings[n].injected));
  return streamColumn(run, stream, keyword.slice(1, 4));
}
