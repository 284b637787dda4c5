// Water with sodium chloride. Pressure is in Pa, temperature in K, and salinity S is the salt's share of the mass.

export const ZERO_CELSIUS = 273.15;

/** kg/mol */
export const MOLAR_MASS = { water: 18.015e-3, salt: 58.44e-3 };

/** From mol of salt per kg of water. */
export function salinityOfMolality(molality: number): number {
  return (molality * MOLAR_MASS.salt) / (1 + molality * MOLAR_MASS.salt);
}

function molalityOfSalinity(s: number): number {
  return s / ((1 - s) * MOLAR_MASS.salt);
}

/** In kg/m³, from the molar volume of Hu, Duan, Zhu and Chou, Chemical Geology 238 (2007) 249. */
function waterDensity(pressure: number, t: number): number {
  const p = pressure / 1e6;
  const k0 = 3.27225e-7 * t ** 3 - 4.2095e-4 * t ** 2 + 0.232594 * t - 41.692 + 5712.92 / t;
  const k1 = -2.32306e-10 * t ** 3 + 2.91138e-7 * t ** 2 - 1.49662e-4 * t + 0.035986 - 3.55071 / t;
  const k2 = 2.57241e-14 * t ** 3 - 1.24336e-11 * t ** 2 + 5.42707e-7;
  const k3 = -4.42028e-18 * t ** 3 + 2.10007e-15 * t ** 2 - 8.11491e-11;
  return MOLAR_MASS.water / (1e-6 * k0 + 1e-5 * k1 * p + 1e-4 * k2 * p ** 2 + 1e-3 * k3 * p ** 3);
}

/** In kg/m³: water's, and what the salt adds by Batzle and Wang, Geophysics 57 (1992) 1396. */
export function brineDensity(pressure: number, temperature: number, s: number): number {
  const [p, t] = [pressure / 1e6, temperature - ZERO_CELSIUS];
  const small = 300 * p - 2400 * p * s + t * (80 + 3 * t - 3300 * s - 13 * p + 47 * p * s);
  return waterDensity(pressure, temperature) + 1000 * s * (0.668 + 0.44 * s + 1e-6 * small);
}

/** Σ cₖ·xᵏ */
function polynomial(coefficients: readonly number[], x: number): number {
  return coefficients.reduceRight((sum, coefficient) => sum * x + coefficient, 0);
}

const CRITICAL_WATER = { temperature: 647.096, density: 322 };

/** Hᵢ and Hᵢⱼ, from Tables 1 and 2 of IAPWS R12-08. */
const DILUTE_TERMS = [1.67752, 2.20462, 0.6366564, -0.241605];
const DENSE_TERMS = [
  [0.520094, 0.222531, -0.281378, 0.161913, -0.0325372],
  [0.0850895, 0.999115, -0.906851, 0.257399],
  [-1.08374, 1.88797, -0.772479],
  [-0.289555, 1.26613, -0.489837, 0, 0.0698452, 0, -0.00435673],
  [0, 0, -0.25704, 0, 0, 0.00872102],
  [0, 0.120573, 0, 0, 0, 0, -0.000593264],
];

/**
 * In Pa·s, at a density in kg/m³: μ = 1e-4/(√τ·Σ Hᵢ·τⁱ) · exp(δ·Σ Hᵢⱼ·(τ − 1)ⁱ·(δ − 1)ʲ), with δ = ρ/ρc and τ = Tc/T.
 * IAPWS R12-08 (2008), without the rise near the critical point.
 */
export function waterViscosity(density: number, temperature: number): number {
  const [delta, tau] = [density / CRITICAL_WATER.density, CRITICAL_WATER.temperature / temperature];
  const dilute = 1e-4 / (Math.sqrt(tau) * polynomial(DILUTE_TERMS, tau));
  const rows = DENSE_TERMS.map((row) => polynomial(row, delta - 1));
  return dilute * Math.exp(delta * polynomial(rows, tau - 1));
}

/**
 * μ/μ_water = exp(A·m + B·m² + C·m³), at a molality m in mol/kg. Mao and Duan, International Journal of Thermophysics
 * 30 (2009) 1510, doi:10.1007/s10765-009-0646-7.
 */
function relativeViscosity(temperature: number, molality: number): number {
  const a = polynomial([-0.21319213, 0.13651589e-2, -0.12191756e-5], temperature);
  const b = polynomial([0.69161945e-1, -0.27292263e-3, 0.20852448e-6], temperature);
  const c = polynomial([-0.25988855e-2, 0.77989227e-5], temperature);
  return Math.exp(polynomial([0, a, b, c], molality));
}

/** In Pa·s. */
export function brineViscosity(pressure: number, temperature: number, s: number): number {
  const water = waterViscosity(waterDensity(pressure, temperature), temperature);
  return water * relativeViscosity(temperature, molalityOfSalinity(s));
}

/** In Pa·s, by the rougher fit of Batzle and Wang, who neglect the effect of pressure. OPM Flow uses it. */
export function batzleWangViscosity(temperature: number, s: number): number {
  const decay = (0.42 * (s ** 0.8 - 0.17) ** 2 + 0.045) * (temperature - ZERO_CELSIUS) ** 0.8;
  return 1e-3 * (0.1 + 0.333 * s + (1.65 + 91.9 * s ** 3) * Math.exp(-decay));
}
