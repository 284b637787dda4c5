// Pure carbon dioxide, in Pa, K and kg/m³. The equation of state is that of Span and Wagner, J. Phys. Chem. Ref. Data 25
// (1996) 1509, doi:10.1063/1.555991, in δ = ρ/ρc and τ = Tc/T.

const CRITICAL = { temperature: 304.1282, density: 467.6, pressure: 7.3773e6 };

/** J/(kg·K) */
const GAS_CONSTANT = 188.9241;

/** kg/mol */
export const CO2_MOLAR_MASS = 44.0098e-3;

/** Denser than the fluid is at 200 MPa and 0 °C. */
const DENSEST = 1400;

/** n·δ^d·τ^t·exp(−δ^c) as [n, d, t, c], from Table 31. Where c is 0 there is no exponential. */
// prettier-ignore
const POWER_TERMS = [
  [0.38856823203161, 1, 0, 0], [2.938547594274, 1, 0.75, 0], [-5.5867188534934, 1, 1, 0],
  [-0.76753199592477, 1, 2, 0], [0.31729005580416, 2, 0.75, 0], [0.54803315897767, 2, 2, 0],
  [0.12279411220335, 3, 0.75, 0], [2.165896154322, 1, 1.5, 1], [1.5841735109724, 2, 1.5, 1],
  [-0.23132705405503, 4, 2.5, 1], [0.058116916431436, 5, 0, 1], [-0.55369137205382, 5, 1.5, 1],
  [0.48946615909422, 5, 2, 1], [-0.024275739843501, 6, 0, 1], [0.062494790501678, 6, 1, 1],
  [-0.12175860225246, 6, 2, 1], [-0.37055685270086, 1, 3, 2], [-0.016775879700426, 1, 6, 2],
  [-0.11960736637987, 4, 3, 2], [-0.045619362508778, 4, 6, 2], [0.035612789270346, 4, 8, 2],
  [-0.0074427727132052, 7, 6, 2], [-0.0017395704902432, 8, 0, 2], [-0.021810121289527, 2, 7, 3],
  [0.024332166559236, 3, 12, 3], [-0.037440133423463, 3, 16, 3], [0.14338715756878, 5, 22, 4],
  [-0.13491969083286, 5, 24, 4], [-0.02315122505348, 6, 16, 4], [0.012363125492901, 7, 24, 4],
  [0.002105832197294, 8, 8, 4], [-0.00033958519026368, 10, 2, 4], [0.0055993651771592, 4, 28, 5],
  [-0.00030335118055646, 8, 14, 6],
];

/** n·δ^d·τ^t·exp(−α·(δ − 1)² − β·(τ − γ)²) as [n, d, t, α, β, γ] */
const GAUSSIAN_TERMS = [
  [-213.6548868832, 2, 1, 25, 325, 1.16],
  [26641.569149272, 2, 0, 25, 300, 1.19],
  [-24027.212204557, 2, 1, 25, 300, 1.19],
  [-283.41603423999, 3, 3, 15, 275, 1.25],
  [212.47284400179, 3, 3, 20, 275, 1.22],
];

/**
 * n·Δ^b·δ·exp(−C·(δ − 1)² − 275·(τ − 1)²) as [n, a, b, B, C].
 * Δ = θ² + B·|δ − 1|^2a, and θ = 1 − τ + 0.7·|δ − 1|^(10/3).
 */
const CRITICAL_TERMS = [
  [-0.66642276540751, 3.5, 0.875, 0.3, 10],
  [0.72608632349897, 3.5, 0.925, 0.3, 10],
  [0.055068668612842, 3, 0.875, 1, 12.5],
];

