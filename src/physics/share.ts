// Compressible fluids are counted by their volumes at the reference state, of which the wetting phase has a share c.
// r = bw/bn.

/** The share that a part has of a whole, once it counts `factor` times. */
export function reweighed(part: number, whole: number, factor: number): number {
  return (part * factor) / (part * factor + (whole - part));
}

/** s = c/(c + (1 − c)·r) */
export function saturationOf(share: number, ratio: number): number {
  return reweighed(share, 1, 1 / ratio);
}

/** c = s·r/(s·r + 1 − s) */
export function shareOf(saturation: number, ratio: number): number {
  return reweighed(saturation, 1, ratio);
}

/** dc/ds = r/(s·r + 1 − s)² */
export function shareSlope(saturation: number, ratio: number): number {
  const whole = saturation * ratio + 1 - saturation;
  return ratio / (whole * whole);
}
