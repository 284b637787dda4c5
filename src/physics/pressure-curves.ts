// How fluids and rock answer to pressure. Every curve is positive at any pressure, which is in Pa.
import type { int } from "./integers.ts";

export interface PressureCurve {
  readonly kind: "exponential" | "quadratic" | "tabulated";
  at(pressure: number): number;
  /** In 1/Pa. */
  slope(pressure: number): number;
  /** The pressures that a table covers. */
  readonly range?: readonly [number, number];
}

/** y = y₀·exp(c·(p − p₀)), for a constant compressibility c. */
export class ExponentialCurve implements PressureCurve {
  readonly kind = "exponential";

  constructor(
    private readonly value: number,
    private readonly compressibility: number,
    private readonly reference: number,
  ) {}

  at(pressure: number): number {
    if (this.compressibility === 0) return this.value;
    return this.value * Math.exp(this.compressibility * (pressure - this.reference));
  }

  slope(pressure: number): number {
    return this.compressibility * this.at(pressure);
  }
}

/** y = y₀·(1 + X + X²/2) with X = c·(p − p₀), as PVTW, PVCDO and ROCK define it. */
export class QuadraticCurve implements PressureCurve {
  readonly kind = "quadratic";

  constructor(
    private readonly value: number,
    private readonly compressibility: number,
    private readonly reference: number,
  ) {}

  at(pressure: number): number {
    const x = this.compressibility * (pressure - this.reference);
    return this.value * (1 + x + (x * x) / 2);
  }

  slope(pressure: number): number {
    return this.value * this.compressibility * (1 + this.compressibility * (pressure - this.reference));
  }
}

/** Derived: a line that would reach zero gives way to an exponential tail at this share of the table's least value. */
const TAIL_SHARE = 0.01;

/** Straight lines through two or more positive values at rising pressures. The first and the last go on. */
export class TabulatedCurve implements PressureCurve {
  readonly kind = "tabulated";
  readonly range: readonly [number, number];
  readonly tail: number;

  constructor(
    readonly pressures: readonly number[],
    readonly values: readonly number[],
  ) {
    this.range = [pressures[0], pressures[pressures.length - 1]];
    this.tail = TAIL_SHARE * Math.min(...values);
  }

  at(pressure: number): number {
    const row = this.rowAt(pressure);
    const linear = this.values[row] + this.slopeFrom(row) * (pressure - this.pressures[row]);
    return linear >= this.tail ? linear : this.tail * Math.exp(linear / this.tail - 1);
  }

  slope(pressure: number): number {
    return this.slopeFrom(this.rowAt(pressure)) * Math.min(1, this.at(pressure) / this.tail);
  }

  private rowAt(pressure: number): int {
    let low = 0;
    for (let high = this.pressures.length - 1; high - low > 1;) {
      const middle = (low + high) >> 1;
      if (this.pressures[middle] <= pressure) low = middle;
      else high = middle;
    }
    return low;
  }

  private slopeFrom(row: int): number {
    return (this.values[row + 1] - this.values[row]) / (this.pressures[row + 1] - this.pressures[row]);
  }
}

export function constantCurve(value = 1): PressureCurve {
  return new ExponentialCurve(value, 0, 0);
}

/** A fluid beside its reference state, which is that of the model's `fluids`. Each phase has its own pressure. */
export interface FluidCurves {
  /** b: the volume at the reference state that a unit volume holds. */
  readonly shrinkage: PressureCurve;
  /** k = b·μ_ref/μ, the factor on the phase's mobility. */
  readonly mobility: PressureCurve;
  /** ρ/b, in kg/m³. It is the reference density, unless a region's fluid has another at the surface. */
  readonly density: number;
}

/** Factors on a rock's pore volume and on its permeability, at the nonwetting phase's pressure. */
export interface Compaction {
  readonly poreVolume: PressureCurve;
  readonly permeability?: PressureCurve;
}

/** Derived: the classical Runge-Kutta method follows a gas to 1e-10 over this gain in gravity potential, in m²/s². */
const HYDROSTATIC_STEP = 500;

/** Integrates dp = ρ(p)·dΦ from a pressure, over a gain in gravity potential Φ = g·depth. */
export function hydrostaticPressure({ shrinkage, density }: FluidCurves, from: number, gain: number): number {
  const steps = Math.ceil(Math.abs(gain) / HYDROSTATIC_STEP);
  const weight = (density * gain) / steps;
  let pressure = from;
  for (let step = 0; step < steps; step++) {
    const first = shrinkage.at(pressure);
    const second = shrinkage.at(pressure + (weight * first) / 2);
    const third = shrinkage.at(pressure + (weight * second) / 2);
    pressure += (weight * (first + 2 * second + 2 * third + shrinkage.at(pressure + weight * third))) / 6;
  }
  return pressure;
}
