// The loops of one explicit substep. `ends` has the two volumes of each connection, and `gain` the wetting volume that
// each volume has received since its last update. `span` is the time covered, in s.
import { type int, truncated } from "../../../compute/lanes.ts";
import {
  godunovKirchhoffFlux,
  lookUpAt,
  phaseUpwindFlux,
  positionAt,
  PROPERTY_STRIDE,
  RECORD_STRIDE,
} from "../../../compute/volume-fluxes.ts";
import { kirchhoffFlux } from "../../../physics/fluxes.ts";

/**
 * Connections with neither gravity nor capillarity, listed upstream end first, where F = |u|·f(upstream).
 * That end needs no entry, since F − u·f(s) vanishes there. `properties` has `stride` values per volume.
 */
export function crossPlain(
  first: int,
  end: int,
  span: number,
  ends: Int32Array,
  rates: Float64Array,
  properties: Float64Array,
  gain: Float64Array,
  stride: int,
): void {
  for (let k = first; k < end; k++) gain[ends[2 * k + 1]] += span * rates[k] * properties[stride * ends[2 * k]];
}

/** Level connections under the Godunov flux, listed upstream end first, with |u| and T for each. */
export function crossLevel(
  first: int,
  end: int,
  span: number,
  ends: Int32Array,
  records: Float64Array,
  properties: Float64Array,
  gain: Float64Array,
): void {
  for (let k = first; k < end; k++) {
    const a = ends[2 * k];
    const b = ends[2 * k + 1];
    const flux =
      records[2 * k] * properties[PROPERTY_STRIDE * a] +
      kirchhoffFlux(records[2 * k + 1], properties[PROPERTY_STRIDE * a + 2], properties[PROPERTY_STRIDE * b + 2]);
    gain[a] -= span * flux;
    gain[b] += span * flux;
  }
}

export function crossGodunov(
  first: int,
  end: int,
  span: number,
  ends: Int32Array,
  records: Float64Array,
  properties: Float64Array,
  gain: Float64Array,
): void {
  for (let k = first; k < end; k++) {
    const a = ends[2 * k];
    const b = ends[2 * k + 1];
    const at = RECORD_STRIDE * k;
    const flux = godunovKirchhoffFlux(records, at, properties, PROPERTY_STRIDE * a, properties, PROPERTY_STRIDE * b);
    gain[a] -= span * flux;
    gain[b] += span * flux;
  }
}

/** Its records hold only u, T and γ. */
export function crossUpwind(
  first: int,
  end: int,
  span: number,
  ends: Int32Array,
  records: Float64Array,
  properties: Float64Array,
  gain: Float64Array,
): void {
  for (let k = first; k < end; k++) {
    const a = ends[2 * k];
    const b = ends[2 * k + 1];
    const flux = phaseUpwindFlux(records, 3 * k, properties, PROPERTY_STRIDE * a, PROPERTY_STRIDE * b);
    gain[a] -= span * flux;
    gain[b] += span * flux;
  }
}

/** V·Δs = gain − span·(net inflow)·f(s). From `at` on, `ledger` has s, 1/V and the net inflow. Returns the new s. */
function advanced(ledger: Float64Array, at: int, gain: number, span: number, fraction: number): number {
  const saturation = ledger[at] + ledger[at + 1] * (gain - span * ledger[at + 2] * fraction);
  ledger[at] = saturation;
  return saturation;
}

/**
 * Advances volumes and looks up their new properties. Per volume, `labels` has its index and rock, and `ledger` has
 * what `advanced` reads and then the factor on pc.
 */
export function update(
  first: int,
  end: int,
  span: number,
  labels: Int32Array,
  ledger: Float64Array,
  properties: Float64Array,
  gain: Float64Array,
  values: Float64Array,
  ranges: Float64Array,
  intervals: int,
): void {
  for (let k = first; k < end; k++) {
    const i = labels[2 * k];
    const to = PROPERTY_STRIDE * i;
    const saturation = advanced(ledger, 4 * k, gain[i], span, properties[to]);
    gain[i] = 0;
    lookUpAt(properties, to, values, ranges, intervals, labels[2 * k + 1], saturation, ledger[4 * k + 3]);
  }
}

/** `update` for a model whose connections are all plain, so that f is the only property, in `values` too. */
export function updatePlain(
  first: int,
  end: int,
  span: number,
  labels: Int32Array,
  ledger: Float64Array,
  fractions: Float64Array,
  gain: Float64Array,
  values: Float64Array,
  ranges: Float64Array,
  intervals: int,
): void {
  for (let k = first; k < end; k++) {
    const i = labels[2 * k];
    const rock = labels[2 * k + 1];
    const position = positionAt(ranges, intervals, rock, advanced(ledger, 4 * k, gain[i], span, fractions[i]));
    const node = truncated(position);
    const from = rock * (intervals + 2) + node;
    gain[i] = 0;
    fractions[i] = values[from] + (position - node) * (values[from + 1] - values[from]);
  }
}
