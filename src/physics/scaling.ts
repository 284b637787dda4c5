// How a cell reads its rock's table, and Killough's path between two curves of pc.
// shaders/cell-curves.wgsl has the same names.

/** x = x₁ + k·(s − s₁), with one gain k below the knee s₁ and another above: the table's saturation for a cell's. */
export function tableSaturation(s: number, knee: number, tableKnee: number, below: number, above: number): number {
  return tableKnee + (s < knee ? below : above) * (s - knee);
}

/** A table's value, of which the part below a level takes one factor and the rest another. */
export function scaledValue(value: number, level: number, below: number, above: number): number {
  return value > level ? below * level + above * (value - level) : below * value;
}

/**
 * F = (1/(Δs + E) − 1/E)/(1/(span + E) − 1/E): how far pc has gone from drainage to imbibition, Δs after the turn.
 * Killough, SPE Journal 16 (1976) 37.
 */
export function reversalShare(risen: number, span: number, curvature: number): number {
  return risen < span ? (risen * (span + curvature)) / (span * (risen + curvature)) : 1;
}

/** dF/ds */
export function reversalSlope(risen: number, span: number, curvature: number): number {
  return risen < span ? (curvature * (span + curvature)) / (span * (risen + curvature) * (risen + curvature)) : 0;
}
