// The values of the elementary functions. Their series follow from their derivatives, which are on the tape.
import { erf, erfc, erfPart } from "./erf";
import { Elementary } from "./layout";

// biome-ignore format: a table
export function elementary(name: i32, u: f64, v: f64): f64 {
  switch (name) {
    case Elementary.exp: return Math.exp(u);
    case Elementary.expm1: return Math.expm1(u);
    case Elementary.log: return Math.log(u);
    case Elementary.log1p: return Math.log1p(u);
    case Elementary.cbrt: return Math.cbrt(u);
    case Elementary.sin: return Math.sin(u);
    case Elementary.cos: return Math.cos(u);
    case Elementary.tan: return Math.tan(u);
    case Elementary.asin: return Math.asin(u);
    case Elementary.acos: return Math.acos(u);
    case Elementary.atan: return Math.atan(u);
    case Elementary.sinh: return Math.sinh(u);
    case Elementary.cosh: return Math.cosh(u);
    case Elementary.tanh: return Math.tanh(u);
    case Elementary.sech: return 1 / Math.cosh(u);
    case Elementary.asinh: return Math.asinh(u);
    case Elementary.acosh: return Math.acosh(u);
    case Elementary.atanh: return Math.atanh(u);
    case Elementary.erf: return erf(u);
    case Elementary.erfc: return erfc(u);
    case Elementary.logistic: return 1 / (1 + Math.exp(-u));
    // Adding zero turns -0 into +0, so that the negative real axis has the angle pi however it was reached.
    case Elementary.atan2: return Math.atan2(u + 0, v + 0);
    case Elementary.erfRe: return erfPart(u, v, false);
    case Elementary.erfIm: return erfPart(u, v, true);
    default: return NaN;
  }
}

/** n, for an exponent of n + 1/2 or its negative with a small whole n. Otherwise -1. */
export function halfPowerOf(exponent: f64): f64 {
  const whole = Math.abs(exponent) - 0.5;
  return whole === Math.floor(whole) && whole <= 4 ? whole : -1;
}

/** base^exponent. The halves in inverse-square laws take a square root, which is several times quicker than pow. */
export function power(base: f64, exponent: f64): f64 {
  const whole = halfPowerOf(exponent);
  if (whole < 0) return Math.pow(base, exponent);
  let value = Math.sqrt(base);
  for (let i: f64 = 0; i < whole; i++) value *= base;
  return exponent < 0 ? 1 / value : value;
}
