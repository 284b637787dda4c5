// A model's pressure curves as shaders/resident/pressure-curves.wgsl reads them: about a level of pressure, and with
// each value less 1, so that single precision keeps a slight compression.
import type { Compressibility } from "../model/compressibility.ts";
import { constantCurve, type PressureCurve, TabulatedCurve } from "../physics/pressure-curves.ts";

export const CURVE_KINDS = { EXPONENTIAL: 0, QUADRATIC: 1, TABULATED: 2 };

export interface PackedCurves {
  readonly words: Float32Array;
  /** Where each region's list of curves starts. */
  readonly fluids: readonly number[];
  readonly compaction: readonly number[];
}

function curveWords(curve: PressureCurve, level: number): number[] {
  if (curve instanceof TabulatedCurve) {
    const { pressures, values, tail } = curve;
    const rows = pressures.slice(1).flatMap((next, k) => {
      return [pressures[k] - level, values[k] - 1, (values[k + 1] - values[k]) / (next - pressures[k])];
    });
    return [CURVE_KINDS.TABULATED, pressures.length - 1, tail, ...rows];
  }
  const kind = curve.kind === "quadratic" ? CURVE_KINDS.QUADRATIC : CURVE_KINDS.EXPONENTIAL;
  const BAR = 1e5;
  return [kind, curve.at(level) - 1, curve.slope(level), (curve.slope(level + BAR) - curve.slope(level)) / BAR];
}

export function packedCurves({ fluids, compaction }: Compressibility, level: number, density: number): PackedCurves {
  const parts: number[][] = [];
  let end = 0;
  const append = (words: number[]): number => {
    parts.push(words);
    return (end += words.length) - words.length;
  };
  const list = (curves: readonly PressureCurve[], ...more: number[]): number =>
    append([...curves.map((curve) => append(curveWords(curve, level))), ...more]);
  return {
    fluids: fluids.map(({ wetting, nonwetting }) => {
      const curves = [wetting.shrinkage, nonwetting.shrinkage, wetting.mobility, nonwetting.mobility];
      return list(curves, wetting.density, nonwetting.density, wetting.density - density);
    }),
    compaction: compaction.map(({ poreVolume, permeability = constantCurve() }) => list([poreVolume, permeability])),
    words: Float32Array.from(parts.flat()),
  };
}
