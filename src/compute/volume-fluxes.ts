// A volume's properties, and the fluxes that need nothing but those of two volumes and a record.
// A side is an array and the offset of its properties there. These are also compiled to WebAssembly: see lanes.ts.
import { advectiveFlux, godunovFlux, kirchhoffFlux, phaseDrive, upwindFlux } from "../physics/fluxes.ts";
import { clamped, type int, interpolateFour, truncated } from "./lanes.ts";

/** Values per volume: f, m, α, pc for the Godunov flux, and f, λw, λn, pc for the upwind flux. */
export const PROPERTY_STRIDE: int = 4;

/** Values per record: u, T, γ, and f and H at the peak of H. */
export const RECORD_STRIDE: int = 5;

/** Where a saturation falls in a rock's table, from 0 to `intervals`. */
export function positionAt(ranges: Float64Array, intervals: int, rock: int, saturation: number): number {
  return clamped((saturation - ranges[2 * rock]) * ranges[2 * rock + 1], intervals);
}

/** Writes the properties at a saturation to `target[to]` on. `ranges` and `values` are those of a `PropertyTable`. */
export function lookUpAt(
  target: Float64Array,
  to: int,
  values: Float64Array,
  ranges: Float64Array,
  intervals: int,
  rock: int,
  saturation: number,
  capillaryScale: number,
): void {
  const position = positionAt(ranges, intervals, rock, saturation);
  const node = truncated(position);
  interpolateFour(target, to, values, PROPERTY_STRIDE * (rock * (intervals + 2) + node), position - node);
  target[to + 3] *= capillaryScale;
}

/** F = God(sa, sb) + T·(αa − αb) */
export function godunovKirchhoffFlux(
  records: Float64Array,
  at: int,
  sideA: Float64Array,
  a: int,
  sideB: Float64Array,
  b: int,
): number {
  const u = records[at];
  const gravity = records[at + 2];
  const fluxA = advectiveFlux(u, gravity, sideA[a], sideA[a + 1]);
  const fluxB = advectiveFlux(u, gravity, sideB[b], sideB[b + 1]);
  return (
    godunovFlux(sideA[a], fluxA, sideB[b], fluxB, records[at + 3], records[at + 4]) +
    kirchhoffFlux(records[at + 1], sideA[a + 2], sideB[b + 2])
  );
}

export function upwindDrive(records: Float64Array, at: int, sides: Float64Array, a: int, b: int): number {
  return phaseDrive(records[at + 2], records[at + 1], sides[a + 3], sides[b + 3]);
}

export function phaseUpwindFlux(records: Float64Array, at: int, sides: Float64Array, a: int, b: int): number {
  const drive = upwindDrive(records, at, sides, a, b);
  return upwindFlux(records[at], drive, sides[a + 1], sides[a + 2], sides[b + 1], sides[b + 2]);
}
