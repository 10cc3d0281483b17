import { get } from "../memory";
import { combine, scale } from "./simd";

/** The distance from 1 to the next double. */
export const EPSILON: f64 = 2.220446049250313e-16;

export function finite(value: f64): bool {
  return value - value === 0;
}

export function copy(y: i32, x: i32, n: i32): void {
  scale(y, 1, x, n);
}

/** y += factor x */
export function addScaled(y: i32, factor: f64, x: i32, n: i32): void {
  combine(y, y, factor, x, n);
}

/** The larger of two numbers, or NaN if either is. Quicker than Math.max, which also orders the two zeros. */
export function larger(a: f64, b: f64): f64 {
  return b > a || !(b >= -Infinity) ? b : a;
}

/** The largest magnitude, or NaN if an entry is. */
export function largest(x: i32, n: i32): f64 {
  let most: f64 = 0;
  for (let i = 0; i < n; i++) most = larger(most, Math.abs(get(x + i)));
  return most;
}
