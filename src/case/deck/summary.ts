// The SUMMARY section: the vectors that a deck asks for, and what a run must record for them.
import { SYNTAX } from "../../formats/deck/keywords.ts";
import type { Keyword } from "../../formats/deck/reader.ts";
import { type DeckRecord, quoted } from "../../formats/deck/record.ts";
import { OUTSIDE } from "../../mesh/mesh.ts";
import type { DeckFacts, Probes, RegionSet, VectorRequest } from "../../model/deck-facts.ts";
import { regionKeyword, tracerKeyword, type VectorKind, vectorKind } from "../../model/summary-keywords.ts";
import type { Tracer } from "../../model/tracers.ts";
import { aquiferNumber } from "./aquifers/connections.ts";
import { readCell } from "./arrays.ts";
import { type Deck, fitsPattern } from "./deck.ts";
import type { Surroundings } from "./schedule/completions.ts";
import { FIELD } from "./schedule/groups.ts";
import type { Schedule } from "./schedule/schedule.ts";
import type { DeckWell } from "./schedule/well.ts";

const words = (text: string): string[] => text.split(" ");

const FLOWS_IN_ALL = words("OPR OPT OIR OIT WPR WPT WIR WIT GPR GPT GIR GIT VPR VPT VIR VIT WCT GOR WGR");

/** Keywords that stand for several vectors. */
const BUNDLES: Readonly<Partial<Record<string, readonly string[]>>> = {
  ALL: [
    ...words("F G W").flatMap((owner) => FLOWS_IN_ALL.map((flow) => owner + flow)),
    ...words("FOIP FOIPL FOIPG FWIP FGIP FGIPL FGIPG FPR FAQR FAQT WBHP WTHP WPI"),
  ],
  DATE: words("DAY MONTH YEAR"),
  PERFORMA: ["TIMESTEP"],
  FMWSET: words("FMWPT FMWPR FMWIT FMWIN"),
  GMWSET: words("GMWPT GMWPR GMWIT GMWIN"),
};

/** The kinds that need sums over regions, of which the field is one. */
const REGIONAL: readonly VectorKind[] = ["contents", "regionFlow", "co2InPlace", "co2Trapped"];

const MOST_REGIONS = 65_535;

const REGION_NUMBER = {
  holds: (value: number) => Number.isInteger(value) && value >= 0 && value <= MOST_REGIONS,
  words: `must be a whole number from 0 to ${MOST_REGIONS}`,
};

/** What a request says besides its keyword. */
type Subject = Omit<VectorRequest, "keyword">;

export function readSummary(
  deck: Deck,
  surroundings: Surroundings,
  schedule: Schedule,
  tracers: readonly Tracer[] = [],
): Pick<DeckFacts, "vectors" | "probes" | "wells"> {
  const reader = new SummaryReader(deck, surroundings, schedule, tracers);
  const asked = deck.keywords.filter(({ name, section }) => section === "SUMMARY" && !SYNTAX.has(name));
  const vectors = asked.flatMap((keyword) => reader.requests(keyword));
  if (reader.unwritten.size > 0)
    deck.warn(
      `These summary vectors are not written: ${[...reader.unwritten].join(", ")}.`,
      deck.find("SUMMARY")?.place,
    );
  return { vectors, probes: reader.probes, wells: schedule.scheduledWells };
}

class SummaryReader {
  readonly unwritten = new Set<string>();
  private readonly cells = new Set<number>();
  private readonly regions = new Map<string, RegionSet>();
  private readonly connectionsOf = new Set<string>();
  private readonly potentialsOf = new Set<string>();

  constructor(
    private readonly deck: Deck,
    private readonly surroundings: Surroundings,
    private readonly schedule: Schedule,
    private readonly tracers: readonly Tracer[],
  ) {}

