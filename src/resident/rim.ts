// The rim of a model: the volumes that the host follows while a device holds the state.
import { type Network, NONE } from "../compute/network.ts";
import type { Pieces } from "../discretization/regions.ts";
import type { Model } from "../model/model.ts";

export interface Rim {
  /** The model's volume at each place on the rim. */
  readonly volumes: Int32Array;
  /** Per volume of the model, its place or `NONE`. */
  readonly placeOf: Int32Array;
  /** Those volumes, with all ghosts and ports, and no interior connection. */
  readonly network: Network;
  /** The model's pieces. */
  readonly pieces: Pieces;
}

/** It has the volumes with ports, the first of each piece, and those that are read at every step. */
export function rimOf(model: Model, network: Network, pieces: Pieces): Rim {
  const { count, cell } = network.volumes;
  const read = new Set([
    ...(model.deck?.probes?.cells ?? []),
    ...(model.monitors ?? []).flatMap(({ cells }) => [...cells]),
  ]);
  const chosen = new Set([...network.ports.volume, ...pieces.first]);
  for (let i = 0; read.size > 0 && i < count; i++) if (read.has(cell[i])) chosen.add(i);
  const volumes = Int32Array.from(chosen).sort();
  const placeOf = new Int32Array(count).fill(NONE);
  volumes.forEach((i, place) => (placeOf[i] = place));
  return {
    volumes,
    placeOf,
    network: rimNetwork(network, volumes, placeOf),
    pieces: { pieceOf: volumes.map((i) => pieces.pieceOf[i]), first: pieces.first.map((i) => placeOf[i]) },
  };
}

/** The values on the rim, followed by any that come after the model's `count` volumes. */
export function onRim({ volumes, placeOf }: Pick<Rim, "volumes" | "placeOf">, values: ArrayLike<number>): Float64Array {
  const part = new Float64Array(volumes.length + values.length - placeOf.length);
  return part.map((_, k) => values[k < volumes.length ? volumes[k] : placeOf.length + k - volumes.length]);
}

function rimNetwork(network: Network, volumes: Int32Array, placeOf: Int32Array): Network {
  const { connections, ports } = network;
  const own = network.volumes;
  const part = (values: ArrayLike<number>): Float64Array => onRim({ volumes, placeOf }, values);
  const renumbered = (i: number): number => (i < own.count ? placeOf[i] : volumes.length + i - own.count);
  const first = connections.interiorCount;
  const none = new Float64Array();
  return {
    ...network,
    volumes: {
      count: volumes.length,
      ghostCount: own.ghostCount,
      cell: Int32Array.from(part(own.cell)),
      poreVolume: part(own.poreVolume),
      rock: Uint16Array.from(part(own.rock)),
      capillaryScale: part(own.capillaryScale),
      gravityPotential: part(own.gravityPotential),
    },
    connections: {
      count: connections.count - first,
      interfaceCount: 0,
      interiorCount: 0,
      a: connections.a.slice(first).map(renumbered),
      b: connections.b.slice(first).map(renumbered),
      face: connections.face.slice(first),
      transmissibility: connections.transmissibility.slice(first),
      gravity: connections.gravity.slice(first),
    },
    interfaces: {
      halfTransmissibility: none,
      halfGravity: none,
      halfBuoyancy: none,
      searchedCount: 0,
      pair: new Int32Array(),
      pairs: [],
    },
    ports: { ...ports, volume: ports.volume.map(renumbered) },
    box: undefined,
  };
}