/** δ·∂φ/∂δ, for the residual Helmholtz energy φ of eq. 6.5. Each term is multiplied by its logarithmic slope. */
function residualSlope(delta: number, tau: number): number {
  const [logDelta, logTau, offset] = [Math.log(delta), Math.log(tau), delta - 1];
  let sum = 0;
  for (const [n, d, t, c] of POWER_TERMS) {
    const decay = c === 0 ? 0 : Math.exp(c * logDelta);
    sum += n * Math.exp(d * logDelta + t * logTau - decay) * (d - c * decay);
  }
  for (const [n, d, t, alpha, beta, gamma] of GAUSSIAN_TERMS) {
    const exponent = d * logDelta + t * logTau - alpha * offset ** 2 - beta * (tau - gamma) ** 2;
    sum += n * Math.exp(exponent) * (d - 2 * alpha * delta * offset);
  }
  const far = Math.abs(offset);
  const theta = 1 - tau + 0.7 * far ** (10 / 3);
  for (const [n, a, b, B, C] of CRITICAL_TERMS) {
    const distance = theta ** 2 + B * far ** (2 * a);
    if (distance === 0) continue;
    const slope = offset * ((14 / 3) * theta * far ** (4 / 3) + 2 * a * B * far ** (2 * a - 2));
    const term = n * distance ** b * delta * Math.exp(-C * offset ** 2 - 275 * (tau - 1) ** 2);
    sum += term * (1 + delta * ((b * slope) / distance - 2 * C * offset));
  }
  return sum;
}

/** p = ρ·R·T·(1 + δ·∂φ/∂δ) */
export function co2Pressure(density: number, temperature: number): number {
  const slope = residualSlope(density / CRITICAL.density, CRITICAL.temperature / temperature);
  return density * GAS_CONSTANT * temperature * (1 + slope);
}

/** The vapour pressure and the densities of both phases there (eqs. 3.13 to 3.15). Nothing, above the critical point. */
export function co2Saturation(temperature: number): { pressure: number; liquid: number; vapour: number } | undefined {
  const x = 1 - temperature / CRITICAL.temperature;
  if (x < 0) return undefined;
  const pressure = -7.0602087 * x + 1.9391218 * x ** 1.5 - 1.6463597 * x ** 2 - 3.2995634 * x ** 4;
  const liquid = 1.9245108 * x ** 0.34 - 0.62385555 * x ** 0.5 - 0.32731127 * x ** (5 / 3) + 0.39245142 * x ** (11 / 6);
  const vapour =
    -1.7074879 * x ** 0.34 -
    0.8227467 * x ** 0.5 -
    4.6008549 * x -
    10.111178 * x ** (7 / 3) -
    29.742252 * x ** (14 / 3);
  return {
    pressure: CRITICAL.pressure * Math.exp(pressure / (1 - x)),
    liquid: CRITICAL.density * Math.exp(liquid),
    vapour: CRITICAL.density * Math.exp(vapour),
  };
}

/** Of the stable phase, by bisection. */
export function co2Density(pressure: number, temperature: number): number {
  const saturation = co2Saturation(temperature);
  let [low, high] = [0, DENSEST];
  if (saturation && pressure < saturation.pressure) high = saturation.vapour;
  else if (saturation) low = saturation.liquid;
  while (high - low > 1e-13 * high) {
    const middle = (low + high) / 2;
    if (co2Pressure(middle, temperature) < pressure) low = middle;
    else high = middle;
  }
  return high;
}

/**
 * In Pa·s, by eqs. 3 to 8 of Fenghour, Wakeham and Vesovic, J. Phys. Chem. Ref. Data 27 (1998) 31,
 * doi:10.1063/1.556013. The small rise at the critical point is left out.
 */
export function co2Viscosity(density: number, temperature: number): number {
  const reduced = temperature / 251.196;
  const x = Math.log(reduced);
  const crossSection = Math.exp(0.235156 + x * (-0.491266 + x * (5.211155e-2 + x * (5.347906e-2 - x * 1.537102e-2))));
  const dilute = (1.00697 * Math.sqrt(temperature)) / crossSection;
  const excess =
    0.4071119e-2 * density +
    0.7198037e-4 * density ** 2 +
    (0.2411697e-16 * density ** 6) / reduced ** 3 +
    (0.2971072e-22 - 0.1627888e-22 / reduced) * density ** 8;
  return 1e-6 * (dilute + excess);
}