  get probes(): Probes | undefined {
    const among = (names: ReadonlySet<string>): number[] =>
      this.schedule.wells.flatMap(({ name }, k) => (names.has(name) ? k : []));
    const probes = {
      cells: [...this.cells],
      regions: [...this.regions.values()],
      connectionsOf: among(this.connectionsOf),
      potentialsOf: among(this.potentialsOf),
    };
    return Object.values(probes).some(({ length }) => length > 0) ? probes : undefined;
  }

  requests({ name, records }: Keyword): VectorRequest[] {
    return (BUNDLES[name] ?? [name]).flatMap((keyword) => {
      const kind = this.kindOf(keyword);
      if (!kind) this.unwritten.add(keyword);
      return kind ? this.subjects(keyword, kind, records).map((subject) => ({ keyword, ...subject })) : [];
    });
  }

  /** Of a vector that this deck can give. */
  private kindOf(keyword: string): VectorKind | undefined {
    const kind = vectorKind(keyword);
    if (kind === "tracer" && !tracerKeyword(keyword, this.tracers)) return undefined;
    return kind?.startsWith("co2") && !this.deck.find("CO2STORE") ? undefined : kind;
  }

  private subjects(keyword: string, kind: VectorKind, records: readonly DeckRecord[]): Subject[] {
    if (keyword.startsWith("B")) return records.flatMap((record) => this.block(record));
    if (kind === "connection" || kind === "completion") return records.flatMap((record) => this.connections(record));
    if (REGIONAL.includes(kind)) return this.regionSubjects(keyword, records.at(0));
    if (kind === "numericalAquifer") return this.numericalAquifers(keyword, records.at(0));
    // Every analytic aquifer has its vectors.
    if (keyword.startsWith("A")) return [];
    if (keyword.startsWith("W")) return this.wellSubjects(keyword, kind, records.at(0));
    if (kind === "potential") for (const { name } of this.schedule.wells) this.potentialsOf.add(name);
    if (!keyword.startsWith("G")) return [{}];
    const { names } = this.schedule.field.groups;
    const fitting = (pattern: string): string[] =>
      names.filter((name) => name === pattern || (name !== FIELD && fitsPattern(name, pattern)));
    return this.listed(records.at(0), "group", fitting).map((owner) => ({ owner }));
  }

  /** All that the items of a record name. With no items, that is all there are. */
  private listed<Found>(record: DeckRecord | undefined, noun: string, find: (pattern: string) => Found[]): Found[] {
    const patterns = record?.items.filter((item) => item !== undefined) ?? [];
    if (!record || patterns.length === 0) return find("*");
    return patterns.flatMap((pattern) => this.orWarning(find(pattern), record, `no ${noun} fits ${quoted(pattern)}`));
  }

  private orWarning<Found>(found: Found[], record: DeckRecord, cause: string): Found[] {
    if (found.length === 0) this.deck.warn(`${record.keyword}: ${cause}, so that vector is not written.`, record.place);
    return found;
  }

  private wellsFitting(pattern: string): DeckWell[] {
    return this.schedule.field.wells.matching(pattern) ?? [];
  }

  private wellSubjects(keyword: string, kind: VectorKind, record: DeckRecord | undefined): Subject[] {
    return this.listed(record, "well", (pattern) => this.wellsFitting(pattern)).flatMap(
      ({ name, hasDrainageRadius }) => {
        if (kind === "productivity" && hasDrainageRadius) {
          this.unwritten.add(`${keyword} of wells with a drainage radius`);
          return [];
        }
        if (kind === "potential" || kind === "productivity") this.potentialsOf.add(name);
        return [{ owner: name }];
      },
    );
  }

  /** The deck's cell in three items from `first` on, if the grid has it. */
  private cellIn(record: DeckRecord, first: number): number[] {
    const { dimensions } = this.surroundings.arrays;
    const isInside = dimensions.every((size, axis) => {
      const index = record.number(first + axis, "IJK"[axis]);
      return index >= 1 && index <= size;
    });
    return this.orWarning(
      isInside ? [readCell(record, first, dimensions)] : [],
      record,
      "the cell is outside the grid",
    );
  }

