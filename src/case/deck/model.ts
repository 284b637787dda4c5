import type { Vector3 } from "../../mesh/mesh.ts";
import type { DeckFacts } from "../../model/deck-facts.ts";
import type { Model } from "../../model/model.ts";
import { Cursor, type FileSource } from "../origin.ts";
import { resolveSolver } from "../solver-options.ts";
import { STANDARD_GRAVITY } from "../units.ts";
import { CellArrays } from "./arrays.ts";
import { noteCompressibility } from "./compressibility.ts";
import { Deck } from "./deck.ts";
import { equilibriumStart } from "./equilibrium.ts";
import { pvtRegion, readFluid, readRockCompressibility } from "./fluids.ts";
import { readDimensions } from "./grid/geometry.ts";
import { buildMedium } from "./medium.ts";
import { requestedVectors, reviewKeywords } from "./omissions.ts";
import { choosePair } from "./phases.ts";
import { regionsOf } from "./regions.ts";
import { buildRocks } from "./rocks.ts";
import { readStartDate } from "./schedule/calendar.ts";
import { readSchedule } from "./schedule/schedule.ts";
import type { DeckSettings } from "./settings.ts";
import { listedStart } from "./start.ts";

/** Checks an ECLIPSE deck and turns it into a model. `changes` are settings of the form `PATH=VALUE`. */
export async function modelFromDeck(
  bytes: Uint8Array,
  file: string,
  files: FileSource,
  changes: readonly string[],
): Promise<Model> {
  const deck = await Deck.read(bytes, file, files);
  reviewKeywords(deck);
  const dimensions = readDimensions(deck);
  if (!dimensions) throw deck.missing("RUNSPEC", "DIMENS is missing from the RUNSPEC section");
  const arrays = new CellArrays(deck, dimensions);
  const medium = buildMedium(deck, arrays);
  const { grid, ...properties } = medium;

  const satnum = regionsOf(deck, arrays, "SATNUM", grid.cells);
  const start = listedStart(deck, arrays, grid.cells) ?? equilibriumStart(deck, arrays, grid, satnum);
  const pair = choosePair(deck, start);
  const region = pvtRegion(deck, arrays, grid.cells);
  const [wetting, nonwetting] = pair.map((substance) => readFluid(deck, substance, region, start.pressure));
  const fluids = { wetting, nonwetting };
  const gravity: Vector3 = [0, 0, deck.find("NOGRAV") ? 0 : -STANDARD_GRAVITY];
  const rocks = buildRocks(deck, arrays, medium, satnum, { pair, fluids });

  const name = file.replace(/^.*[\\/]|\.[^.]*$/g, "");
  const facts: DeckFacts = {
    name,
    units: deck.units,
    start: readStartDate(deck),
    dimensions,
    phases: fluids,
    vectors: requestedVectors(deck),
  };
  const { wells, outputs } = readSchedule(deck, { units: deck.units, arrays, medium }, facts);
  const terminals = { boundaries: [], wells, sources: [] };
  const parts = { [pair[0]]: wetting, [pair[1]]: nonwetting, rock: readRockCompressibility(deck, region) };
  noteCompressibility(deck, parts, start.pressure, terminals);

  const end = outputs[outputs.length - 1];
  const origin = { file, placeOf: () => ({ file }), keyOrder: () => undefined };
  const { solver, step, cursor }: DeckSettings =
    changes.length > 0
      ? (await import("./settings.ts")).deckSettings(changes, origin, files, end)
      : { cursor: new Cursor(origin, files) };
  const model = {
    mesh: grid.mesh,
    gravity,
    fluids,
    rocks: rocks.rocks,
    rockOf: rocks.rockOf,
    capillaryScale: rocks.capillaryScale,
    ...properties,
    ...start.state(pair, { ...rocks, fluids, gravity }),
    ...terminals,
    time: { end, step, outputs },
    deck: facts,
  };
  const resolved = resolveSolver(solver ?? {}, model, cursor, { flux: "upwind", discretization: "two-point" });
  return { ...model, solver: resolved, warnings: [...deck.warnings, ...cursor.warnings] };
}
