import { csvRow, csvText } from "../formats/csv.ts";
import * as vtk from "../formats/vtk.ts";
import type { Mesh } from "../mesh/mesh.ts";
import type { Model } from "../model/model.ts";
import type { Fields, Snapshot } from "../simulation/snapshot.ts";
import { type Background, type Chunk, type FileSink, LEAST_CELLS_IN_BACKGROUND } from "./sink.ts";

const CSV_COLUMNS = ["x", "y", "z", "volume", "porosity", "rock", "saturation", "pressure", "capillary_pressure"];
const ROWS_PER_CHUNK = 4096;

function stemOf(index: number): string {
  return `fields/${String(index).padStart(4, "0")}`;
}

type CellSet = vtk.Geometry & Pick<Mesh, "cellCount" | "cellVolume" | "cellCentroid">;

/** The mesh or the fractures, each of which has files of its own. */
interface Part {
  readonly suffix: string;
  readonly cells: CellSet;
  readonly rockOf: Uint16Array;
  readonly geometry: Promise<vtk.EncodedGeometry>;
  readonly constants: readonly Promise<vtk.EncodedArray>[];
}

async function gridChunks(geometry: Part["geometry"], arrays: Part["constants"]): Promise<Chunk[]> {
  return vtk.unstructuredGrid(...(await Promise.all([geometry, Promise.all(arrays)])));
}

/** Writes each snapshot to `fields/`, and lists them in `fields.pvd`. */
export class FieldWriter {
  private readonly background: Background | undefined;
  private readonly deflate: Background["deflate"];
  private readonly parts: Part[];

  constructor(
    private readonly model: Model,
    private readonly sink: FileSink,
    private readonly withCsv: boolean,
  ) {
    const { mesh, fractures } = model;
    const deflate = sink.deflate ?? vtk.portableDeflate;
    this.background = mesh.cellCount < LEAST_CELLS_IN_BACKGROUND ? undefined : sink.background;
    this.deflate = this.background?.deflate ?? ((bytes, level) => Promise.resolve(deflate(bytes, level)));
    this.parts = [this.part("", mesh, 0, {})];
    if (fractures)
      this.parts.push(this.part("-fractures", fractures, mesh.cellCount, { aperture: fractures.aperture }));
  }

  async write(snapshot: Snapshot): Promise<void> {
    await this.writePart(this.parts[0], snapshot.index, snapshot);
    if (snapshot.fractures) await this.writePart(this.parts[1], snapshot.index, snapshot.fractures);
  }

  async list(last: number): Promise<void> {
    const times = [0, ...this.model.time.outputs.slice(0, last)];
    const entries = times.flatMap((time, index) =>
      this.parts.map(({ suffix }, part) => ({ time, part, file: `${stemOf(index)}${suffix}.vtu` })),
    );
    await this.sink.write("fields.pvd", [vtk.collection(entries)]);
  }

  private part(suffix: string, cells: CellSet, firstCell: number, more: Record<string, Float64Array>): Part {
    const compress: vtk.CompressLater = (bytes) => this.deflate(bytes, 1);
    const rockOf = this.model.rockOf.subarray(firstCell, firstCell + cells.cellCount);
    const constants = Object.entries({ rock: rockOf, volume: cells.cellVolume, ...more }).map(([name, values]) =>
      vtk.encodeArrayLater(name, values, 1, compress),
    );
    return { suffix, cells, rockOf, geometry: vtk.encodeGeometryLater(cells, compress), constants };
  }

  private async writePart(part: Part, index: number, fields: Fields): Promise<void> {
    const stem = `${stemOf(index)}${part.suffix}`;
    // Computed values hardly compress, so trying would only cost time.
    const store: vtk.CompressLater = (bytes) => this.deflate(bytes, 0);
    const arrays = [
      vtk.encodeArrayLater("saturation", fields.saturation, 1, store),
      vtk.encodeArrayLater("pressure", fields.pressure, 1, store),
      vtk.encodeArrayLater("capillary_pressure", fields.capillaryPressure, 1, store),
      vtk.encodeArrayLater("velocity", new Float32Array(fields.velocity), 3, store),
      ...Object.entries(fields.named ?? {}).map(([name, values]) => vtk.encodeArrayLater(name, values, 1, store)),
      ...part.constants,
    ];
    const chunks = gridChunks(part.geometry, arrays);
    await (this.background?.write(`${stem}.vtu`, chunks) ?? this.sink.write(`${stem}.vtu`, await chunks));
    if (this.withCsv) await this.sink.write(`${stem}.csv`, this.csvChunks(part, fields));
  }

  private *csvChunks({ cells, rockOf }: Part, fields: Fields): Generator<string> {
    const { porosity, saturation, pressure, capillaryPressure, wettingVolume } = fields;
    const names = this.model.rocks.map(({ name }) => csvText(name));
    const centre = cells.cellCentroid;
    const further = Object.entries({ ...(wettingVolume && { wetting_volume: wettingVolume }), ...fields.named });
    let text = csvRow([...CSV_COLUMNS, ...further.map(([name]) => name)]);
    for (let i = 0; i < cells.cellCount; i++) {
      text += `${centre[3 * i]},${centre[3 * i + 1]},${centre[3 * i + 2]},${cells.cellVolume[i]},${porosity[i]},`;
      text += `${names[rockOf[i]]},${saturation[i]},${pressure[i]},${capillaryPressure[i]}`;
      for (const [, values] of further) text += `,${values[i]}`;
      text += "\r\n";
      if (i % ROWS_PER_CHUNK > 0) continue;
      yield text;
      text = "";
    }
    yield text;
  }
}
