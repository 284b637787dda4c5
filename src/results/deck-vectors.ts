// The summary vectors of a deck, in its own units, from the steps of a run.
import type { DeckFacts, VectorRequest } from "../model/deck-facts.ts";
import type { Model } from "../model/model.ts";
import { type VectorKind, vectorKind } from "../model/summary-keywords.ts";
import type { StepRecord } from "../stepping/accounts.ts";
import { aquiferColumn, numericalAquiferColumn } from "./vectors/aquifers.ts";
import { blockColumn } from "./vectors/blocks.ts";
import { co2Column, co2MassColumn } from "./vectors/co2.ts";
import { connectionColumn } from "./vectors/connections.ts";
import { accountColumn, contentsColumn, regionFlowColumn } from "./vectors/regions.ts";
import { type Column, DeckRun, PLAIN } from "./vectors/run.ts";
import { tracerColumn } from "./vectors/tracers.ts";
import { WellVectors } from "./vectors/wells.ts";

/** Rates are means over each step. */
export interface Vector extends Column, Pick<VectorRequest, "keyword" | "owner" | "number"> {
  /** Such as FOPR, WBHP:P1, AAQT:2 or COPR:P1:3,1,2. */
  readonly name: string;
}

const YEAR = 365.25 * 86400;

const FLOWS = "OPR OPT WPR WPT GPR GPT LPR LPT VPR VPT OIR OIT WIR WIT GIR GIT VIR VIT WCT GOR".split(" ");

function nameOf({ keyword, owner, number }: VectorRequest, [nx, ny]: DeckFacts["dimensions"]): string {
  const cell = (n: number): string =>
    [n % nx, Math.floor(n / nx) % ny, Math.floor(n / (nx * ny))].map((k) => k + 1).join();
  const place = number !== undefined && /^[BC]/.test(keyword) ? cell(number - 1) : number;
  return [keyword, owner, place].filter((part) => part !== undefined).join(":");
}

/** Every run has these for the phases that flow, and for the third if the deck names their keyword. */
function standardRequests({ deck }: DeckRun, absent: string | undefined): VectorRequest[] {
  const asked = new Set(deck.vectors.map(({ keyword }) => keyword));
  const influx = deck.aquifers.length > 0 ? ["FAQR", "FAQT"] : [];
  const ofField = ["TIME", "YEARS", ...FLOWS.map((flow) => `F${flow}`), "FOIP", "FWIP", "FGIP", "FPR"];
  const ofWells = ["WBHP", ...FLOWS.map((flow) => `W${flow}`)];
  return [
    ...ofField.map((keyword) => ({ keyword })),
    ...deck.wells.flatMap(({ name }) => ofWells.map((keyword) => ({ keyword, owner: name }))),
    ...influx.map((keyword) => ({ keyword })),
    ...deck.aquifers.flatMap((number) => ["AAQR", "AAQT", "AAQP"].map((keyword) => ({ keyword, number }))),
  ].filter(
    ({ keyword }) => asked.has(keyword) || !(keyword[1] === absent || (absent === "O" && keyword.endsWith("GOR"))),
  );
}

function timeColumn(run: DeckRun, { keyword }: VectorRequest): Column {
  const { units, start } = run.deck;
  const unit = { name: units.time.name === "HR" ? "HOURS" : "DAYS", size: units.time.size };
  if (keyword === "TIME") return run.column(unit, ({ time }) => time);
  if (keyword === "TIMESTEP") return run.column(unit, ({ time }, n) => time - run.starts[n]);
  if (keyword === "YEARS") return run.column({ name: "YEARS", size: YEAR }, ({ time }) => time);
  return run.column(PLAIN, ({ time }) => {
    const date = new Date(start + Math.round(1000 * time));
    return keyword === "DAY" ? date.getUTCDate() : keyword === "MONTH" ? date.getUTCMonth() + 1 : date.getUTCFullYear();
  });
}

/** The standard vectors, and then the others that the deck asks for. There must be a step. */
export function deckVectors(model: Model, deck: DeckFacts, steps: readonly StepRecord[]): Vector[] {
  const run = new DeckRun(model, deck, steps);
  const wells = new WellVectors(run);
  const columns: Readonly<Record<VectorKind, (request: VectorRequest) => Column>> = {
    time: (request) => timeColumn(run, request),
    flow: (request) => wells.flow(request),
    history: (request) => wells.history(request),
    potential: (request) => wells.potential(request),
    productivity: (request) => wells.productivity(request),
    well: (request) => wells.state(request),
    count: (request) => wells.count(request),
    connection: (request) => connectionColumn(run, wells.well(request), request),
    completion: (request) => connectionColumn(run, wells.well(request), request),
    account: (request) => accountColumn(run, request),
    contents: (request) => contentsColumn(run, request),
    co2Flow: (request) => co2MassColumn(run, wells.flow({ ...request, keyword: request.keyword.replace("MI", "I") })),
    co2InPlace: (request) => co2Column(run, request),
    co2Trapped: (request) => co2Column(run, request),
    regionFlow: (request) => regionFlowColumn(run, request),
    block: (request) => blockColumn(run, request),
    aquifer: (request) => aquiferColumn(run, request),
    numericalAquifer: (request) => numericalAquiferColumn(run, request),
    tracer: (request) => tracerColumn(run, request, () => wells.owner(request)),
  };
  const absent = ["O", "W", "G"].find((letter) => !run.isPresent(letter));
  const requests = [...standardRequests(run, absent), ...deck.vectors];
  const byName = new Map(requests.map((request) => [nameOf(request, deck.dimensions), request]));
  return [...byName].flatMap(([name, request]) => {
    const { keyword, owner, number } = request;
    const kind = vectorKind(keyword);
    return kind ? [{ name, keyword, owner, number, ...columns[kind](request) }] : [];
  });
}
