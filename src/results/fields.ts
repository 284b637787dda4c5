import { csvRow, csvText } from "../formats/csv.ts";
import * as vtk from "../formats/vtk.ts";
import type { Model } from "../model/model.ts";
import type { Snapshot } from "../simulation/snapshot.ts";
import type { FileSink } from "./sink.ts";

const CSV_COLUMNS = ["x", "y", "z", "volume", "porosity", "rock", "saturation", "pressure", "capillary_pressure"];
const ROWS_PER_CHUNK = 4096;

function stemOf(index: number): string {
  return `fields/${String(index).padStart(4, "0")}`;
}

/** Writes each snapshot to `fields/`, and lists them in `fields.pvd`. */
export class FieldWriter {
  private readonly deflate: vtk.Deflate;
  private readonly geometry: vtk.EncodedGeometry;
  private readonly constants: readonly vtk.EncodedArray[];

  constructor(
    private readonly model: Model,
    private readonly sink: FileSink,
    private readonly withCsv: boolean,
  ) {
    this.deflate = sink.deflate ?? vtk.portableDeflate;
    const compress = (bytes: Uint8Array): Uint8Array => this.deflate(bytes, 1);
    this.geometry = vtk.encodeGeometry(model.mesh, compress);
    this.constants = [
      vtk.encodeArray("rock", model.rockOf, 1, compress),
      vtk.encodeArray("volume", model.mesh.cellVolume, 1, compress),
    ];
  }

  async write(snapshot: Snapshot): Promise<void> {
    const stem = stemOf(snapshot.index);
    // Computed values hardly compress, so trying would only cost time.
    const store = (bytes: Uint8Array): Uint8Array => this.deflate(bytes, 0);
    const arrays = [
      vtk.encodeArray("saturation", snapshot.saturation, 1, store),
      vtk.encodeArray("pressure", snapshot.pressure, 1, store),
      vtk.encodeArray("capillary_pressure", snapshot.capillaryPressure, 1, store),
      vtk.encodeArray("velocity", new Float32Array(snapshot.velocity), 3, store),
      ...this.constants,
    ];
    await this.sink.write(`${stem}.vtu`, vtk.unstructuredGrid(this.geometry, arrays));
    if (this.withCsv) await this.sink.write(`${stem}.csv`, this.csvChunks(snapshot));
    const times = [0, ...this.model.time.outputs.slice(0, snapshot.index)];
    const entries = times.map((time, index) => ({ time, file: `${stemOf(index)}.vtu` }));
    await this.sink.write("fields.pvd", [vtk.collection(entries)]);
  }

  private *csvChunks({ porosity, saturation, pressure, capillaryPressure }: Snapshot): Generator<string> {
    const { mesh, rocks, rockOf } = this.model;
    const names = rocks.map(({ name }) => csvText(name));
    const centre = mesh.cellCentroid;
    let text = csvRow(CSV_COLUMNS);
    for (let i = 0; i < mesh.cellCount; i++) {
      text += `${centre[3 * i]},${centre[3 * i + 1]},${centre[3 * i + 2]},${mesh.cellVolume[i]},${porosity[i]},`;
      text += `${names[rockOf[i]]},${saturation[i]},${pressure[i]},${capillaryPressure[i]}\r\n`;
      if (i % ROWS_PER_CHUNK > 0) continue;
      yield text;
      text = "";
    }
    yield text;
  }
}
