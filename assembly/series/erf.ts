// The error function, which Math lacks.
import { EPSILON } from "../linalg/vector";

/** Below this the series serves; above it, the continued fraction for erfc converges quickly. */
const CROSSOVER: f64 = 1.25;
const ROOT_PI: f64 = 1.772453850905516;

/** erf x = 2 / sqrt(pi) exp(-x^2) (x + 2 x^3 / 3 + 4 x^5 / 15 + ...), whose terms do not cancel. */
function series(x: f64): f64 {
  let term = x;
  let sum = x;
  for (let odd: f64 = 3; Math.abs(term) > 0.25 * EPSILON * Math.abs(sum); odd += 2) {
    term *= (2 * x * x) / odd;
    sum += term;
  }
  return (2 / ROOT_PI) * Math.exp(-x * x) * sum;
}

/** erfc x = exp(-x^2) / sqrt(pi) / (x + (1/2) / (x + (2/2) / (x + (3/2) / ...))), for x >= CROSSOVER. */
function fraction(x: f64): f64 {
  let tail = x;
  for (let n = Math.ceil(12 + 220 / (x * x)); n >= 1; n--) tail = x + (0.5 * n) / tail;
  return Math.exp(-x * x) / (ROOT_PI * tail);
}

export function erf(x: f64): f64 {
  return Math.abs(x) < CROSSOVER ? series(x) : Math.sign(x) * (1 - fraction(Math.abs(x)));
}

export function erfc(x: f64): f64 {
  return x >= CROSSOVER ? fraction(x) : 1 - erf(x);
}

/** Past this imaginary part erf overflows, or nearly cancels against exp(-x^2). */
const MAX_IMAGINARY: f64 = 26;

/** One part of erf(x + iy), by the series 7.1.29 of Abramowitz and Stegun. */
export function erfPart(x: f64, y: f64, imaginary: bool): f64 {
  if (!(Math.abs(y) <= MAX_IMAGINARY)) return NaN;
  const sine = Math.sin(x * y);
  const sin2 = Math.sin(2 * x * y);
  const cos2 = Math.cos(2 * x * y);
  const sinc = x === 0 ? y : sine / x;
  let sum = 0.5 * sinc * (imaginary ? Math.cos(x * y) : sine);
  for (let n: f64 = 1; n <= 14 + 2 * Math.abs(y); n++) {
    // exp(-n^2 / 4) times cosh(n y) and sinh(n y), formed so that no factor overflows alone.
    const peak = 0.5 * Math.exp(n * (Math.abs(y) - 0.25 * n));
    const fall = Math.expm1(-2 * n * Math.abs(y));
    const cosh = peak * (2 + fall);
    const sinh = -Math.sign(y) * peak * fall;
    const term = imaginary
      ? 2 * x * cosh * sin2 + n * sinh * cos2
      : 2 * x * (Math.exp(-0.25 * n * n) - cosh * cos2) + n * sinh * sin2;
    sum += term / (n * n + 4 * x * x);
  }
  return (imaginary ? 0 : erf(x)) + (2 / Math.PI) * Math.exp(-x * x) * sum;
}
