import { type Network, NONE } from "../../compute/network.ts";
import { type Part, volumeAt } from "../partition.ts";
import { picked } from "../vectors.ts";

/** A subdomain as a pressure solver sees it, and where its members stand in the whole network. */
export interface SubNetwork {
  readonly network: Network;
  readonly volumes: Int32Array;
  readonly connections: Int32Array;
  readonly ports: Int32Array;
  /** Each has a port too, after the others. */
  readonly halves: Int32Array;
  readonly bores: readonly number[];
}

/** Cuts a part out of a network, with the given ports. Of their wells it keeps only `bores`, and it has no ghosts. */
export function subNetwork(
  whole: Network,
  part: Part,
  placeOf: Int32Array,
  ownPorts: Int32Array,
  bores: readonly number[],
): SubNetwork {
  const { volumes, connections, interfaces, ports } = whole;
  const inner = part.connections.filter((c) => c < connections.interiorCount);
  const count = ownPorts.length + part.halves.length;
  const perPort = (own: (port: number) => number, ofHalf: (half: number) => number): number[] => [
    ...Array.from(ownPorts, own),
    ...Array.from(part.halves, ofHalf),
  ];
  const none = new Float64Array(0);
  const network: Network = {
    volumes: {
      count: part.volumes.length,
      ghostCount: 0,
      cell: part.volumes.map((i) => volumes.cell[i]),
      poreVolume: picked(volumes.poreVolume, part.volumes),
      rock: Uint16Array.from(part.volumes, (i) => volumes.rock[i]),
      capillaryScale: picked(volumes.capillaryScale, part.volumes),
      gravityPotential: picked(volumes.gravityPotential, part.volumes),
    },
    connections: {
      count: inner.length,
      interfaceCount: 0,
      interiorCount: inner.length,
      a: inner.map((c) => placeOf[connections.a[c]]),
      b: inner.map((c) => placeOf[connections.b[c]]),
      face: inner.map((c) => connections.face[c]),
      transmissibility: picked(connections.transmissibility, inner),
      gravity: picked(connections.gravity, inner),
    },
    interfaces: {
      halfTransmissibility: none,
      halfGravity: none,
      halfBuoyancy: none,
      searchedCount: 0,
      pair: new Int32Array(0),
      pairs: [],
    },
    ports: {
      count,
      start: Int32Array.of(0, count),
      volume: Int32Array.from(
        perPort(
          (port) => placeOf[ports.volume[port]],
          (half) => placeOf[volumeAt(whole, half)],
        ),
      ),
      face: Int32Array.from(
        perPort(
          (port) => ports.face[port],
          (half) => connections.face[half >> 1],
        ),
      ),
      bore: new Int32Array(count).map((_, k) => (k < ownPorts.length ? bores.indexOf(ports.bore[ownPorts[k]]) : NONE)),
      ghost: new Int32Array(count).fill(NONE),
      transmissibility: Float64Array.from(
        perPort(
          (port) => ports.transmissibility[port],
          (half) => interfaces.halfTransmissibility[half],
        ),
      ),
      gravity: picked(ports.gravity, ownPorts, count),
      share: picked(ports.share, ownPorts, count),
      gravityPotential: picked(ports.gravityPotential, ownPorts, count),
    },
    boreCount: bores.length,
    tables: whole.tables,
    hulls: whole.hulls,
    fluxKind: whole.fluxKind,
    densityContrast: whole.densityContrast,
    twoPoint: whole.twoPoint,
  };
  return { network, volumes: part.volumes, connections: inner, ports: ownPorts, halves: part.halves, bores };
}