  private block(record: DeckRecord): Subject[] {
    return this.cellIn(record, 1).flatMap((inDeck) => {
      const cell = this.surroundings.medium.grid.activeOf[inDeck];
      if (cell !== OUTSIDE) this.cells.add(cell);
      return [{ number: inDeck + 1, cell: cell === OUTSIDE ? undefined : cell }];
    });
  }

  /** A record names wells and then a completion, a cell, or nothing for all. */
  private connections(record: DeckRecord): Subject[] {
    const { grid } = this.surroundings.medium;
    const pattern = record.text(1, "the well's name", "*");
    const isNumbered = record.keyword.startsWith("W");
    const completion = isNumbered ? record.integer(2, "the completion", [0, 2 ** 31 - 1], 0) : 0;
    const chosen = !isNumbered && record.number(2, "I", 0) > 0 ? this.cellIn(record, 2) : undefined;
    if (chosen?.length === 0) return [];
    const found = this.wellsFitting(pattern).flatMap(({ name: owner, bore: { connections } }): Subject[] => {
      this.connectionsOf.add(owner);
      if (isNumbered) {
        const numbers = completion > 0 ? [completion] : new Set(connections.map((own) => own.completion));
        return [...numbers].map((number) => ({ owner, number }));
      }
      return connections
        .filter(({ cell }) => chosen?.includes(grid.cells[cell]) ?? true)
        .map(({ cell }) => ({ owner, number: grid.cells[cell] + 1, cell }));
    });
    return this.orWarning(found, record, `no well that fits ${quoted(pattern)} has such a connection`);
  }

  private regionSubjects(keyword: string, record: DeckRecord | undefined): Subject[] {
    const name = keyword.startsWith("F") ? FIELD : regionKeyword(keyword).set;
    const set = this.regions.get(name) ?? this.regionSet(name);
    if (!set) this.unwritten.add(keyword);
    if (!set) return [];
    this.regions.set(name, set);
    if (name === FIELD) return [{ regions: name }];
    const all = Array.from({ length: set.count }, (_, k) => k + 1);
    return (numbersIn(record, "the region") ?? all).map((number) => ({ number, regions: name }));
  }

  private regionSet(name: string): RegionSet | undefined {
    const { arrays, medium } = this.surroundings;
    const values = arrays.checked(name, REGION_NUMBER, medium.grid.cells);
    if (!values) return name === FIELD || name === "FIPNUM" ? { name, count: 1 } : undefined;
    const regionOf = medium.grid.cells.map((cell) => values[cell]);
    return { name, regionOf, count: regionOf.reduce((most, region) => Math.max(most, region), 1) };
  }

  /** The blocks of each numerical aquifer make a region. */
  private numericalAquifers(keyword: string, record: DeckRecord | undefined): Subject[] {
    const { arrays, medium } = this.surroundings;
    const blocks = this.deck.records("AQUNUM");
    const numbers = [...new Set(blocks.map(aquiferNumber))];
    const regionOf = new Int32Array(medium.grid.cells.length);
    for (const block of blocks)
      regionOf[medium.grid.activeOf[readCell(block, 2, arrays.dimensions)]] = 1 + numbers.indexOf(aquiferNumber(block));
    const regions = "AQUNUM";
    this.regions.set(regions, { name: regions, regionOf, count: numbers.length });
    if (keyword.startsWith("F")) return [{ regions }];
    const wanted = numbersIn(record, "the aquifer") ?? numbers;
    return numbers.flatMap((number, k) => (wanted.includes(number) ? { number, regions, region: k + 1 } : []));
  }
}

function numbersIn(record: DeckRecord | undefined, meaning: string): number[] | undefined {
  const numbers = record?.items.flatMap((item, k) => (item ? record.integer(k + 1, meaning, [1, 2 ** 31 - 1]) : []));
  return numbers?.length ? numbers : undefined;
}
