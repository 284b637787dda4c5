// Writes what the passes need of the model itself.
import { inUnits } from "../backend/webgpu/sums.ts";
import { isOpen, searchedCount } from "../compute/faces.ts";
import { GLOBAL_EXCESS, SIDE_STRIDE } from "../flux/sides.ts";
import { BANDS, type StabilityRates } from "../solve/rates.ts";
import type { Device } from "./device.ts";
import { fixedWords } from "./words.ts";

export function writeModel(device: Device, rates: StabilityRates): void {
  writeRocks(device, rates);
  writeVolumes(device);
  writeFluids(device);
  writeHalves(device);
}

/** What depends on which boundary faces are `held`. Nothing crosses to the ghost of any other. */
export function writeFaces(device: Device, rates: StabilityRates, held: Uint8Array): void {
  const { network } = device.setting;
  const { at } = device.layout;
  const { a, b, transmissibility } = network.connections;
  const { gravityPotential } = network.volumes;
  device.writeReals(
    at.FACE_TRANSMISSIBILITY,
    transmissibility.map((own, c) => (isOpen(network, held, c) ? own : 0)),
  );
  device.writeReals(
    at.FACE_GAIN,
    transmissibility.map((_, c) => gravityPotential[b[c]] - gravityPotential[a[c]]),
  );
  const { buoyancy, diffusion } = rates.static({ held });
  device.writeReals(at.BUOYANCY_RATE, buoyancy);
  device.writeReals(at.DIFFUSION_RATE, diffusion);
}

function writeRocks(device: Device, { slopes }: StabilityRates): void {
  const { tables, hulls, interfaces, densityContrast } = device.setting.network;
  const { at } = device.layout;
  const { firstSide, pathStart } = device.tables;
  device.writeReals(at.DENSITY_CONTRAST, [densityContrast]);
  device.write(
    at.MOBILE_RANGES,
    Int32Array.from(
      tables.flatMap(({ low, high }) => [low, high]),
      inUnits,
    ),
  );
  tables.forEach(({ globalExcess }, rock) => {
    // The last row stands twice.
    const last = globalExcess.length - 1;
    const bySide = new Float32Array(2 * last + 3).map((_, k) => globalExcess[Math.min(last, k >> 1)]);
    device.write(at.EXCESSES + firstSide[rock], bySide);
    device.write(at.SLOPES + 2 * rock * BANDS, slopes[rock].above);
    device.write(at.SLOPES + (2 * rock + 1) * BANDS, slopes[rock].below);
  });
  interfaces.pairs.forEach(({ path }, pair) => {
    device.writeReals(
      at.EXCESSES + pathStart[pair],
      path.nodes.filter((_, k) => k % SIDE_STRIDE === GLOBAL_EXCESS),
    );
  });
  let corners = 0;
  const ends = hulls.map(({ fraction, counterMobility, slope }) => {
    device.writeReals(
      at.HULLS + 3 * corners,
      [...fraction].flatMap((f, k) => [f, counterMobility[k], slope[k] ?? 0]),
    );
    return (corners += fraction.length);
  });
  device.write(at.HULL_STARTS, Int32Array.from([0, ...ends]));
}

function writeVolumes(device: Device): void {
  const { model, network, pieces, rim } = device.setting;
  const { layout, chunks, level } = device;
  const { at } = layout;
  const { count, rock, capillaryScale, poreVolume, gravityPotential } = network.volumes;
  const { a, b, interiorCount } = network.connections;
  const { density } = model.fluids.wetting;
  device.write(at.ROCK_OF, new Int32Array(rock));
  device.writeReals(at.SCALE_OF, capillaryScale);
  device.write(
    at.GHOST_VOLUMES,
    a.slice(interiorCount).map((i, k) => Math.min(i, b[interiorCount + k])),
  );
  device.writeReals(at.PORES, poreVolume.subarray(0, count));
  device.writeReals(at.MEAN_PORES, [device.poreVolume / count]);
  device.write(at.HYDROSTATIC, fixedWords(gravityPotential.subarray(0, count).map((own) => density * own - level)));
  device.write(at.PIECE_OF, pieces.pieceOf);
  device.write(at.MEMBERS, chunks.members);
  device.write(at.CHUNK_START, chunks.start);
  const { firstStrand } = chunks;
  const chunkOf = new Int32Array(firstStrand[chunks.count]);
  for (let chunk = 0; chunk < chunks.count; chunk++) chunkOf.fill(chunk, firstStrand[chunk], firstStrand[chunk + 1]);
  device.write(at.FIRST_STRAND, firstStrand);
  device.write(at.CHUNK_OF_STRAND, chunkOf);
  device.write(at.RIM_VOLUMES, rim.volumes);
}

function writeFluids(device: Device): void {
  const { model, network, fluids } = device.setting;
  const { layout, curves, level } = device;
  if (!fluids || !curves) return;
  const { fluidsOf, compactionOf } = fluids.curves;
  const { count, cell } = network.volumes;
  const regions = new Int32Array(2 * count);
  const initial = new Float32Array(count);
  for (let i = 0; i < count; i++) {
    regions[2 * i] = curves.fluids[fluidsOf?.[cell[i]] ?? 0];
    regions[2 * i + 1] = curves.compaction[compactionOf?.[cell[i]] ?? 0];
    initial[i] = (model.initialPressure?.[cell[i]] ?? 0) - level;
  }
  device.write(layout.at.PRESSURE_CURVES, curves.words);
  device.write(layout.at.REGIONS_OF, regions);
  device.write(layout.at.INITIAL_PRESSURE, initial);
}

function writeHalves(device: Device): void {
  const { network } = device.setting;
  const { at } = device.layout;
  const { connections, interfaces, densityContrast } = network;
  const { rock, gravityPotential } = network.volumes;
  const volumes = new Int32Array(2 * searchedCount(network)).map(
    (_, half) => (half & 1 ? connections.b : connections.a)[half >> 1],
  );
  // As `FluidFactors.pull` has it where the phases weigh the same at the reference state.
  const gains = Array.from(volumes, (_, half) =>
    densityContrast === 0
      ? (gravityPotential[volumes[half | 1]] - gravityPotential[volumes[half & ~1]]) / 2
      : interfaces.halfBuoyancy[half] / densityContrast,
  );
  device.write(at.HALF_VOLUMES, volumes);
  device.write(
    at.HALF_ROCKS,
    volumes.map((i) => rock[i]),
  );
  device.writeReals(at.HALF_GAINS, gains);
}
